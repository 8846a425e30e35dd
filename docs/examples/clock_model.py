"""One Trotter step of a Z_N clock model on a chain, compiled once for every time step.

H = −Σ cos(2π·(a − b)/N) over neighbours a and b, less FIELD·Σ (X + X†)/2, where X adds 1 mod N.
The first sum is diagonal as it stands, and the second in each site's Fourier basis.
"""

from itertools import pairwise

import numpy as np
from scipy.linalg import expm

import qba_ir as qba

FIELD = 0.7


def trotter_step(size, sites, time):
    width = (size - 1).bit_length()
    registers = [range(width * site, width * (site + 1)) for site in range(sites)]
    values = np.arange(1 << width)
    field = FIELD * np.cos(2 * np.pi * values / size)
    bond = np.cos(2 * np.pi * np.subtract.outer(values, values) / size).ravel()

    def phase(qubits, energies):
        """exp(i·time·energy). Angles are in turns."""
        return qba.PhasePoly.table(qubits, [time * energy / (2 * np.pi) for energy in energies])

    operations = [phase([*a, *b], bond) for a, b in pairwise(registers)]
    for site in registers:
        operations += [qba.Fourier(site, size, -1), phase(site, field), qba.Fourier(site, size)]
    return qba.Program(operations, width * sites, shape=[size] * sites)


def by_scipy(size, time, state):
    sites = np.indices(state.shape)
    bonds = sum(np.cos(2 * np.pi * (a - b) / size) for a, b in pairwise(sites))
    state = state * np.exp(1j * time * bonds)
    shift = np.roll(np.eye(size), 1, axis=0)
    for axis in range(state.ndim):
        turned = np.tensordot(expm(0.5j * time * FIELD * (shift + shift.T)), state, (1, axis))
        state = np.moveaxis(turned, 0, axis)
    return state


report = []
for size, sites in (3, 4), (5, 3):
    state = np.random.default_rng(0).normal(size=[size] * sites)
    state /= np.linalg.norm(state)
    sweepable = qba.compile(trotter_step(size, sites, qba.Parameter("time")))
    for time in 0.1, 0.4, 2.5:
        found = qba.run(sweepable.bind(time=time), state).amplitudes
        assert np.linalg.norm(found - by_scipy(size, time, state)) < 1e-10
    # At a fixed step, each site's three operations become one block.
    fixed = qba.compile(trotter_step(size, sites, 0.4))
    assert np.linalg.norm(qba.run(fixed, state).amplitudes - by_scipy(size, 0.4, state)) < 1e-10
    counts = f"{qba.estimate(fixed).cx} CX, or {qba.estimate(sweepable).cx} sweepable"
    report.append(f"{sites} sites at N = {size}: {counts}")
print("; ".join(report))
