"""Sizes as people write them: 1009, 0x3f1, 2^255-19, 3*2**60, 1_000_003, and shapes: 6x10."""

import re
from decimal import Decimal
from typing import NoReturn

from qba_ir import limits
from qba_ir.cli.inputs.text import in_plain_characters, quoted
from qba_ir.errors import LimitError, QbaError

_TOKEN = re.compile(r"0x[0-9a-f]+(?:_[0-9a-f]+)*|[0-9]+(?:_[0-9]+)*|\*\*|\S")
_TIMES = re.compile(r"×|(?<!0)x|(?<=[0-9a-f_]0)x")
_MAX_OPERATORS = 100
# Twice the largest size, so that 2^(k+1) - 2^k works wherever its value does.
_MAX_BITS = 2 * limits.SIZE_BITS


def parse_shape(text: str) -> int | tuple[int, ...]:
    """A size, or sizes joined by x, as in 6x10. The x of 0x3f1 joins nothing."""
    lengths = _TIMES.split(in_plain_characters(text).lower())
    if len(lengths) > 1 and not all(map(str.strip, lengths)):
        raise QbaError(f"a shape must be sizes joined by x, such as 6x10, not {quoted(text)}")
    return parse_size(text) if len(lengths) == 1 else tuple(map(parse_size, lengths))


def parse_integers(text: str, option: str) -> list[int]:
    """The value of an option such as --axes 0,-1."""
    words = re.split(r"\s*,\s*|\s+", text.strip("[]() ,"))
    if not all(re.fullmatch(r"-?[0-9]{1,9}", word) for word in words):
        raise QbaError(f"{option} takes whole numbers such as 0,1, not {quoted(text)}")
    return [int(word) for word in words]


def parse_size(text: str) -> int:
    """The value of integers joined by +, -, *, ^ (or **) and brackets."""
    return _Expression(text).value()


class _Expression:
    """Recursive descent, with each value's length checked before it is computed."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._tokens = _TOKEN.findall(in_plain_characters(text).lower())[::-1]

    def value(self) -> int:
        operators = sum(not token.isalnum() for token in self._tokens)
        limits.check("operators in the size N", operators, _MAX_OPERATORS)
        value = self._sum()
        return self._fail() if self._tokens else value

    def _sum(self) -> int:
        value = self._product()
        while operator := self._accept("+", "-"):
            value += self._product() if operator == "+" else -self._product()
        return value

    def _product(self) -> int:
        value = self._power()
        while self._accept("*"):
            value *= self._power()
            self._check_bits(value.bit_length())
        return value

    def _power(self) -> int:
        if self._accept("-"):
            return -self._power()
        base = self._atom()
        if not self._accept("^", "**"):
            return base
        exponent = self._power()
        if exponent < 0:
            self._fail()
        self._check_bits((base.bit_length() - 1) * exponent)
        return int(base**exponent)

    def _atom(self) -> int:
        if self._accept("("):
            value = self._sum()
            return value if self._accept(")") else self._fail()
        if not self._tokens or self._tokens[-1][0] not in "0123456789":
            self._fail()
        digits = self._tokens.pop()
        self._check_bits(3 * len(digits))
        # Unlike int, Decimal converts any number of digits.
        return int(digits, 16) if digits.startswith("0x") else int(Decimal(digits))

    def _accept(self, *symbols: str) -> str | None:
        return self._tokens.pop() if self._tokens and self._tokens[-1] in symbols else None

    def _check_bits(self, bits: int) -> None:
        if bits > _MAX_BITS:
            raise LimitError(
                f"the size {quoted(self._text)} is too large: "
                f"the limit is {limits.SIZE_BITS:,} bits"
            )

    def _fail(self) -> NoReturn:
        raise QbaError(
            f"the size N must be an integer such as 1009, 0x3f1 or 2^255-19, "
            f"not {quoted(self._text)}; a shape is written like 6x10"
        )
