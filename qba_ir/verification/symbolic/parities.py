"""Algebra on parities: XORs of Boolean variables, held as bit masks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import reduce
from operator import xor

#: An XOR of variables, with one bit for each. Parities are added with `^`.
Parity = int
#: The parities that are constant. `parity ^ ONE` is the negation.
ZERO, ONE = 0, 1


def variable(index: int) -> Parity:
    """The parity that is just the variable with this number."""
    return 2 << index


@dataclass
class Phase:
    """`constant` + Σ angle·parity, in units of 1/`turn` of a turn. No parity here is negated."""

    turn: int
    constant: int = 0
    angles: dict[Parity, int] = field(default_factory=dict)

    def add(self, parity: Parity, angle: int) -> None:
        if parity & ONE:  # angle·(1 − parity)
            self.constant += angle
            parity, angle = parity ^ ONE, -angle
        if parity:
            total = (self.angles.pop(parity, 0) + angle) % self.turn
            if total:
                self.angles[parity] = total


def variables_of(parity: int) -> Iterator[int]:
    """Each set bit, as a mask, from the lowest up."""
    while parity:
        lowest = parity & -parity
        yield lowest
        parity ^= lowest


def vanishes(terms: list[tuple[int, int]], modulus: int) -> bool:
    """Whether Σ coefficient·parity is a multiple of `modulus`, a power of two, at every point.

    As a polynomial, a parity has coefficient (−2)^(k−1) on each product of k of its variables.
    """
    terms = [(parity, coefficient) for parity, coefficient in terms if coefficient % modulus]
    if modulus == 2:
        return not reduce(xor, (parity for parity, _ in terms), 0)
    if not any(coefficient & 1 for _, coefficient in terms):
        return not terms or vanishes([(parity, c >> 1) for parity, c in terms], modulus >> 1)
    containing = defaultdict(list)
    for parity, coefficient in terms:
        for variable in variables_of(parity):
            parity ^= variable
            containing[variable.bit_length()].append((parity, coefficient))
    return all(
        sum(coefficient for _, coefficient in rest) % modulus == 0 and vanishes(rest, modulus >> 1)
        for rest in containing.values()
    )


class Span:
    """The parities that are zero wherever the given ones are."""

    def __init__(self, parities: Iterable[int]) -> None:
        self._basis: list[int] = []
        for parity in parities:
            if rest := self.reduce(parity):
                self._basis = sorted([*self._basis, rest], reverse=True)

    def reduce(self, parity: int) -> int:
        """The smallest parity that differs from this one by a member of the span."""
        for member in self._basis:
            parity = min(parity, parity ^ member)
        return parity

    def contains(self, other: "Span") -> bool:
        return not any(map(self.reduce, other._basis))
