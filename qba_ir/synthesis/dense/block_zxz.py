"""Any unitary in closed form, by the block-ZXZ decomposition of Krol and Al-Ars."""

from collections.abc import Iterator

import numpy as np
from scipy.linalg import polar, schur

from qba_ir.ir.decompose import walsh_coefficients
from qba_ir.ir.operations import ComplexArray, RealArray
from qba_ir.synthesis.dense.circuit import (
    CX,
    HADAMARD,
    ROUNDING,
    DenseGate,
    Local,
    Z,
    exponential,
    reunitarized,
    width_of,
)
from qba_ir.synthesis.dense.two_qubit import leading_diagonal, two_qubit_circuit


def block_zxz_circuit(matrix: ComplexArray) -> list[DenseGate]:
    """At most (22·4^k − 72·2^k + 80)/48 CX on k ≥ 2 qubits."""
    first, *pieces = split(matrix, 2)
    # The steps between two-qubit blocks only read qubits 0 and 1. So each block can hand a
    # diagonal to the one before it, which saves a CX.
    backwards: list[DenseGate] = []
    diagonal = np.ones(4, dtype=np.complex128)
    for piece in reversed(pieces):
        if isinstance(piece, np.ndarray):
            block = diagonal[:, None] * piece
            diagonal = leading_diagonal(block)
            backwards += reversed(two_qubit_circuit(block / diagonal))
        else:
            backwards.append(piece)
    assert isinstance(first, np.ndarray)
    return two_qubit_circuit(diagonal[:, None] * first) + backwards[::-1]


def split(matrix: ComplexArray, width: int) -> Iterator[DenseGate | ComplexArray]:
    """Unitary blocks on the lowest `width` qubits, starting with one, and the steps between."""
    matrix = reunitarized(matrix)
    if width_of(matrix) == width:
        yield matrix
        return
    top, half = width_of(matrix) - 1, len(matrix) // 2
    (a, b), (c, d) = matrix.reshape(2, half, 2, half).swapaxes(1, 2)
    if np.abs(b).max() < ROUNDING:
        yield from _split_multiplexed(a, d, width)
        return
    # matrix = (upper ⊕ lower)·H·(1 ⊕ middle)·H·(1 ⊕ twist†), with H on the top qubit.
    twist = 1j * polar(b)[0].conj().T @ polar(a)[0]
    upper, lower = a + b @ twist, c + d @ twist
    middle = upper.conj().T @ (a - b @ twist)
    first, first_angles, after_first = _demultiplex(np.eye(half, dtype=complex), twist.conj().T)
    before_last, last_angles, last = _demultiplex(upper, lower)
    # The outer multiplexers leave their innermost CX, a CZ beyond the H, to the middle one.
    opening, opening_signs = _open_multiplexer(first_angles)
    closing, closing_signs = _open_multiplexer(last_angles)
    yield from split(first, width)
    yield from opening
    yield Local(top, HADAMARD)
    yield from _split_multiplexed(
        before_last @ after_first,
        np.outer(closing_signs, opening_signs) * (before_last @ middle @ after_first),
        width,
    )
    yield Local(top, HADAMARD)
    yield from reversed(closing)
    yield from split(last, width)


def _split_multiplexed(
    upper: ComplexArray, lower: ComplexArray, width: int
) -> Iterator[DenseGate | ComplexArray]:
    """`upper` where the top qubit is 0, and `lower` where it is 1."""
    before, angles, after = _demultiplex(upper, lower)
    steps, parity = _gray_walk(angles)
    yield from split(before, width)
    yield from steps
    yield from _add_parity(parity, width_of(upper))
    yield from split(after, width)


def _demultiplex(
    upper: ComplexArray, lower: ComplexArray
) -> tuple[ComplexArray, RealArray, ComplexArray]:
    """W, θ and V with `upper` = V·exp(iθ)·W and `lower` = V·exp(−iθ)·W."""
    ratio = upper @ lower.conj().T
    if np.abs(np.triu(ratio, 1)).max() < ROUNDING:
        after = np.eye(len(ratio), dtype=np.complex128)
    else:
        # Unlike an eigensolver's, Schur vectors are orthonormal even where eigenvalues repeat.
        ratio, after = schur(ratio, output="complex")
    # The shift keeps rounding from sending equal eigenvalues at −1 to both ends of the range.
    angles = np.angle(ratio.diagonal()) / 2
    angles[angles < ROUNDING - np.pi / 2] += np.pi
    return np.exp(1j * angles)[:, None] * (after.conj().T @ lower), angles, after


def _open_multiplexer(angles: RealArray) -> tuple[list[DenseGate], RealArray]:
    """`_gray_walk`, with the parity that it leaves as a sign for each value of the controls."""
    steps, parity = _gray_walk(angles)
    return steps, (-1.0) ** np.bitwise_count(np.arange(len(angles)) & parity)


def _gray_walk(angles: RealArray) -> tuple[list[DenseGate], int]:
    """exp(i·angles[x]·Z) on the qubit above x, and the mask of x whose parity is left on it."""
    target = len(angles).bit_length() - 1
    coefficients = walsh_coefficients(angles)
    steps: list[DenseGate] = []
    parity = 0
    for index in range(len(angles)):
        mask = index ^ index >> 1
        if abs(coefficients[mask]) >= ROUNDING:
            steps += _add_parity(parity ^ mask, target)
            steps.append(Local(target, exponential(Z, coefficients[mask])))
            parity = mask
    return steps, parity


def _add_parity(mask: int, target: int) -> list[DenseGate]:
    return [CX(control, target) for control in range(target) if mask >> control & 1]
