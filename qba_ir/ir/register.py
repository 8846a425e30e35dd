"""Integers held in qubits."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir.numbers import integer

#: Where each qubit goes: `placement[old]` is the new index.
Placement = Mapping[int, int] | Sequence[int]


def distinct_qubits(qubits: Iterable[int]) -> tuple[int, ...]:
    """`qubits` as a tuple of different, non-negative ints."""
    match qubits:  # Nearly every call is for a gate, so those take a short cut.
        case (qubit,) if type(qubit) is int and qubit >= 0:
            return (qubit,)
    if not isinstance(qubits, Iterable):
        raise QbaError(f"expected a sequence of qubits, not {qubits!r}")
    found = tuple(islice(qubits, limits.QUBITS + 1))
    limits.check("qubits", len(found), limits.QUBITS)
    if {*map(type, found)} != {int} or min(found) < 0:
        found = tuple(integer(qubit, "a qubit", 0) for qubit in found)
    if len(set(found)) < len(found):
        ordered = sorted(found)
        repeated = next(a for a, b in pairwise(ordered) if a == b)
        raise QbaError(f"qubit {repeated} is repeated")
    return found


@dataclass(frozen=True, order=True, slots=True, init=False)
class Register:
    """An integer whose bits are `qubits`, least significant first; two's complement if signed."""

    qubits: tuple[int, ...]
    signed: bool

    def __init__(self, qubits: Iterable[int], signed: bool = False) -> None:
        object.__setattr__(self, "qubits", distinct_qubits(qubits))
        object.__setattr__(self, "signed", bool(signed))
        if not self.qubits:
            raise QbaError("a register needs at least one qubit")

    def __len__(self) -> int:
        return len(self.qubits)

    def weighted_bits(self) -> Iterator[tuple[int, int]]:
        """Each qubit, with what it adds to the register's value when it is set."""
        sign_position = len(self.qubits) - 1 if self.signed else -1
        for position, qubit in enumerate(self.qubits):
            yield qubit, -(1 << position) if position == sign_position else 1 << position

    def part(self, start: int, stop: int) -> Register:
        """Bits `start` to `stop - 1`, which add 2^start times their value to this register's."""
        return Register(self.qubits[start:stop], self.signed and stop == len(self.qubits))

    def relabel(self, placement: Placement) -> Register:
        return Register([placement[qubit] for qubit in self.qubits], self.signed)


def placed(qubits: Iterable[int], placement: Placement) -> list[int]:
    return [placement[qubit] for qubit in qubits]
