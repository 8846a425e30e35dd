"""The circuits that dense synthesis works on: CX gates, and one-qubit gates kept as matrices."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from qba_ir.ir.operations import ComplexArray

#: An angle or a matrix entry this small is rounding error, and is taken for zero.
ROUNDING = 4e-15

IDENTITY = np.eye(2, dtype=np.complex128)
PAULIS = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
X, Y, Z = PAULIS
HADAMARD = (X + Z) / np.sqrt(2)


class Local(NamedTuple):
    qubit: int
    matrix: ComplexArray


class CX(NamedTuple):
    control: int
    target: int


DenseGate = Local | CX


def cz(control: int, target: int) -> list[DenseGate]:
    return [Local(target, HADAMARD), CX(control, target), Local(target, HADAMARD)]


def exponential(pauli: ComplexArray, angle: float) -> ComplexArray:
    """exp(i·angle·pauli) on one qubit."""
    return np.asarray(np.cos(angle) * IDENTITY + 1j * np.sin(angle) * pauli)


def count_cx(steps: Iterable[DenseGate]) -> int:
    return sum(isinstance(step, CX) for step in steps)


def width_of(matrix: ComplexArray) -> int:
    return len(matrix).bit_length() - 1


def apply(steps: Iterable[DenseGate], states: ComplexArray) -> ComplexArray:
    """The circuit's output for each column of `states`."""
    rows = np.arange(len(states))
    for step in steps:
        if isinstance(step, CX):
            states = states[rows ^ (rows >> step.control & 1) << step.target]
        else:
            halves = states.reshape(len(rows) >> step.qubit + 1, 2, -1)
            states = (step.matrix @ halves).reshape(states.shape)
    return states


def reunitarized(matrix: ComplexArray) -> ComplexArray:
    """A nearly unitary matrix, or each of a stack, without the drift that rounding gave it."""
    return 1.5 * matrix - 0.5 * matrix @ (matrix.conj().mT @ matrix)


def factor_qubit(matrix: ComplexArray, qubit: int) -> tuple[ComplexArray, ComplexArray, float]:
    """`matrix` as a gate on `qubit` times one on the others, and how far it is from that."""
    half = len(matrix) // 2
    shape = (half >> qubit, 2, 1 << qubit)
    blocks = matrix.reshape(shape * 2).transpose(1, 4, 0, 2, 3, 5).reshape(4, -1)
    largest = blocks[np.linalg.norm(blocks, axis=1).argmax()]
    others = largest * (np.sqrt(half) / np.linalg.norm(largest))
    single = blocks @ others.conj() / half
    distance = np.abs(blocks - np.outer(single, others)).max()
    return single.reshape(2, 2), others.reshape(half, half), float(distance)
