"""Reading the words, numbers and registers on one line of `.qba` text."""

import json
import re
from collections.abc import Container
from fractions import Fraction
from typing import NoReturn

from qba_ir import limits
from qba_ir.errors import ParseError
from qba_ir.ir.parameter import Angle, Parameter
from qba_ir.ir.register import Register

_END = r"(?![\w.])"
_UNSIGNED_FLOAT = r"(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d{1,4})?"


def _pattern(source: str) -> re.Pattern[str]:
    return re.compile(source, re.ASCII | re.IGNORECASE)


_SPACE = re.compile(r"\s*")
_WORD = _pattern(r"[a-z][\w-]*")
_NAME = re.compile(r'[^\W\d]\w*|"(?:[^"\\]|\\.)*"')
_INTEGER = _pattern(rf"(?:0x[0-9a-f]+|2\^\d{{1,9}}|\d+){_END}")
_INDEX = _pattern(r"\d{1,18}(?!\d)")
_ONE_QUBIT = _pattern(r"q\[(\d{1,9})\]")
_REGISTER_START = _pattern(r"[qs]\s*\[")
_FLOAT = _pattern(rf"[+-]?{_UNSIGNED_FLOAT}{_END}")
_COMPLEX = _pattern(rf"[+-]?{_UNSIGNED_FLOAT}(?:[ij]|[+-]{_UNSIGNED_FLOAT}[ij])?(?![\w.+-])")
# Python converts no more decimal digits than this.
_DIGITS = 4300


