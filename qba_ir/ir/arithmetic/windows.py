"""A few terms of a weighted sum, which share one lookup and one pass of the adder."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from qba_ir.ir.arithmetic.base import Arithmetic
from qba_ir.ir.arithmetic.lookup import add_entry, products
from qba_ir.ir.arithmetic.ripple import rippled_bits
from qba_ir.ir.gate import Gate, cx

# Each bit more doubles the CX gates, and saves under a tenth of the Toffolis.
_WIDEST = 9

#: A qubit and its weight.
Term = tuple[int, int]


@dataclass(frozen=True)
class Window:
    """target += constant + Σ weight·qubit.

    It is *centred* if flipping every qubit negates the addend, or complements it. Then one qubit
    is only a sign, and the table is half as long.
    """

    target: Sequence[int]
    terms: Sequence[Term]
    constant: int

    @property
    def scratch(self) -> int:
        return products(self._address_bits) + self._length

    @property
    def loads(self) -> int:
        return self._length << self._address_bits

    def gates(self, scratch: Sequence[int], switch: int | None) -> list[Gate | Arithmetic]:
        terms = self.terms[self._imbalance < 2 :]
        address, table = [qubit for qubit, _ in terms], [self.constant]
        for _, weight in terms:
            table += [entry + weight for entry in table]
        if self._imbalance >= 2:
            return add_entry(self.target, address, table, scratch, switch)
        sign = self.terms[0][0]
        # t − a is the complement of ~t + a.
        negated = [] if self._imbalance else self.target[-self._length :]
        flips = [cx(sign, qubit) for qubit in [*address, *negated]]
        complement = sign if self._imbalance else None
        return [
            *flips,
            *add_entry(self.target, address, table, scratch, switch, complement),
            *flips,
        ]

    @property
    def _length(self) -> int:
        return rippled_bits(len(self.target), [self.constant, *(w for _, w in self.terms)])

    @property
    def _address_bits(self) -> int:
        return len(self.terms) - (self._imbalance < 2)

    @property
    def _imbalance(self) -> int:
        """Minus the sum of two opposite entries: 0 or 1 if the window is centred."""
        total = 2 * self.constant + sum(weight for _, weight in self.terms)
        return -total % (1 << len(self.target))


def middle(weights: Iterable[int]) -> int:
    """What to subtract from a weighted sum to centre it."""
    return (sum(weights) + 1) // 2


@cache
def cheapest_window(length: int) -> int:
    """How many terms should share a centred window, for an adder of `length` bits."""
    return min(range(1, _WIDEST + 1), key=lambda bits: (products(bits - 1) + length - 1) / bits)
