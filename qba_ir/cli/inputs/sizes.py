"""Sizes as people write them: 1009, 0x3f1, 2^255-19, 3*2**60, 1_000_003, and shapes: 6x10."""

import ast
import re
from contextlib import suppress
from decimal import Decimal

from qba_ir import limits
from qba_ir.cli.inputs.text import in_plain_characters, quoted
from qba_ir.errors import LimitError, QbaError

_TOKEN = re.compile(r"0x[0-9a-f]+(?:_[0-9a-f]+)*|[0-9]+(?:_[0-9]+)*|\*\*|\S")
_TIMES = re.compile(r"×|(?<!0)x|(?<=[0-9a-f_]0)x")
_OPERATORS = {"^": "**"} | {symbol: symbol for symbol in ("+", "-", "*", "**", "(", ")")}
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
    tokens = _TOKEN.findall(in_plain_characters(text).lower())
    operators = sum(not token.isalnum() for token in tokens)
    limits.check("operators in the size N", operators, _MAX_OPERATORS)
    # Python parses the operators. Each number stands as its position, as Python refuses long ones.
    words = (str(i) if "0" <= t[0] <= "9" else _OPERATORS.get(t, "?") for i, t in enumerate(tokens))

    def check_bits(bits: int) -> None:
        if bits > _MAX_BITS:
            limit = f"the limit is {limits.SIZE_BITS:,} bits"
            raise LimitError(f"the size {quoted(text)} is too large: {limit}")

    def value(node: ast.expr) -> int:
        match node:
            case ast.Constant(int(position)):
                check_bits(3 * len(digits := tokens[position]))
                # Unlike int, Decimal converts any number of digits.
                return int(digits, 16) if digits.startswith("0x") else int(Decimal(digits))
            case ast.UnaryOp(ast.USub(), operand):
                return -value(operand)
            case ast.BinOp(left, ast.Add() | ast.Sub() as operator, right):
                return value(left) + value(right) * (1 if isinstance(operator, ast.Add) else -1)
            case ast.BinOp(left, ast.Mult(), right):
                check_bits((product := value(left) * value(right)).bit_length())
                return product
            case ast.BinOp(left, ast.Pow(), right) if (exponent := value(right)) >= 0:
                check_bits(((base := value(left)).bit_length() - 1) * exponent)
                return int(base**exponent)
        raise SyntaxError

    with suppress(SyntaxError):
        return value(ast.parse(" ".join(words), mode="eval").body)
    raise QbaError(
        f"the size N must be an integer such as 1009, 0x3f1 or 2^255-19, not {quoted(text)}; "
        "a shape is written like 6x10"
    )
