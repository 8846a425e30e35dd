"""The operations that a table of numbers defines."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir.base import BaseOperation, Caption
from qba_ir.ir.notation import (
    format_complexes,
    format_qubits,
    unusual_order,
)
from qba_ir.ir.numbers import ComplexArray, RealArray, tolerance
from qba_ir.ir.register import Placement, Register, distinct_qubits, placed
from qba_ir.ir.scanner import Scanner

# How far floats may be from a unit norm or from unitarity: rounding, and no more.
_ROUNDING = 1e-12
# An entry this small is a zero that was rounded.
_ZERO = 1e-15


@dataclass(frozen=True, init=False)
class BlockEncodedDiag(BaseOperation):
    """Multiplies |k⟩ by `values[k] / alpha` on the branch where `ancilla` starts and ends at 0.

    With `values[k] / alpha` = exp(iφ)·cos θ, the whole unitary on the ancilla is
    exp(iφ)·[[cos θ, sin θ], [sin θ, −cos θ]]. `alpha` defaults to the largest magnitude.
    """

    keywords = ("blockdiag",)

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
        vars(self).update(
            register=tuple(index), ancilla=flag, values=tuple(table.tolist()), alpha=scale
        )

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
        register = placed(self.register, placement)
        return BlockEncodedDiag(register, placement[self.ancilla], self.values, self.alpha)

    @property
    def changed(self) -> tuple[int, ...]:
        return (self.ancilla,)

    def text(self) -> str:
        head = f"blockdiag {format_qubits(self.register)} ancilla q[{self.ancilla}]"
        return f"{head} alpha {self.alpha!r} values {format_complexes(self.values)}"

    @classmethod
    def read(cls, keyword: str, scanner: Scanner, width: int) -> BlockEncodedDiag:
        register = scanner.qubits(width)
        scanner.expect("ancilla")
        ancilla = scanner.qubit(width)
        alpha = scanner.real() if scanner.accept("alpha") else None
        scanner.expect("values")
        return cls(register, ancilla, scanner.complexes(), alpha)

    def caption(self) -> Caption:
        return "Diagonal", f"α = {self.alpha:.4g}"


@dataclass(frozen=True, init=False)
class Prepare(BaseOperation):
    """Takes |0⟩ to Σ amplitudes[k]|k⟩, or back again if `adjoint`.

    On other states it is the cascade of rotations that `decompose` spells out.
    """

    keywords = ("prepare", "unprepare")

    qubits: tuple[int, ...]
    amplitudes: tuple[complex, ...]
    adjoint: bool

    def __init__(self, qubits: Iterable[int], amplitudes: ArrayLike, adjoint: bool = False) -> None:
        checked = Register(qubits).qubits
        table = _table(amplitudes, len(checked), "a prepared state")
        norm = math.hypot(*np.abs(table))
        if abs(norm - 1) > _ROUNDING:
            raise QbaError(f"a prepared state must have norm 1, not {norm}")
        vars(self).update(qubits=checked, amplitudes=tuple(table.tolist()), adjoint=bool(adjoint))

    def inverse(self) -> Prepare:
        return Prepare(self.qubits, self.amplitudes, not self.adjoint)

    def relabel(self, placement: Placement) -> Prepare:
        return Prepare(placed(self.qubits, placement), self.amplitudes, self.adjoint)

    def text(self) -> str:
        name = "unprepare" if self.adjoint else "prepare"
        return f"{name} {format_qubits(self.qubits)} values {format_complexes(self.amplitudes)}"

    @classmethod
    def read(cls, keyword: str, scanner: Scanner, width: int) -> Prepare:
        qubits = scanner.qubits(width)
        scanner.expect("values")
        return cls(qubits, scanner.complexes(), adjoint=keyword == "unprepare")

    def caption(self) -> Caption:
        return "Prepare†" if self.adjoint else "Prepare", "".join(unusual_order(self.qubits))


@dataclass(frozen=True, init=False)
class Unitary(BaseOperation):
    """A small dense unitary on the first `len(rows)` values of a register; the rest stay put."""

    keywords = ("unitary",)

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
        vars(self).update(qubits=checked, rows=tuple(map(tuple, block.tolist())))

    def matrix(self) -> ComplexArray:
        """The matrix on all values of the register."""
        padded = np.eye(1 << len(self.qubits), dtype=np.complex128)
        padded[: len(self.rows), : len(self.rows)] = self.rows
        return padded

    def inverse(self) -> Unitary:
        return Unitary(self.qubits, np.conj(self.rows).T)

    def relabel(self, placement: Placement) -> Unitary:
        return Unitary(placed(self.qubits, placement), self.rows)

    def transitions(self) -> tuple[NDArray[np.intp], ...]:
        """The rows and the columns of the matrix's entries that are not zero."""
        return np.nonzero(np.abs(self.matrix()) > _ZERO)

    @cached_property
    def changed(self) -> tuple[int, ...]:
        flips = np.bitwise_or.reduce(np.bitwise_xor(*self.transitions()))
        return tuple(qubit for bit, qubit in enumerate(self.qubits) if flips >> bit & 1)

    def text(self) -> str:
        values = "; ".join(map(format_complexes, self.rows))
        return f"unitary {format_qubits(self.qubits)} values {values}"

    @classmethod
    def read(cls, keyword: str, scanner: Scanner, width: int) -> Unitary:
        qubits = scanner.qubits(width)
        scanner.expect("values")
        rows = [scanner.complexes()]
        while scanner.accept(";"):
            rows.append(scanner.complexes())
            limits.check("rows in a unitary", len(rows), 1 << limits.UNITARY_QUBITS)
        return cls(qubits, rows)

    def caption(self) -> Caption:
        size = len(self.rows)
        return "Unitary", " ".join([f"{size}×{size}", *unusual_order(self.qubits)])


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