class Scanner:
    """A cursor over one line. Each method reads one thing, or fails with its position."""

    def __init__(
        self, text: str, line: int, operands: int = 0, parameters: Container[str] = ()
    ) -> None:
        self._text, self._line, self._parameters = text, line, parameters
        self.position = 0
        #: How many qubits the text has named so far.
        self.operands_read = operands
        self._advance(0)

    @property
    def at_end(self) -> bool:
        return self.position == len(self._text)

    def count_operands(self, count: int) -> None:
        """A few bytes can name thousands of qubits, so the text's length bounds nothing."""
        self.operands_read += max(count, 1)
        limits.check("qubit operands in one program", self.operands_read, 2 * limits.GATES)

    def fail(self, cause: str, position: int | None = None) -> NoReturn:
        column = (self.position if position is None else position) + 1
        raise ParseError(cause, self._line, column) from None

    def fail_expecting(self, wanted: str) -> NoReturn:
        ahead = self._text[self.position : self.position + 24].split()
        self.fail(f"expected {wanted}, found {repr(ahead[0]) if ahead else 'the end of the line'}")

    def sees(self, symbol: str) -> bool:
        return self._text[self.position : self.position + len(symbol)].lower() == symbol

    def sees_register(self) -> bool:
        return bool(_REGISTER_START.match(self._text, self.position))

    def accept(self, symbol: str) -> bool:
        if seen := self.sees(symbol):
            self._advance(self.position + len(symbol))
        return seen

    def expect(self, symbol: str) -> None:
        if not self.accept(symbol):
            self.fail_expecting(repr(symbol))

    def words(self, wanted: str) -> str:
        """One word, or several joined by commas."""
        found = [self.word(wanted)]
        while self.accept(","):
            found.append(self.word(wanted))
        return ",".join(found)

    def word(self, wanted: str) -> str:
        return self._take(_WORD, wanted)

    def integer(self) -> int:
        sign = self.sign()
        start = self.position
        text = self._take(_INTEGER, "an integer").lower()
        if text.startswith("2^"):
            limits.check("bits in a number", int(text[2:]), limits.NUMBER_BITS)
            return sign << int(text[2:])
        if text.startswith("0x"):
            limits.check("bits in a number", 4 * len(text[2:]), limits.NUMBER_BITS)
            return sign * int(text, 16)
        if len(text) > _DIGITS:
            self.fail(f"write a number of over {_DIGITS} digits in hexadecimal", start)
        return sign * int(text)

    def integers(self) -> list[int]:
        """One integer, or several with commas between them."""
        found = [self.integer()]
        while self.accept(","):
            found.append(self.integer())
            limits.check("values in a table", len(found), 1 << limits.TABLE_QUBITS)
        return found

    def rational(self) -> Fraction:
        sign = self.sign()
        if not _INTEGER.match(self._text, self.position):
            text = self._take(_FLOAT, "an angle in turns, such as 1/8")
            limits.check("digits in a number", len(text), _DIGITS)
            return sign * Fraction(text)
        numerator = sign * self.integer()
        if not self.accept("/"):
            return Fraction(numerator)
        start = self.position
        return Fraction(numerator, self.integer() or self.fail("division by zero", start))

    def name(self) -> str:
        """A parameter's name, which is an identifier or a JSON string."""
        start = self.position
        text = self._take(_NAME, "a parameter's name")
        try:
            return str(json.loads(text)) if text[0] == '"' else text
        except ValueError:
            self.fail("a name in quotes must be a JSON string", start)

    def angle(self) -> Angle:
        """A number, or a sum such as `1/2*t - u + 1/4`."""
        total = self._summand()
        while self._parameters and (self.sees("+") or self.sees("-")):
            total += self._summand()
        return total

    def coefficient(self) -> Angle:
        """An angle that is a factor, so a sum is in brackets."""
        sign = self.sign()
        if not (self._parameters and self.accept("(")):
            return sign * self._summand()
        total = self.angle()
        self.expect(")")
        return sign * total

    def _summand(self) -> Angle:
        """Such as `1/4`, `t`, `3/2*t` or `3*t/2`."""
        if not self._parameters:
            return self.rational()
        value: Angle = Fraction(self.sign())
        if (parameter := self._parameter()) is None:
            value *= self.rational()
            end = self.position
            if not self.accept("*") or (parameter := self._parameter()) is None:
                self.position = end
                return value
        return value * parameter / (self.integer() if self.accept("/") else 1)

    def _parameter(self) -> Parameter | None:
        start = self.position
        if self.sees_register() or not _NAME.match(self._text, start):
            return None
        if (name := self.name()) not in self._parameters:
            self.fail(f"{name!r:.60} is not among the declared parameters", start)
        return Parameter(name)

    def real(self) -> float:
        return float(self._take(_FLOAT, "a number"))

    def complexes(self) -> list[complex]:
        """Numbers up to a semicolon or the end of the line, with or without commas."""
        values: list[complex] = []
        while not (self.at_end or self.sees(";")):
            text = self._take(_COMPLEX, "a number such as 0.5 or 1-2j")
            values.append(complex(text.lower().replace("i", "j")))
            limits.check("values in a table", len(values), 1 << limits.TABLE_QUBITS)
            self.accept(",")
        return values

    def qubit(self, width: int) -> int:
        # Gates are nearly all of a long file, so the usual spelling gets a short cut.
        usual = _ONE_QUBIT.match(self._text, self.position)
        if usual and int(usual[1]) < width:
            self._advance(usual.end())
            return int(usual[1])
        start = self.position
        qubit, *others = self.qubits(width)
        return self.fail("expected a single qubit", start) if others else qubit

    def operands(self, count: int, width: int) -> list[int]:
        """A gate's qubits, with or without commas."""
        found = []
        for _ in range(count):
            found.append(self.qubit(width))
            self.accept(",")
        return found

    def bits(self, name: str = "m") -> tuple[int, ...]:
        self.expect(name)
        self.expect("[")
        return () if self.accept("]") else tuple(self._runs(limits.BITS, "bit"))

    def qubits(self, width: int) -> tuple[int, ...]:
        if self.sees("s"):
            self.fail("only a phase can read a register as signed")
        return self.register(width).qubits

    def register(self, width: int) -> Register:
        signed = self._take(_REGISTER_START, "qubits such as q[0] or q[0..3]")[0] in "sS"
        return Register(self._runs(width, "qubit"), signed)

    def _runs(self, width: int, noun: str) -> list[int]:
        """Indices and ranges of them, up to the closing bracket."""
        indices: list[int] = []
        while not indices or self.accept(","):
            first = self._index(width, noun)
            last = self._index(width, noun) if self.accept("..") else first
            limits.check(f"{noun}s", len(indices) + abs(last - first) + 1, limits.QUBITS)
            step = 1 if last >= first else -1
            indices += range(first, last + step, step)
        self.expect("]")
        return indices

    def _index(self, width: int, noun: str) -> int:
        start = self.position
        index = int(self._take(_INDEX, f"a {noun}'s index"))
        if index >= width:
            self.fail(f"{noun} {index} is outside a program of {width} {noun}(s)", start)
        return index

    def sign(self) -> int:
        sign = 1
        while (negative := self.accept("-")) or self.accept("+"):
            sign = -sign if negative else sign
        return sign

    def _take(self, pattern: re.Pattern[str], wanted: str) -> str:
        found = pattern.match(self._text, self.position) or self.fail_expecting(wanted)
        self._advance(found.end())
        return found[0]

    def _advance(self, position: int) -> None:
        space = _SPACE.match(self._text, position)
        self.position = space.end() if space else position
