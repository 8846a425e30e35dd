"""Measuring qubits into classical bits, and gates that depend on those bits."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NoReturn

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir.gate import Gate
from qba_ir.ir.numbers import integer
from qba_ir.ir.register import Placement, Register


@dataclass(frozen=True, slots=True, init=False)
class Measure:
    """Measures `qubits[i]` into `bits[i]`, by default the bit of the same number.

    The qubits keep the values that they gave. A program writes each bit at most once.
    """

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


@dataclass(frozen=True, slots=True)
class Conditioned:
    """Applies `gate` if an earlier measurement set `bit`."""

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
    if missing := set(bits) - written:
        raise QbaError(f"bit {min(missing)} is read before any measurement writes it")
