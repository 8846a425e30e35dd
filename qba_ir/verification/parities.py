"""Algebra on parities: XORs of Boolean variables, held as bit masks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import reduce
from operator import xor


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
