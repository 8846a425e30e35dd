"""A continuous-time quantum walk on a ring of 37 sites, with PennyLane.

Hopping around a ring is diagonal in the ring's own Fourier basis, so two transforms and one phase
evolve a wave packet for any time, with no Trotter error.
"""

import numpy as np
import pennylane as qml
from scipy.linalg import expm

from qba_pennylane import QFTN

SITES, TIME = 37, 6.0
sites = np.arange(SITES)
packet = np.exp(-((sites - 30) ** 2) / 16 + 0.5j * np.pi * sites)
packet /= np.linalg.norm(packet)

# The work wires come first, so the ring's amplitudes are the first of the state.
work = range(QFTN.num_work_wires(SITES))
ring = range(len(work), len(work) + 6)


@qml.qnode(qml.device("default.qubit", wires=[*work, *ring]))
def walk(time):
    energies = -2 * np.cos(2 * np.pi * np.arange(2 ** len(ring)) / SITES)
    qml.StatePrep(packet, ring, pad_with=0)
    qml.adjoint(QFTN(SITES, ring, work_wires=work))
    qml.DiagonalQubitUnitary(np.exp(-1j * time * energies), ring)
    QFTN(SITES, ring, work_wires=work)
    return qml.state()


hop = np.roll(np.eye(SITES), 1, axis=0)
expected = expm(1j * TIME * (hop + hop.T)) @ packet
state = walk(TIME)[:SITES]
error = np.linalg.norm(state - expected)
print(f"the packet moved from site 30 round to site {np.argmax(np.abs(state))}")
print(f"distance from scipy.linalg.expm: {error:.0e}")

assert error < 2e-10  # Two transforms, each within the default epsilon.
