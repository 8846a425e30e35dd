"""The sparse simulator keeps real amplitudes, however small, and not those that rounding makes."""

from fractions import Fraction

import numpy as np
import pytest

from qba_ir import Gate, Program
from qba_ir.reference.sparse import evolve_sparse


def from_zero(gates, width):
    return evolve_sparse(Program(gates, width), np.array([0]), np.array([1 + 0j]))


def test_rotations_that_cancel_leave_one_basis_state():
    gates = []
    for qubit, turns in enumerate(np.random.default_rng(0).integers(1, 97, (40, 4)).tolist()):
        for part in [*turns, -sum(turns)]:
            gates += [Gate("ry", [qubit], Fraction(part, 97)), *[Gate("cx", [qubit, 40])] * 2]
    indices, amplitudes = from_zero(gates, 41)
    assert list(indices) == [0]
    assert amplitudes == pytest.approx([1])


def test_a_tiny_amplitude_stays():
    _, amplitudes = from_zero([Gate("ry", [0], 1e-14), Gate("h", [1])], 2)
    assert min(abs(amplitudes)) == pytest.approx(np.pi * 1e-14 / np.sqrt(2), rel=1e-6, abs=0)
