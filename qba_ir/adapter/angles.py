"""From an SDK's floating-point angles to the IR's exact ones."""

import math
from fractions import Fraction
from functools import lru_cache
from typing import Any

from qba_ir.errors import QbaError
from qba_ir.ir.numbers import TAU
from qba_ir.ir.parameter import Affine, Angle, Parameter

# Two floats apart: what a multiplication by π and a division by it can cost.
_ROUNDING = Fraction(1, 1 << 51)
# A float is this close to a fraction with such a denominator by chance once in a million times.
_SIMPLE_DENOMINATOR = 1 << 15
_PRINTED_DIGITS = 15


def exact_turns(angle: Any, full_turn: float = math.tau) -> Angle:
    """An angle as a fraction of a turn. Every lifted angle passes through here.

    It moves by no more than its own rounding, which is relative, so a tiny angle is never zero.

    Args:
        angle: A real number or an expression in our parameters, by default in radians.
        full_turn: A turn in the angle's unit, such as 2 for Cirq's exponents.
    """
    if isinstance(angle, Affine):
        terms = (_multiple(value, full_turn) * Parameter(key) for key, value in angle.coefficients)
        return sum(terms, exact_turns(angle.constant, full_turn))
    try:
        if isinstance(angle, str) or getattr(angle, "imag", False):
            raise TypeError
        value = float(getattr(angle, "real", angle))
    except (TypeError, ValueError, RuntimeError, OverflowError):
        value = math.nan
    if not math.isfinite(value):
        raise QbaError(f"an angle must be a finite real number, not {angle!s:.60}")
    return _simplest(value, full_turn)


def _multiple(number: Fraction, full_turn: float) -> Fraction:
    """A parameter's coefficient, as a simple number of turns or else of radians."""
    turns = exact_turns(number, full_turn)
    radians = exact_turns(float(number) * (math.tau / full_turn), 1)
    return turns if abs(turns.numerator) <= abs(radians.numerator) else radians / TAU


@lru_cache(maxsize=1 << 12)
def _simplest(angle: float, full_turn: float) -> Fraction:
    mantissa, exponent = math.frexp(angle / full_turn)
    scale, given = Fraction(2) ** exponent, Fraction(mantissa)
    slack = abs(given) * _ROUNDING
    simple = given.limit_denominator(_SIMPLE_DENOMINATOR)
    printed = f"{math.ldexp(simple, exponent) * full_turn:.{_PRINTED_DIGITS}g}"
    if abs(simple - given) <= slack or float(printed) == angle:
        return simple * scale
    # Sums of a Fourier transform's angles, such as 1/2 − 1/2^40, have the fewest binary digits.
    shortest = (math.ldexp(round(math.ldexp(mantissa, bits)), -bits) for bits in range(16, 54))
    return scale * Fraction(next(x for x in shortest if abs(x - mantissa) <= float(slack)))
