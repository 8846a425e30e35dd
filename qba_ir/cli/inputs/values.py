"""Reading the values that `--set` gives to parameters."""

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction

from qba_ir.cli.inputs.text import quoted
from qba_ir.errors import ParseError, QbaError
from qba_ir.ir.scanner import Scanner


def parse_values(settings: Iterable[str]) -> dict[str, Fraction]:
    values: dict[str, Fraction] = {}
    for name, value in map(_setting, settings):
        if name in values:
            raise QbaError(f"--set gives {quoted(name)} twice")
        values[name] = value
    return values


def _setting(text: str) -> tuple[str, Fraction]:
    name, _, number = text.rpartition("=")
    with suppress(ParseError):
        scanner = Scanner(number, 1)
        value = scanner.rational()
        if name and scanner.at_end:
            return name, value
    raise QbaError(f"--set takes a name and a number, such as t=0.3 or t=1/3, not {quoted(text)}")
