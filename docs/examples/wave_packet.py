"""A wave packet in a potential on a periodic 6 × 10 grid, by the split-operator method.

The potential is diagonal in position and the kinetic energy in momentum, so a time step is two
phases with a transform between them, and the transform back. Padding the grid to 8 × 16 would
change its boundary and every momentum.
"""

from fractions import Fraction
from functools import reduce

import numpy as np

import qba_ir as qba

SHAPE, STEPS, STEP = (6, 10), 8, 0.25
forward, back = qba.dft(SHAPE), qba.qft(SHAPE)


def evolution(energies):
    """exp(−i·STEP·E), for an energy that is a sum of one table along each axis."""
    phases = [
        qba.Unitary(axis.qubits, np.diag(np.exp(-1j * STEP * table)))
        for axis, table in zip(forward.axes, energies, strict=True)
    ]
    return qba.Program(phases, forward.data_qubits)


y, x = np.indices(SHAPE)
packet = np.exp(-((y - 3) ** 2 + (x - 2) ** 2) / 4 + 0.5j * np.pi * x)
packet /= np.linalg.norm(packet)
kinetic = [-2 * np.cos(2 * np.pi * np.arange(length) / length) for length in SHAPE]
# A channel along x: a step in the potential is the phase −(y − 3)²/50, in turns.
rows, turns = qba.Register(forward.axes[0].qubits), Fraction(1, 50)
potential = qba.PhasePoly([(-turns, [rows, rows]), (6 * turns, [rows]), (-9 * turns, [])])

step = (
    qba.Program([potential], forward.data_qubits).then(forward).then(evolution(kinetic)).then(back)
)
program = reduce(qba.Program.then, [step] * STEPS)
state = qba.run(program, packet).amplitudes

expected = packet
for _ in range(STEPS):
    spectrum = np.fft.fftn(expected * np.exp(-2j * np.pi * float(turns) * (y - 3) ** 2))
    expected = np.fft.ifftn(spectrum * np.exp(-1j * STEP * np.add.outer(*kinetic)))

peak = np.unravel_index(np.argmax(np.abs(state)), SHAPE)
error = np.linalg.norm(state - expected)
print(f"the packet moved from (3, 2) to ({peak[0]}, {peak[1]})")
print(f"distance from numpy: {error:.0e}; one step is {qba.estimate(step).cx} CX")

assert error < program.error_bound + 1e-12 < 1e-8
