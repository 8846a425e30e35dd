"""Checked integers and exact angles. An angle is a `Fraction` of a full turn."""

import math
import operator
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir.parameter import Affine, Angle, exact

ComplexArray = NDArray[np.complex128]
RealArray = NDArray[np.float64]

# Finer than a double resolves near half a turn, and short enough to read in a file.
_FLOAT_GRID = 10**18
#: The radians in a turn, as dividing a parameter by `math.tau` reads them.
TAU = exact(math.tau)


def integer(value: Any, what: str, minimum: int | None = None) -> int:
    """`value` as a Python int, or an error that says `what` is wrong."""
    try:
        # An array of one entry would pass for an integer in some libraries.
        if isinstance(value, bool) or getattr(value, "ndim", 0) != 0:
            raise TypeError
        number = int(operator.index(value))
    except TypeError:
        raise QbaError(f"{what} must be an integer, not {value!r}") from None
    if minimum is not None and number < minimum:
        shown = number if number.bit_length() < 64 else "a negative number"
        raise QbaError(f"{what} must be at least {minimum}, not {shown}")
    return number


def tolerance(value: Any, what: str) -> float:
    """`value` as a finite float that is not negative."""
    try:
        number = math.nan if isinstance(value, str | bool) else float(value)
    except (TypeError, OverflowError):
        number = math.nan
    if not 0 <= number < math.inf:
        raise QbaError(f"{what} must be a finite number, zero or more, not {value!r}")
    return number


def reduce_turns(turns: Angle | float, period: int = 1) -> Angle:
    """The angle equal to `turns` modulo `period` whose constant lies in (-period/2, period/2]."""
    if not isinstance(turns, Fraction):
        turns = exact(turns)
        if isinstance(turns, Affine):
            return Affine(reduce_turns(turns.constant, period), turns.coefficients)
    numerator, denominator = turns.as_integer_ratio()
    span = period * denominator
    if -span < 2 * numerator <= span:
        return turns
    numerator %= span
    return Fraction(numerator if 2 * numerator <= span else numerator - span, denominator)


def common_denominator(denominators: Iterable[int]) -> int:
    common = 1
    for denominator in set(denominators):
        common = math.lcm(common, denominator)
        limits.check("bits in a common denominator", common.bit_length(), 2 * limits.NUMBER_BITS)
    return common


def numerator_over(turns: Angle, denominator: int) -> int | Any:
    """An angle times a multiple of its denominator: an integer, or an `Affine` that adds to one."""
    if isinstance(turns, Affine):
        return turns * denominator
    return turns.numerator * (denominator // turns.denominator)


def divided(numerator: int | Any, denominator: int) -> Angle:
    """The inverse of `numerator_over`."""
    if isinstance(numerator, Affine):
        return numerator / denominator
    return Fraction(numerator, denominator)


def turns_from_radians(radians: float) -> Fraction:
    """An exact stand-in for an angle that was computed numerically."""
    return Fraction(round(float(radians) / math.tau * _FLOAT_GRID), _FLOAT_GRID)


def to_radians(turns: Angle, symbol: Callable[[str], Any] | None = None) -> float | Any:
    """A reduced angle as a float, or as an expression in the `symbol` of each parameter."""
    if symbol and isinstance(turns, Affine):
        return (turns * TAU).evaluate(symbol)
    # Exact division keeps this safe at any bit length.
    return math.tau * (turns.numerator / turns.denominator)
