"""Cutting lines of text or CSV into cells, with the separator that the file shows."""

import csv
import re
from collections.abc import Sequence
from typing import NamedTuple

from qba_ir.cli.inputs.cells import Cell, is_number
from qba_ir.errors import QbaError

# A spreadsheet's #N/A or #DIV/0! is a bad value, not a comment.
_COMMENT = re.compile(r"(?:^|(?<=\s))#(?![A-Z/0]+[!?]|N/A|#).*")
_STARTS_WITH_NUMBER = re.compile(r"""[\s"'(,;]*[+-]?[.,]?\d""")
_DECLARED_SEPARATOR = re.compile(r'"?sep=([^"])"?', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')


class Row(NamedTuple):
    line: int
    texts: list[str]

    def text(self, column: int) -> str:
        return self.texts[column] if column < len(self.texts) else ""

    def cell(self, column: int) -> Cell:
        place = f"line {self.line}"
        several = column or len(self.texts) > 1
        return Cell(self.text(column), f"{place}, column {column + 1}" if several else place)


def split_rows(lines: Sequence[str]) -> tuple[list[Row], str]:
    """The rows that are not blank, without empty cells at their ends, and the separator."""
    numbered = _without_comments(lines)
    declared = numbered and _DECLARED_SEPARATOR.fullmatch(numbered[0][1].strip(" "))
    separator = declared[1] if declared else _separator(numbered)
    rows = []
    for number, line in numbered:
        try:
            texts = split_line(line, separator)
        except csv.Error as error:
            raise QbaError(f"line {number}: {error}") from None
        if texts:
            rows.append(Row(number, texts))
    return rows, separator


def split_line(line: str, separator: str) -> list[str]:
    if separator == " ":
        # The spaces in "1 + 2i" and "( 1+2j)" separate nothing.
        line = re.sub(r"[ \t]+", " ", line).strip()
        line = re.sub(r" ?([+-]) |(\() | (\))", r"\1\2\3", line)
    if '"' in line:
        parts = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        parts = line.split(separator)
    texts = [part.strip().strip("'") for part in parts]
    while texts and not texts[-1]:
        texts.pop()
    return texts


def _without_comments(lines: Sequence[str]) -> list[tuple[int, str]]:
    """Numbered lines. A comment above the numbers stays, as numpy writes its header in one."""
    kept, started = [], False
    for number, line in enumerate(lines, start=1):
        started = started or bool(_STARTS_WITH_NUMBER.match(line))
        line = _COMMENT.sub("", line) if started else re.sub(r"^\s*#\s*", "#", line)
        if line.strip():
            kept.append((number, line))
    return kept


def _separator(numbered: Sequence[tuple[int, str]]) -> str:
    # A quoted cell stands in as a number that no comma beside it can be a part of.
    unquoted = [(number, _QUOTED.sub("0.0", line).strip()) for number, line in numbered]
    data = [(number, line) for number, line in unquoted if _STARTS_WITH_NUMBER.match(line)]
    last = next((line for _, line in reversed(unquoted) if line.strip(",;")), "")
    for separator in ";\t":
        if separator in last and f",{separator}" not in last:
            return separator
    if "," not in last and not any("," in line for _, line in data):
        return " "
    above = [line for number, line in unquoted if data and number < data[0][0]]
    if not data or (above and "," in above[-1]):
        return ","
    return " " if _commas_are_in_numbers(data) else ","


def _commas_are_in_numbers(data: Sequence[tuple[int, str]]) -> bool:
    """Whether 1,5 is one and a half, or two values."""
    if not all(is_number(word) for _, line in data for word in split_line(line, " ")):
        return False
    if any(" " in line for _, line in data):
        return True
    if len(data) == 1:
        return False
    if any("," not in line or re.search(r",0\d", line) for _, line in data):
        return True
    for number, line in data:
        if not line.endswith(",0"):
            Cell(line, f"line {number}").fail(
                "could be one number, or a real and an imaginary part; write decimal points, "
                "or put the header real,imag above two columns"
            )
    return True
