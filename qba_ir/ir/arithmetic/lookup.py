"""Adding an entry of a table into a register."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir.arithmetic.base import Arithmetic
from qba_ir.ir.arithmetic.ripple import ripple_add, rippled_bits
from qba_ir.ir.arithmetic.toffoli import Toffoli
from qba_ir.ir.base import Caption
from qba_ir.ir.gate import Gate
from qba_ir.ir.notation import (
    format_integers,
    format_qubits,
)
from qba_ir.ir.numbers import integer
from qba_ir.ir.phase_poly import PhasePoly
from qba_ir.ir.register import Placement, Register, distinct_qubits
from qba_ir.ir.scanner import Scanner


@dataclass(frozen=True, init=False)
class Lookup(Arithmetic):
    """target += table[address].

    The circuit computes every product of the address bits. Each bit of the entry is then a parity
    of those products, so nothing is left to erase but ANDs.
    """

    keywords = ("lookup",)

    target: tuple[int, ...]
    address: tuple[int, ...]
    table: tuple[int, ...]

    def __init__(self, target: Iterable[int], address: Iterable[int], table: Iterable[int]) -> None:
        written, read = Register(target).qubits, Register(address).qubits
        distinct_qubits(written + read)
        limits.check("address qubits in a lookup", len(read), limits.ADDRESS_QUBITS)
        entries = integers(table, 1 << len(read), "entry")
        vars(self).update(target=written, address=read, table=entries)

    @property
    def inputs(self) -> tuple[int, ...]:
        return self.address

    @property
    def changed(self) -> tuple[int, ...]:
        return self.target

    def addend(self, value: int) -> int:
        return self.table[value]

    def inverse(self) -> Lookup:
        return Lookup(self.target, self.address, [-entry for entry in self.table])

    def relabel(self, placement: Placement) -> Lookup:
        target, address = ([placement[q] for q in qubits] for qubits in (self.target, self.address))
        return Lookup(target, address, self.table)

    def controlled(self, control: int) -> list[Gate | PhasePoly | Arithmetic]:
        return [Lookup(self.target, (*self.address, control), (0,) * len(self.table) + self.table)]

    def text(self) -> str:
        target, address = format_qubits(self.target), format_qubits(self.address)
        return f"lookup {target} address {address} values {format_integers(self.table)}"

    @classmethod
    def read(cls, keyword: str, scanner: Scanner, width: int) -> Lookup:
        target = scanner.qubits(width)
        scanner.expect("address")
        address = scanner.qubits(width)
        scanner.expect("values")
        return cls(target, address, scanner.integers())

    def caption(self) -> Caption:
        return "Lookup", "f(x)"

    @property
    def toffolis(self) -> int:
        return max(self.scratch - 1, 0)

    @property
    def scratch(self) -> int:
        length = rippled_bits(len(self.target), self.table)
        return length and length + products(len(self.address))

    @property
    def loads(self) -> int:
        return rippled_bits(len(self.target), self.table) * len(self.table)

    def decomposed(self, scratch: Sequence[int]) -> list[Gate | Arithmetic]:
        return add_entry(self.target, self.address, self.table, scratch)


def add_entry(
    target: Sequence[int],
    address: Sequence[int],
    table: Sequence[int],
    scratch: Sequence[int],
    switch: int | None = None,
    complement: int | None = None,
) -> list[Gate | Arithmetic]:
    """A lookup's gates. They add nothing where `switch` is zero, if the address is zero there.

    Where the qubit `complement` is set, they add ~entry, which is −1 − entry.
    """
    length = rippled_bits(len(target), table) if complement is None else len(target)
    if not length:
        return []
    free = iter(scratch)
    ands: list[Toffoli] = []
    # With `switch` before them as the empty product, entry s holds the product of the bits in s.
    holders: list[int] = []
    for qubit in address:
        new = [Toffoli(qubit, holder, next(free), "compute") for holder in holders]
        ands += new
        holders += [qubit, *(gate.target for gate in new)]
    terms = list(zip([switch, *holders], _xor_coefficients(table), strict=True))
    terms += [] if complement is None else [(complement, -1)]
    addend = [
        frozenset(holder for holder, coefficient in terms if coefficient >> bit & 1)
        for bit in range(len(target) - length, len(target))
    ]
    return around(ands, ripple_add(target[-length:], addend, list(free)))


def products(bits: int) -> int:
    """How many products of two or more factors some bits have. Each takes one AND."""
    return (1 << bits) - bits - 1


def around(ands: Sequence[Toffoli], body: Iterable[Gate | Arithmetic]) -> list[Gate | Arithmetic]:
    """Compute `ands`, run `body`, and erase them."""
    return [*ands, *body, *(gate.inverse() for gate in reversed(ands))]


def integers(values: Iterable[int], count: int, what: str) -> tuple[int, ...]:
    """Exactly `count` Python ints."""
    if not isinstance(values, Iterable):
        raise QbaError(f"expected a sequence of integers, not {type(values).__name__}")
    found = tuple(
        value if type(value) is int else integer(value, f"each {what}") for value in values
    )
    if len(found) != count:
        raise QbaError(f"expected {count} integer(s), one for each {what}, not {len(found)}")
    return found


def _xor_coefficients(table: Sequence[int]) -> list[int]:
    """The c for which table[v] is the XOR of c[s] over the subsets s of v's bits."""
    coefficients = list(table)
    for bit in range(len(table).bit_length() - 1):
        for index in range(len(table)):
            if index >> bit & 1:
                coefficients[index] ^= coefficients[index ^ 1 << bit]
    return coefficients
