"""A register times a rational constant, truncated, as a few additions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from qba_ir.ir.arithmetic.addition import Add, cheapest_window


@dataclass(frozen=True)
class RoundedProduct:
    """x·`factor` for an x of `bits` bits, as the sum of round(2^i·factor) over its set bits.

    Rounding bit by bit makes the value the same however the bits are grouped into additions. So
    a shorter product, in other groups, can erase the low bits of a longer one.
    """

    bits: int
    factor: Fraction

    @cached_property
    def weights(self) -> tuple[int, ...]:
        top, bottom = self.factor.as_integer_ratio()
        return tuple(((top << bit + 1) + bottom) // (2 * bottom) for bit in range(self.bits))

    @property
    def error(self) -> float:
        """The farthest that the sum is from x·factor, for any x."""
        top, bottom = self.factor.as_integer_ratio()
        misses = [weight * bottom - (top << bit) for bit, weight in enumerate(self.weights)]
        return (sum(map(abs, misses)) + abs(sum(misses))) / (2 * bottom)

    def added(
        self, source: Sequence[int], target: Sequence[int], largest: int = 0, constant: int = 0
    ) -> Iterator[Add]:
        """Add the product and `constant` into a target that starts at no more than `largest`.

        The low bits go first, so each adder is only as long as the sum has grown. That halves the
        cost. The last one spans the target, and may wrap around.
        """
        start = self.weights.count(0)
        while start < self.bits:
            length = min((largest + self.weights[start]).bit_length(), len(target))
            stop = start + cheapest_window(length)
            weights = self.weights[start:stop]
            largest += sum(weights)
            if stop < self.bits:
                yield Add(target[: largest.bit_length()], source[start:stop], weights)
            else:
                yield Add(target, source[start:], weights, constant)
            start = stop
