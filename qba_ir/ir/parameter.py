"""Angles that are affine in named parameters, such as t/2 + 1/4."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import Any, NoReturn

from qba_ir import limits
from qba_ir.errors import QbaError

#: A `Fraction` of a turn, or an `Affine`. Code that needs a number may take it for a `Fraction`:
#: an `Affine` then raises an error that names its parameters.
Angle = Fraction | Any

_ZERO, _ONE = Fraction(0), Fraction(1)
# A float with this few binary digits, such as 2^-40, was not written as a decimal.
_SHORT_FLOAT_BITS = 32
_LONGEST_NAME = 1_000


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Affine:
    """A constant plus multiples of parameters, all exact. Arithmetic on a `Parameter` makes one.

    It always holds a parameter: a result without any is a `Fraction`.
    """

    constant: Fraction
    #: Each parameter's name and coefficient, in order of name. None is zero.
    coefficients: tuple[tuple[str, Fraction], ...]

    def bind(self, values: Mapping[str, Angle]) -> Angle:
        """This angle with `values` in place of the parameters that they name."""
        # Numbers are summed as integers, which is several times faster than as fractions.
        (top, bottom), left = self.constant.as_integer_ratio(), []
        for name, coefficient in self.coefficients:
            value = values[name] if name in values else Parameter(name)
            if isinstance(value, Affine):
                left.append(value * coefficient)
            else:
                (a, b), (c, d) = coefficient.as_integer_ratio(), value.as_integer_ratio()
                common = math.lcm(bottom, b * d)
                top, bottom = top * (common // bottom) + a * c * (common // (b * d)), common
        return sum(left, Fraction(top, bottom))

    def evaluate(self, symbol: Callable[[str], Any]) -> Any:
        """The same sum in floats, over the symbols or the tensors of an SDK."""
        try:
            constant, *weights = map(float, (self.constant, *(c for _, c in self.coefficients)))
        except OverflowError:
            raise QbaError(f"a multiple of {_listed([self])} overflows a float; bind it") from None
        first, *others = (
            symbol(name) if weight == 1 else weight * symbol(name)
            for (name, _), weight in zip(self.coefficients, weights, strict=True)
        )
        total = sum(others, first)
        return total + constant if constant else total

    def format(self, number: Callable[[Fraction], str], name: Callable[[str], str]) -> str:
        """Such as `1/2*t - u + 1/4`, given how to write a positive number and a name."""
        text = ""
        for key, value in self.coefficients:
            factor = number(abs(value))
            text += f" {'-+'[value > 0]} {'' if factor == '1' else f'{factor}*'}{name(key)}"
        if self.constant:
            text += f" {'-+'[self.constant > 0]} {number(abs(self.constant))}"
        return text[3:] if text[1] == "+" else f"-{text[3:]}"

    def __repr__(self) -> str:
        return self.format(str, str)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Affine)
            and self.coefficients == other.coefficients
            and self.constant == other.constant
        )

    def __hash__(self) -> int:
        return hash((self.constant, self.coefficients))

    def __add__(self, other: Any) -> Angle:
        if not isinstance(other := exact(other), Affine):
            return Affine(self.constant + other, self.coefficients)
        totals = dict(self.coefficients)
        for name, coefficient in other.coefficients:
            totals[name] = totals[name] + coefficient if name in totals else coefficient
        kept = tuple(sorted(item for item in totals.items() if item[1]))
        constant = self.constant + other.constant
        return Affine(constant, kept) if kept else constant

    def __mul__(self, other: Any) -> Any:
        if isinstance(factor := exact(other), Affine):
            self._not_affine()
        scaled = tuple((name, coefficient * factor) for name, coefficient in self.coefficients)
        return Affine(self.constant * factor, scaled) if factor else _ZERO

    def __truediv__(self, other: Any) -> Angle:
        if not (divisor := exact(other)):
            raise QbaError("an angle cannot be divided by zero")
        return self * (1 / divisor)

    def __neg__(self) -> Angle:
        return self * -1

    def __pos__(self) -> Angle:
        return self

    def __sub__(self, other: Any) -> Angle:
        return self + -exact(other)

    def __rsub__(self, other: Any) -> Angle:
        return -self + other

    def __mod__(self, period: int) -> Affine:
        """The same rotation. Only the constant is reduced, since a parameter need not be whole."""
        return Affine(self.constant % period, self.coefficients)

    def _not_affine(self, *_: object) -> NoReturn:
        raise QbaError(
            f"an angle must be affine in {_listed([self])}: parameters can be added, and "
            "multiplied or divided by numbers, so give any other expression a parameter of its own"
        )

    def _unbound(self, *_: object) -> NoReturn:
        raise unbound([self])

    __radd__, __rmul__ = __add__, __mul__
    __pow__ = __rpow__ = __rtruediv__ = _not_affine
    __float__ = __int__ = __abs__ = __round__ = as_integer_ratio = _unbound
    __lt__ = __le__ = __gt__ = __ge__ = _unbound
    numerator = denominator = property(_unbound)


class Parameter(Affine):
    """A real number that is given later, by `Program.bind`. Two of the same name are the same.

    It can stand wherever an angle can, and like every angle it is in turns.
    """

    __slots__ = ()

    def __init__(self, name: str) -> None:
        if not isinstance(name, str) or not name:
            raise QbaError(f"a parameter's name is a string that is not empty, not {name!r:.60}")
        limits.check("characters in a parameter's name", len(name), _LONGEST_NAME)
        Affine.__init__(self, _ZERO, ((name, _ONE),))

    @property
    def name(self) -> str:
        return self.coefficients[0][0]


def exact(value: Any, what: str = "an angle") -> Angle:
    """A number or an `Affine` as an angle. A float is the decimal that it prints as: 0.3 = 3/10."""
    if isinstance(value, (Affine, Fraction)):
        return value
    if getattr(value, "shape", None) == () and hasattr(value, "item"):
        value = value.item()
    if isinstance(value, int | Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if not (isinstance(value, Real | Decimal) and math.isfinite(value)):
        raise QbaError(f"{what} must be a finite real number or a Parameter, not {value!r:.60}")
    binary = Fraction(float(value))
    is_short = binary.numerator.bit_length() <= _SHORT_FLOAT_BITS
    return binary if is_short else Fraction(repr(float(value)))


def constant_of(angle: Angle) -> Fraction:
    return angle.constant if isinstance(angle, Affine) else angle


def names_in(angles: Iterable[Angle]) -> set[str]:
    return {name for angle in angles if isinstance(angle, Affine) for name, _ in angle.coefficients}


def unbound(angles: Iterable[Angle], task: str = "this") -> QbaError:
    """The error for a `task` that needs these angles as numbers."""
    return QbaError(
        f"{task} needs a value for {_listed(angles)}: use Program.bind, or --set on a command line"
    )


def _listed(angles: Iterable[Angle]) -> str:
    names = sorted(names_in(angles))
    more = f" and {len(names) - 5:,} more" * (len(names) > 5)
    return f"the parameter{'s' * (len(names) > 1)} {', '.join(map(repr, names[:5]))}{more}"
