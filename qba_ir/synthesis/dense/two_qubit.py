"""Any two-qubit unitary in the fewest CX, from its Cartan decomposition."""

import numpy as np

from qba_ir.ir.operations import ComplexArray, RealArray
from qba_ir.synthesis.dense.circuit import (
    CX,
    IDENTITY,
    PAULIS,
    ROUNDING,
    DenseGate,
    Local,
    X,
    Z,
    apply,
    cz,
    exponential,
    factor_qubit,
)

# In this basis, products of one-qubit gates are real, and XX, YY and ZZ are diagonal.
_MAGIC = np.array([[1, 1j, 0, 0], [0, 0, 1j, 1], [0, 0, 1j, -1], [1, -1j, 0, 0]]) / np.sqrt(2)
_COUPLINGS = np.array([np.kron(pauli, pauli) for pauli in PAULIS])
_SIGNS = np.rint((_MAGIC.conj().T @ _COUPLINGS @ _MAGIC).diagonal(axis1=1, axis2=2).real)
# Conjugation by this takes X to Y, Y to Z and Z to X.
_NEXT_AXIS = (IDENTITY - 1j * PAULIS.sum(axis=0)) / 2
# Each of the six pairs of eigenvalues can look alike from one direction, so one of seven is safe.
_DIRECTIONS = np.exp(1j * np.pi * np.arange(7) / 7)[:, None, None]


def two_qubit_circuit(matrix: ComplexArray) -> list[DenseGate]:
    """A circuit on qubits 0 and 1."""
    angles, before = _cartan(matrix)
    turns, coupling = _coupling_circuit(angles)
    turn = np.linalg.matrix_power(_NEXT_AXIS, turns)
    steps = [*_product_circuit(before), Local(0, turn), Local(1, turn), *coupling]
    so_far = apply(steps, np.eye(4, dtype=np.complex128))
    return steps + _product_circuit(matrix @ so_far.conj().T)


def leading_diagonal(matrix: ComplexArray) -> ComplexArray:
    """The diagonal d for which `matrix` is diag(d) followed by at most two CX."""
    if np.abs(matrix - np.diag(matrix.diagonal())).max() < ROUNDING:
        return matrix.diagonal()
    angles, before = _cartan(matrix)
    if np.abs(angles).min() < ROUNDING:
        return np.ones(4, dtype=np.complex128)
    # Two CX suffice when the trace of `_cartan`'s square is real. In terms of the angles, that
    # condition stays accurate when several of them are tiny; the trace itself does not.
    zz = _COUPLINGS[2]
    weights = np.einsum("pij,ji->p", _COUPLINGS, before @ zz @ before.conj().T).real / 4
    angle = np.arctan2(1, weights @ (1 / np.tan(2 * angles))) / 2
    return np.asarray(np.exp(1j * angle * zz.diagonal()))


def _cartan(matrix: ComplexArray) -> tuple[RealArray, ComplexArray]:
    """(a, b, c) within ±π/4, and K, where `matrix` = L·exp(i(aXX + bYY + cZZ))·K.

    K and L are products of one-qubit gates.
    """
    magic = _MAGIC.conj().T @ matrix @ _MAGIC
    square = magic.T @ magic / np.sqrt(np.linalg.det(magic))
    bases = np.linalg.eigh((_DIRECTIONS * square).real).eigenvectors
    diagonalized = bases.mT @ square @ bases
    best = np.abs(np.triu(diagonalized, 1)).max(axis=(1, 2)).argmin()
    basis = bases[best]
    basis[:, 0] *= np.sign(np.linalg.det(basis))
    phases = np.angle(diagonalized[best].diagonal()) / 2
    phases[0] -= np.pi * np.rint(phases.sum() / np.pi)
    angles = _SIGNS @ phases / 4
    return angles - np.pi / 2 * np.rint(angles / (np.pi / 2)), _MAGIC @ basis.T @ _MAGIC.conj().T


def _coupling_circuit(angles: RealArray) -> tuple[int, list[DenseGate]]:
    """How often to apply `_NEXT_AXIS`, and the circuit that then gives `_cartan`'s exponential.

    One-qubit gates at the end are left out.
    """
    sizes = np.abs(angles)
    smallest, middle, largest = np.sort(sizes)
    if largest < ROUNDING:
        return 0, []
    if middle < ROUNDING and largest > np.pi / 4 - ROUNDING:
        return (2 - int(sizes.argmax())) % 3, cz(0, 1)
    turns = (1 - int(sizes.argmin())) % 3
    xx, yy, zz = np.roll(angles, turns)
    steps: list[DenseGate] = [CX(0, 1), Local(0, exponential(X, xx)), Local(1, exponential(Z, zz))]
    if smallest >= ROUNDING:
        steps += [*cz(0, 1), Local(0, exponential(X, -yy)), Local(1, exponential(Z, np.pi / 4))]
    return turns, [*steps, CX(0, 1)]


def _product_circuit(product: ComplexArray) -> list[DenseGate]:
    low, high, _ = factor_qubit(product, 0)
    return [Local(0, low), Local(1, high)]
