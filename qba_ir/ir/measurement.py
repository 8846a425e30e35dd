"""Postselecting, measuring into classical bits, and gates that depend on those bits."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NoReturn

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir.base import BaseOperation, Caption
from qba_ir.ir.gate import Gate
from qba_ir.ir.notation import (
    format_indices,
    format_integer,
    format_qubits,
    unusual_order,
)
from qba_ir.ir.numbers import integer
from qba_ir.ir.parameter import Angle
from qba_ir.ir.register import Placement, Register, placed
from qba_ir.ir.scanner import Scanner


@dataclass(frozen=True, init=False)
class Postselect(BaseOperation):
    """Keeps the branch where an unsigned register is below `bound`, without renormalising."""

    keywords = ("postselect",)

    qubits: tuple[int, ...]
    bound: int

    def __init__(self, qubits: Iterable[int], bound: int = 1) -> None:
        checked = Register(qubits).qubits
        if integer(bound, "a postselection's bound") < 1:
            raise QbaError("impossible postselection: no register is below a bound under 1")
        vars(self).update(qubits=checked, bound=min(int(bound), 1 << len(checked)))

    @property
    def zeroed_qubits(self) -> tuple[int, ...]:
        """The qubits that are zero in all that is kept."""
        return self.qubits[(self.bound - 1).bit_length() :]

    def inverse(self) -> Postselect:
        raise QbaError("a program that postselects has no inverse")

    def relabel(self, placement: Placement) -> Postselect:
        return Postselect(placed(self.qubits, placement), self.bound)

    @property
    def changed(self) -> tuple[int, ...]:
        return ()

    def text(self) -> str:
        return f"postselect {format_qubits(self.qubits)} < {format_integer(self.bound)}"

    @classmethod
    def read(cls, keyword: str, scanner: Scanner, width: int) -> Postselect:
        qubits = scanner.qubits(width)
        scanner.expect("<")
        return cls(qubits, scanner.integer())

    def caption(self) -> Caption:
        rule = "= 0" if self.bound == 1 else f"< {self.bound}" if self.bound < 10**9 else "< bound"
        return "Keep", " ".join([*unusual_order(self.qubits), rule])


@dataclass(frozen=True, slots=True, init=False)
class Measure(BaseOperation):
    """Measures `qubits[i]` into `bits[i]`, by default the bit of the same number.

    The qubits keep the values that they gave. A program writes each bit at most once.
    """

    keywords = ("measure",)

    qubits: tuple[int, ...]
    bits: tuple[int, ...]

    def __init__(self, qubits: Iterable[int], bits: Iterable[int] | None = None) -> None:
        measured = Register(qubits).qubits
        written = measured if bits is None else distinct_bits(bits)
        if len(written) != len(measured):
            raise QbaError(f"{len(measured)} qubit(s) need as many bits, not {len(written)}")
        object.__setattr__(self, "qubits", measured)
        object.__setattr__(self, "bits", written)

    def inverse(self) -> NoReturn:
        raise QbaError("a program that measures has no inverse")

    def relabel(self, placement: Placement) -> Measure:
        return Measure([placement[qubit] for qubit in self.qubits], self.bits)

    @property
    def changed(self) -> tuple[int, ...]:
        return ()

    def text(self) -> str:
        return f"measure {format_qubits(self.qubits)} -> {format_indices('m', self.bits)}"

    @classmethod
    def read(cls, keyword: str, scanner: Scanner, width: int) -> Measure:
        return cls(scanner.qubits(width), scanner.bits() if scanner.accept("->") else None)

    def caption(self) -> Caption:
        return "Measure", format_indices("m", self.bits)


@dataclass(frozen=True, slots=True)
class Conditioned(BaseOperation):
    """Applies `gate` if an earlier measurement set `bit`."""

    keywords = ("if",)

    bit: int
    gate: Gate

    def __post_init__(self) -> None:
        object.__setattr__(self, "bit", integer(self.bit, "a bit", 0))
        if not isinstance(self.gate, Gate) or self.gate.name == "swap":
            raise QbaError(f"only a gate other than swap can be conditioned, not {self.gate!r}")

    @property
    def qubits(self) -> tuple[int, ...]:
        return self.gate.qubits

    def inverse(self) -> Conditioned:
        return Conditioned(self.bit, self.gate.inverse())

    def relabel(self, placement: Placement) -> Conditioned:
        return Conditioned(self.bit, self.gate.relabel(placement))

    @property
    def changed(self) -> tuple[int, ...]:
        return self.gate.changed

    @property
    def turn_values(self) -> tuple[Angle, ...]:
        return self.gate.turn_values

    @property
    def format_version(self) -> int:
        return self.gate.format_version

    def map_turns(self, change: Callable[[Angle], Angle]) -> Conditioned:
        return Conditioned(self.bit, self.gate.map_turns(change))

    def text(self) -> str:
        return f"if m[{self.bit}] {self.gate.text()}"

    @classmethod
    def read(cls, keyword: str, scanner: Scanner, width: int) -> Conditioned:
        if len(bits := scanner.bits()) != 1:
            raise QbaError("a condition is a single bit")
        if (name := scanner.word("a gate").lower()) not in Gate.keywords:
            raise QbaError(f"only a gate can be conditioned, not {name[:40]!r}")
        return cls(bits[0], Gate.read(name, scanner, width))

    def caption(self) -> Caption:
        title, detail = self.gate.caption()
        return f"{title} if m{self.bit}", detail


def distinct_bits(bits: Iterable[int]) -> tuple[int, ...]:
    if not isinstance(bits, Iterable):
        raise QbaError(f"expected a sequence of bits, not {bits!r}")
    found = tuple(integer(bit, "a bit", 0) for bit in bits)
    limits.check("classical bits", max(found, default=0) + 1, limits.BITS)
    if len(set(found)) < len(found):
        raise QbaError("a bit is repeated")
    return found


def record_bits(operation: Measure | Conditioned, written: set[int]) -> None:
    """Add the bits that `operation` writes to those `written` before it, if it may come next."""
    if isinstance(operation, Conditioned):
        require_written([operation.bit], written)
    elif again := written.intersection(operation.bits):
        raise QbaError(f"bit {min(again)} is measured twice")
    else:
        written.update(operation.bits)


def require_written(bits: Iterable[int], written: set[int]) -> None:
    if missing := [bit for bit in bits if bit not in written]:
        raise QbaError(f"bit {min(missing)} is read before any measurement writes it")
