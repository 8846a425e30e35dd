"""The structured operations other than `PhasePoly`, and the closed union of all operations."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir.arithmetic import Arithmetic
from qba_ir.ir.gate import Gate
from qba_ir.ir.measurement import Conditioned, Measure
from qba_ir.ir.numbers import integer, tolerance
from qba_ir.ir.phase_poly import PhasePoly
from qba_ir.ir.register import Placement, Register, distinct_qubits

ComplexArray = NDArray[np.complex128]
RealArray = NDArray[np.float64]

# How far floats may be from a unit norm or from unitarity: rounding, and no more.
_ROUNDING = 1e-12


@dataclass(frozen=True, init=False)
class QFT:
    """|x⟩ → Σ_y exp(2πi·multiplier·x·y/M)|y⟩/√M on an unsigned register of M values.

    Multiplier 1 is the SDKs' QFT and −1 is its inverse. Any odd multiplier is unitary.
    """

    qubits: tuple[int, ...]
    multiplier: int

    def __init__(self, qubits: Iterable[int], multiplier: int = 1) -> None:
        checked = Register(qubits).qubits
        if integer(multiplier, "a QFT's multiplier") % 2 == 0:
            raise QbaError("a QFT's multiplier must be odd")
        modulus = 1 << len(checked)
        residue = int(multiplier) % modulus
        _fill(self, qubits=checked, multiplier=residue - modulus * (2 * residue > modulus))

    def inverse(self) -> QFT:
        return QFT(self.qubits, -self.multiplier)

    def relabel(self, placement: Placement) -> QFT:
        return QFT(_placed(self.qubits, placement), self.multiplier)


@dataclass(frozen=True, init=False)
class BlockEncodedDiag:
    """Multiplies |k⟩ by `values[k] / alpha` on the branch where `ancilla` starts and ends at 0.

    With `values[k] / alpha` = exp(iφ)·cos θ, the whole unitary on the ancilla is
    exp(iφ)·[[cos θ, sin θ], [sin θ, −cos θ]]. `alpha` defaults to the largest magnitude.
    """

    register: tuple[int, ...]
    ancilla: int
    values: tuple[complex, ...]
    alpha: float

    def __init__(
        self, register: Iterable[int], ancilla: int, values: ArrayLike, alpha: float | None = None
    ) -> None:
        *index, flag = distinct_qubits([*Register(register).qubits, ancilla])
        table = _table(values, len(index), "a diagonal")
        largest = float(np.abs(table).max())
        scale = tolerance(largest if alpha is None else alpha, "alpha")
        if scale == 0 or largest > scale * (1 + _ROUNDING):
            raise QbaError(f"alpha must be positive and at least the largest magnitude, {largest}")
        _fill(self, register=tuple(index), ancilla=flag, values=tuple(table.tolist()), alpha=scale)

    @property
    def qubits(self) -> tuple[int, ...]:
        return (*self.register, self.ancilla)

    def angles(self) -> tuple[RealArray, RealArray]:
        """φ and θ for each value of the register, in radians."""
        table = np.array(self.values)
        phases = np.where(table == 0, 0.0, np.angle(table))
        return phases, np.arccos(np.minimum(np.abs(table) / self.alpha, 1.0))

    def inverse(self) -> BlockEncodedDiag:
        return BlockEncodedDiag(self.register, self.ancilla, np.conj(self.values), self.alpha)

    def relabel(self, placement: Placement) -> BlockEncodedDiag:
        register = _placed(self.register, placement)
        return BlockEncodedDiag(register, placement[self.ancilla], self.values, self.alpha)


@dataclass(frozen=True, init=False)
class Postselect:
    """Keeps the branch where an unsigned register is below `bound`, without renormalising."""

    qubits: tuple[int, ...]
    bound: int

    def __init__(self, qubits: Iterable[int], bound: int = 1) -> None:
        checked = Register(qubits).qubits
        if integer(bound, "a postselection's bound") < 1:
            raise QbaError("impossible postselection: no register is below a bound under 1")
        _fill(self, qubits=checked, bound=min(int(bound), 1 << len(checked)))

    @property
    def zeroed_qubits(self) -> tuple[int, ...]:
        """The qubits that are zero in all that is kept."""
        return self.qubits[(self.bound - 1).bit_length() :]

    def inverse(self) -> Postselect:
        raise QbaError("a program that postselects has no inverse")

    def relabel(self, placement: Placement) -> Postselect:
        return Postselect(_placed(self.qubits, placement), self.bound)


@dataclass(frozen=True, init=False)
class Prepare:
    """Takes |0⟩ to Σ amplitudes[k]|k⟩, or back again if `adjoint`.

    On other states it is the cascade of rotations that `decompose` spells out.
    """

    qubits: tuple[int, ...]
    amplitudes: tuple[complex, ...]
    adjoint: bool

    def __init__(self, qubits: Iterable[int], amplitudes: ArrayLike, adjoint: bool = False) -> None:
        checked = Register(qubits).qubits
        table = _table(amplitudes, len(checked), "a prepared state")
        norm = math.hypot(*np.abs(table))
        if abs(norm - 1) > _ROUNDING:
            raise QbaError(f"a prepared state must have norm 1, not {norm}")
        _fill(self, qubits=checked, amplitudes=tuple(table.tolist()), adjoint=bool(adjoint))

    def inverse(self) -> Prepare:
        return Prepare(self.qubits, self.amplitudes, not self.adjoint)

    def relabel(self, placement: Placement) -> Prepare:
        return Prepare(_placed(self.qubits, placement), self.amplitudes, self.adjoint)


@dataclass(frozen=True, init=False)
class Unitary:
    """A small dense unitary on the first `len(rows)` values of a register; the rest stay put."""

    qubits: tuple[int, ...]
    rows: tuple[tuple[complex, ...], ...]

    def __init__(self, qubits: Iterable[int], rows: ArrayLike) -> None:
        checked = Register(qubits).qubits
        limits.check("qubits in a dense unitary", len(checked), limits.UNITARY_QUBITS)
        block = _finite(rows, "a unitary")
        if block.ndim != 2 or not 0 < len(block) == block.shape[1] <= 1 << len(checked):
            raise QbaError(f"a unitary here must be square, with 1 to {1 << len(checked)} rows")
        if np.abs(block).max() > 2 or (
            np.abs(block.conj().T @ block - np.eye(len(block))).max() > _ROUNDING
        ):
            raise QbaError(f"the matrix is not unitary to within {_ROUNDING}")
        _fill(self, qubits=checked, rows=tuple(map(tuple, block.tolist())))

    def matrix(self) -> ComplexArray:
        """The matrix on all values of the register."""
        padded = np.eye(1 << len(self.qubits), dtype=np.complex128)
        padded[: len(self.rows), : len(self.rows)] = self.rows
        return padded

    def inverse(self) -> Unitary:
        return Unitary(self.qubits, np.conj(self.rows).T)

    def relabel(self, placement: Placement) -> Unitary:
        return Unitary(_placed(self.qubits, placement), self.rows)


Operation = (
    PhasePoly
    | QFT
    | BlockEncodedDiag
    | Postselect
    | Prepare
    | Unitary
    | Gate
    | Measure
    | Conditioned
    | Arithmetic
)
_Same = TypeVar("_Same", bound=Operation)


def changed_qubits(operation: Operation) -> tuple[int, ...]:
    """The qubits whose value `operation` can change. It is diagonal on its others."""
    match operation:
        case Gate():
            if operation.name == "cx":
                return operation.qubits[1:]
            return () if operation.name == "p" else operation.qubits
        case PhasePoly() | Postselect() | Measure():
            return ()
        case BlockEncodedDiag():
            return (operation.ancilla,)
        case Conditioned(_, gate):
            return changed_qubits(gate)
        case Arithmetic():
            return operation.changed
        case QFT() | Prepare() | Unitary():
            return operation.qubits


def inverted(operations: Iterable[Operation]) -> list[Operation]:
    """The operations that undo `operations`."""
    return [operation.inverse() for operation in reversed(list(operations))]


def localized(operation: _Same) -> _Same:
    """`operation` on qubits 0, 1, …, which stand for its own in order."""
    placement = {qubit: index for index, qubit in enumerate(operation.qubits)}
    return cast(_Same, operation.relabel(placement))


def fourier_matrix(qubits: Iterable[int], size: int, sign: int) -> Unitary:
    exponents = np.outer(np.arange(size), np.arange(size)) % size
    return Unitary(qubits, np.exp(sign * 2j * np.pi * exponents / size) / np.sqrt(size))


def _fill(operation: object, **fields: Any) -> None:
    """Set the fields of a frozen instance from its own constructor."""
    vars(operation).update(fields)


def _placed(qubits: Iterable[int], placement: Placement) -> list[int]:
    return [placement[qubit] for qubit in qubits]


def _finite(values: ArrayLike, what: str) -> ComplexArray:
    try:
        array = np.asarray(values, dtype=np.complex128)
    except (TypeError, ValueError, OverflowError):
        raise QbaError(f"{what} must be a regular array of numbers") from None
    if not np.isfinite(array).all():
        raise QbaError(f"{what} must hold finite numbers only")
    return array


def _table(values: ArrayLike, qubits: int, what: str) -> ComplexArray:
    limits.check("qubits in a table", qubits, limits.TABLE_QUBITS)
    table = _finite(values, what)
    if table.shape != (1 << qubits,):
        raise QbaError(f"{what} on {qubits} qubit(s) needs {1 << qubits} values, not {table.size}")
    return table
