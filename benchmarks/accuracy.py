"""Checking a circuit against numpy's FFT before it is counted."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit
from qiskit_aer import AerSimulator

Vector = NDArray[np.complex128]

# Loose, since Qiskit's level 3 rounds small angles away. A wrong construction is off by about 1.
_WRONG = 1e-2


@dataclass(frozen=True)
class Accuracy:
    error: float
    success: float


def check(circuit: QuantumCircuit, size: int, postselects: bool) -> Accuracy:
    """The distance from the QFT on a seeded random input, up to a global phase.

    With `postselects`, only the outcomes below `size` are kept: those with every ancilla at zero.
    """
    x = random_state(size)
    actual, success = final_state(circuit, x), 1.0
    if postselects:
        success = float(np.linalg.norm(actual[:size]) ** 2)
        actual = actual[:size] / np.sqrt(success)
    expected = np.pad(np.fft.ifft(x, norm="ortho"), (0, len(actual) - size))
    phase = np.exp(1j * np.angle(np.vdot(expected, actual)))
    error = float(np.linalg.norm(actual - phase * expected))
    if not error < _WRONG:
        raise AssertionError(f"the circuit is not the QFT of size {size}: it is off by {error:.2g}")
    return Accuracy(error, success)


def random_state(size: int) -> Vector:
    x = np.random.default_rng(size).normal(size=2 * size).view(np.complex128)
    return np.asarray(x / np.linalg.norm(x))


def final_state(circuit: QuantumCircuit, x: Vector) -> Vector:
    """Aer's result, with the swaps that the transpiler moved into the layout put back."""
    qubits = circuit.num_qubits
    run = QuantumCircuit(qubits)
    run.set_statevector(np.pad(x, (0, (1 << qubits) - len(x))))
    run.compose(circuit, inplace=True, copy=False)
    run.save_statevector()
    state = AerSimulator(method="statevector").run(run, shots=1).result().get_statevector().data
    wires = circuit.layout.final_index_layout() if circuit.layout else range(qubits)
    axes = [qubits - 1 - wire for wire in reversed(wires)]
    return np.asarray(state.reshape((2,) * qubits).transpose(axes).ravel())
