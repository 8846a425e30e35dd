"""The spectrum of a year of monthly values, with Cirq. Writes spectrum.png.

A mean, a yearly cycle and a quarterly one make five sharp lines. Padding the 12 values with zeros
to fit a 16-point QFT smears them over every frequency.
"""

import cirq
import numpy as np
from matplotlib.figure import Figure

from qba_cirq import QFTNGate

months = np.arange(12)
signal = 1 + 2 * np.cos(2 * np.pi * months / 12) + 1.5 * np.sin(2 * np.pi * 4 * months / 12)
signal /= np.linalg.norm(signal)
qubits = cirq.LineQubit.range(4)


def spectrum(transform):
    state = cirq.Circuit(transform).final_state_vector(
        initial_state=np.pad(signal, (0, 4)).astype(complex), dtype=np.complex128
    )
    return np.abs(state) ** 2


exact = spectrum(QFTNGate(12).on(*qubits))[:12]
padded = spectrum(cirq.qft(*qubits))

figure = Figure(figsize=(8, 3), layout="constrained")
panels = figure.subplots(1, 2, sharex=True, sharey=True)
titles = ["QFTNGate(12)", "cirq.qft, padded to 16 points"]
for axes, values, title in zip(panels, [exact, padded], titles, strict=True):
    axes.stem(12 * np.fft.fftfreq(len(values)), values, basefmt="k-")
    axes.set(title=title, xlabel="cycles per year", xticks=range(-6, 7))
panels[0].set_ylabel("probability")
figure.savefig("spectrum.png", dpi=110)

lines, smeared = np.flatnonzero(exact > 1e-12), np.flatnonzero(padded > 1e-12)
print(f"12-point transform: lines at k = {lines.tolist()}")
print(f"16-point transform: {len(smeared)} lines")

assert np.allclose(exact, np.abs(np.fft.ifft(signal, norm="ortho")) ** 2, rtol=0, atol=1e-10)
assert lines.tolist() == [0, 1, 4, 8, 11]
assert len(smeared) > 12
