"""A register times a rational constant, truncated, as a few additions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise
from operator import or_

from qba_ir.ir.arithmetic.addition import Add
from qba_ir.ir.arithmetic.ripple import rippled_bits
from qba_ir.ir.arithmetic.windows import cheapest_window, middle
from qba_ir.ir.gate import Gate, cx


@dataclass(frozen=True)
class RoundedProduct:
    """x·`factor` > 0 for an x of `bits` bits, as the sum of round(2^i·factor) over its set bits.

    Rounding bit by bit makes the value the same however the bits are grouped into additions. So
    a shorter product, in other groups, can erase the low bits of a longer one.
    """

    bits: int
    factor: Fraction

    @cached_property
    def weights(self) -> tuple[int, ...]:
        top, bottom = self.factor.as_integer_ratio()
        scaled = (top << self.bits) // bottom
        return tuple((scaled >> self.bits - 1 - bit) + 1 >> 1 for bit in range(self.bits))

    @property
    def length(self) -> int:
        """The bits that hold the largest sum."""
        return sum(self.weights).bit_length()

    @cached_property
    def error(self) -> float:
        """The farthest that the sum is from x·factor, for any x."""
        rest, bottom = self.factor.as_integer_ratio()
        rest %= bottom
        over = under = 0
        for _ in range(self.bits):
            if 2 * rest >= bottom:
                over, rest = over + bottom - rest, 2 * rest - bottom
            else:
                under, rest = under + rest, 2 * rest
        return max(over, under) / bottom

    def added(
        self, source: Sequence[int], target: Sequence[int], largest: int = 0, constant: int = 0
    ) -> Iterator[Add | Gate]:
        """Add the product and `constant` into a target that starts at no more than `largest`.

        The low bits go first, so each adder is only as long as the sum has grown, which halves the
        cost. The windows are centred, so the sum is signed until the last one, which spans the
        target and may wrap around.
        """
        mask = (1 << len(target)) - 1
        terms = [(q, w & mask) for q, w in zip(source, self.weights, strict=True) if w & mask]
        groups = _groups([weight for _, weight in terms])
        least, length = 0, 0
        for group in groups:
            qubits, weights = ([term[side] for term in terms[group]] for side in (0, 1))
            is_signed, is_last = least < 0, group is groups[-1]
            share = constant if is_last else -middle(weights) if group.start else 0
            constant -= share
            least, largest = least + share, largest + share + sum(weights)
            needed = len(target) if is_last else max(largest, ~least).bit_length() + 1
            if is_signed:
                yield from (cx(target[length - 1], qubit) for qubit in target[length:needed])
            length = needed
            yield Add(target[:length], qubits, weights, share)


def _groups(weights: Sequence[int]) -> list[slice]:
    """Windows, cut from the top, where adders are longest. The lowest group needs no lookup."""
    unions = accumulate(weights, or_)
    carryless = sum(a == b for a, b in zip(accumulate(weights), unions, strict=True))

    def width(stop: int) -> int:
        top = weights[stop - 1] if stop else 0
        return cheapest_window(rippled_bits(top.bit_length(), [top]))

    # The top window is not centred, so its table is as long with one term fewer.
    cuts = [len(weights), max(len(weights) - width(len(weights)) + 1, 0)]
    while cuts[-1] > carryless:
        cuts.append(max(cuts[-1] - width(cuts[-1]), 0))
    return [slice(*ends) for ends in pairwise([0] * bool(cuts[-1]) + cuts[::-1])]
