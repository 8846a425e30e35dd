"""The widths that an error allows, and the error that they prove. See `docs/arithmetic.md`."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import count

from qba_ir.errors import QbaError
from qba_ir.ir.domain import qubits_for
from qba_ir.methods.arithmetic.gaussian import Gaussian
from qba_ir.synthesis.products import RoundedProduct

# The windows' samples are doubles, and their rounding must fit in a share of this.
MIN_EPSILON = 1e-14
# Shares of epsilon. What is left is for compilation, where a bit of precision costs the most.
_TAILS, _GUARD, _EACH_SLIDE = 1 / 3, 1 / 16, 1 / 10
# The search below meets each product many times, and its error takes a long division.
_product = lru_cache(maxsize=8)(RoundedProduct)


@dataclass(frozen=True)
class Widths:
    """The transform of N = `size` points through one of M = 2^(n + `repeat_bits`).

    Attributes:
        slide_bits: The fraction bits of j/N, which slides the window.
        guard_bits: The fraction bits of y·N/M, which finds the peak.
        fraction_bits: The fraction bits of k·M/N, which slides the peak.
    """

    size: int
    repeat_bits: int
    slide_bits: int = 1
    guard_bits: int = 1
    fraction_bits: int = 1

    @classmethod
    def within(cls, size: int, epsilon: float) -> Widths:
        """The fewest bits of each kind that keep its error within its share of `epsilon`."""
        if epsilon < MIN_EPSILON:
            raise QbaError(f"the arithmetic method needs epsilon of at least {MIN_EPSILON}")
        epsilon = min(epsilon, 2.0)
        widths = next(p for a in count(2) if (p := cls(size, a))._tails() <= _TAILS * epsilon)
        allowed = _EACH_SLIDE * epsilon
        # A product is off by at least about one last place, so fewer bits are not worth trying.
        start = max(math.floor(math.log2(widths.peak.slope / allowed)), 1)
        widths = widths._widened("slide_bits", start, lambda p: p._slide_error <= allowed)
        widths = widths._widened("fraction_bits", start, lambda p: p._fraction_error <= allowed)
        tails = widths._tails(widths._position_miss) + _GUARD * epsilon
        return widths._widened("guard_bits", 1, lambda p: p._tails(p._margin) <= tails)

    @property
    def error(self) -> float:
        """A bound on the spectral-norm error, with the global phase and the ancillas."""
        return self._tails(self._margin) + self._slide_error + self._fraction_error

    @property
    def measured_error(self) -> float:
        """A bound on the total variation when y is measured, and rounded exactly."""
        return self._tails() + self._slide_error

    @property
    def data_bits(self) -> int:
        return qubits_for(self.size)

    @property
    def qft_bits(self) -> int:
        return self.data_bits + self.repeat_bits

    @property
    def spacing(self) -> Fraction:
        """M/N, the distance between the peaks."""
        return Fraction(1 << self.qft_bits, self.size)

    @property
    def window(self) -> Gaussian:
        return Gaussian(self.repeat_bits, 2 ** (self.repeat_bits / 2))

    @property
    def peak(self) -> Gaussian:
        """The window's Fourier transform. The spacing is below twice the window's length."""
        return Gaussian(self.repeat_bits + 1, float(self.spacing) / self.window.width)

    @property
    def slide(self) -> RoundedProduct:
        """j/N."""
        return _product(self.data_bits, Fraction(1 << self.slide_bits, self.size))

    @property
    def quotient(self) -> RoundedProduct:
        """y·N/M."""
        return _product(self.qft_bits, (1 << self.guard_bits) / self.spacing)

    @property
    def position(self) -> RoundedProduct:
        """k·M/N."""
        return _product(self.data_bits, (1 << self.fraction_bits) * self.spacing)

    @property
    def reach(self) -> float:
        """Every y that is nearer than this to a peak is rounded to that peak's k."""
        return float(self.spacing) / 2 - self._margin

    def _tails(self, margin: float = 0.0) -> float:
        """What lies outside the window, or within `margin` of midway between two peaks."""
        reach = float(self.spacing) / 2 - margin
        return self.window.error(2 ** (self.repeat_bits - 1)) + self.peak.error(reach)

    @property
    def _margin(self) -> float:
        # The constant that centres the quotient is rounded too.
        quotient_miss = (self.quotient.error + 0.5) / (1 << self.guard_bits)
        return float(self.spacing) * quotient_miss + self._position_miss

    @property
    def _position_miss(self) -> float:
        return math.ldexp(self.position.error, -self.fraction_bits)

    @property
    def _slide_error(self) -> float:
        return self.window.slope * math.ldexp(self.slide.error, -self.slide_bits)

    @property
    def _fraction_error(self) -> float:
        return self.peak.slope * self._position_miss

    def _widened(self, field: str, start: int, suffices: Callable[[Widths], bool]) -> Widths:
        return next(filter(suffices, (replace(self, **{field: bits}) for bits in count(start))))
