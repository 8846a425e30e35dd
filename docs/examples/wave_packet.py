"""A wave packet bounces off the wall of a 6 × 21 box.

Hopping between walls is diagonal in the basis of the sine transform of type 1, which is its own
inverse. So two transforms and one phase evolve the packet for any time, with no Trotter error.
"""

import numpy as np
from scipy.linalg import expm

import qba_ir as qba

SHAPE, TIME = (6, 21), 12.0
sines = qba.dst(SHAPE, type=1, defer=True)

phases = []
for axis in sines.axes:
    energies = -2 * np.cos(np.pi * np.arange(1, axis.bound + 1) / (axis.bound + 1))
    phases.append(qba.PhasePoly.table(axis.qubits, -TIME * energies / (2 * np.pi)))
gates = qba.compile(sines.then(qba.Program(phases, sines.data_qubits)).then(sines))

y, x = np.indices(SHAPE)
packet = np.sin(np.pi * (y + 1) / 7) * np.exp(-((x - 12) ** 2) / 16 + 0.5j * np.pi * x)
packet /= np.linalg.norm(packet)
state = qba.run(gates, packet).amplitudes

down, along = (expm(1j * TIME * (np.eye(n, k=1) + np.eye(n, k=-1))) for n in SHAPE)
error = np.linalg.norm(state - down @ packet @ along)
peak = np.argmax(np.abs(state).sum(axis=0))
print(f"the packet went from x = 12 to the wall and back to x = {peak}")
print(f"distance from scipy.linalg.expm: {error:.0e}, in {qba.estimate(gates).cx} CX")

assert error < gates.error_bound + 1e-12 < 1e-9
