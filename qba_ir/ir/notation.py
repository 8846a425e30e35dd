"""How the text format, and every message, writes numbers and registers."""

import json
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction

from qba_ir.ir.numbers import TAU, to_radians
from qba_ir.ir.parameter import Affine, Angle

# Python refuses to convert far longer integers to decimal.
_DECIMAL_BITS = 2100
_DECIMAL_PLACES = 24


def format_qubits(qubits: Sequence[int], signed: bool = False) -> str:
    return format_indices("s" if signed else "q", qubits)


def format_indices(name: str, indices: Sequence[int]) -> str:
    """`q[0..3,7]`: runs of neighbours, rising or falling, are written by their ends."""
    parts, start = [], 0
    while start < len(indices):
        end = start
        step = -1 if start + 1 < len(indices) and indices[start + 1] < indices[start] else 1
        while end + 1 < len(indices) and indices[end + 1] == indices[end] + step:
            end += 1
        parts.append(f"{indices[start]}..{indices[end]}" if end > start else str(indices[start]))
        start = end + 1
    return f"{name}[{','.join(parts)}]"


def format_integer(number: int) -> str:
    if number > 1 << 16 and number.bit_count() == 1:
        return f"2^{number.bit_length() - 1}"
    return str(number) if number.bit_length() <= _DECIMAL_BITS else hex(number)


def format_rational(number: Fraction) -> str:
    """Exact, and a decimal where the number came from a float."""
    numerator, denominator = number.as_integer_ratio()
    if denominator == 1:
        return format_integer(numerator)
    if denominator % 5**8 == 0 and 10**_DECIMAL_PLACES % denominator == 0:
        whole, part = divmod(
            abs(numerator) * 10**_DECIMAL_PLACES // denominator, 10**_DECIMAL_PLACES
        )
        return f"{'-' * (numerator < 0)}{whole}.{part:0{_DECIMAL_PLACES}}".rstrip("0")
    return f"{format_integer(numerator)}/{format_integer(denominator)}"


def format_name(name: str) -> str:
    """A parameter's name: an identifier as it is, and any other as a JSON string without `#`."""
    if name.isascii() and name.isidentifier():
        return name
    return json.dumps(name).replace("#", r"\u0023")


def format_turns(turns: Angle, as_factor: bool = False) -> str:
    """An angle in the text format. As a factor, a sum is in brackets."""
    if not isinstance(turns, Affine):
        return format_rational(turns)
    text = turns.format(format_rational, format_name)
    return f"({text})" if as_factor and _is_sum(turns) else text


def format_affine(angle: Affine) -> str:
    """An angle with parameters as one short factor, for a diagram."""

    def number(value: Fraction) -> str:
        if max(value.as_integer_ratio()) < 1000:
            return str(value)
        return f"{Decimal(value.numerator) / value.denominator:.3g}"

    text = angle.format(number, lambda name: name if name.isprintable() else format_name(name))
    return f"({text})" if _is_sum(angle) or text[0] == "-" else text


def _is_sum(angle: Affine) -> bool:
    return len(angle.coefficients) + bool(angle.constant) > 1


def format_shape(shape: Sequence[int]) -> str:
    return "x".join(map(format_integer, shape))


def format_integers(numbers: Iterable[int]) -> str:
    return ",".join(map(format_integer, numbers))


def format_complexes(values: Iterable[complex]) -> str:
    return " ".join(repr(z).strip("()") if z.imag else repr(z.real) for z in values)


def format_angle(turns: Angle) -> str:
    """In radians, as a multiple of π where that is short."""
    if isinstance(turns, Affine):
        return min(format_affine(turns * TAU), f"{format_affine(turns * 2)}·π", key=len)
    numerator, denominator = (2 * turns).as_integer_ratio()
    if denominator > 128 or not numerator:
        return f"{to_radians(turns):.3g}"
    factor = {1: "", -1: "-"}.get(numerator, str(numerator))
    return f"{factor}π/{denominator}".removesuffix("/1")


def unusual_order(qubits: tuple[int, ...]) -> list[str]:
    """The register, unless it is the wires that its box covers, from the top down."""
    return [] if list(qubits) == sorted(qubits) else [format_qubits(qubits)]
