"""Cutting lines of text or CSV into cells, with the separator that the file shows."""

import csv
import re
from collections.abc import Sequence
from itertools import dropwhile, pairwise
from typing import NamedTuple

from qba_ir.cli.inputs.cells import Cell, is_number
from qba_ir.errors import QbaError

# A spreadsheet's #N/A or #DIV/0! is a bad value, not a comment.
COMMENT = re.compile(r"(?:^|(?<=\s))#(?![A-Z/0]+[!?]|N/A|#).*")
_STARTS_WITH_NUMBER = re.compile(r"""[\s"'(,;]*[+-]?[.,]?\d""")
_SERIES_FOOTER = re.compile(r"(.*, )?dtype: \w+")
_MATLAB_BLOCK = re.compile(r"\s*Columns? \d+( (through|and) \d+)?:?\s*")
_R_POSITION = re.compile(r"^ *\[\d+\] ")
_R_MARGIN = re.compile(r"\[(?:,(\d+)|(\d+),)\]")
_R_VALUES_IN_A_LINE = 5
# Above numbers, these change what the numbers mean.
_NOT_A_TITLE = {
    re.compile(r"\s*[\d.]+e[+-]\d+ \*\s*"): "scales a rounded display; save it with writematrix",
    re.compile(r"#base, limit, increment"): "starts a range; save it with csvwrite",
}
_DECLARED_SEPARATOR = re.compile(r'"?sep=([^"])"?', re.IGNORECASE)
_RULE = re.compile(r"[-|:= ]{3,}")
_QUOTED = re.compile(r'"[^"]*"')


class Row(NamedTuple):
    place: str
    texts: list[str]

    def text(self, column: int) -> str:
        return self.texts[column] if column < len(self.texts) else ""

    def cell(self, column: int) -> Cell:
        place = f"{self.place}, column {column + 1}" if column or self.texts[1:] else self.place
        return Cell(self.text(column), place)


def split_rows(lines: Sequence[str], is_grid: bool) -> tuple[list[Row], str]:
    """The rows that are not blank, without empty cells at their ends, and the separator."""
    numbered = _without_console_marks(_without_comments(lines))
    declared = numbered and _DECLARED_SEPARATOR.fullmatch(numbered[0][1].strip(" "))
    separator = declared[1] if declared else _separator(numbered, is_grid)
    rows = []
    for number, line in numbered:
        try:
            texts = split_line(line, separator)
        except csv.Error as error:
            raise QbaError(f"line {number}: {error}") from None
        if texts:
            rows.append(Row(f"line {number}", texts))
    if len(rows) > 1 and len(rows[0].texts) + 1 == len(rows[1].texts):
        # R and pandas leave the column of row names out of a header, which they quote or indent.
        top, second = numbered[0][1], numbered[1][1]
        is_quoted = top[0] == second[0] == '"' != second[-1]
        if is_quoted or top[0] == separator == " " != second[0]:
            rows[0].texts.insert(0, "")
    return rows, separator


def unwrapped(rows: list[Row], size: int) -> list[Row]:
    """The single row that R's `write` broke into lines of five, if that is what these are."""
    texts = [text for row in rows for text in row.texts]
    is_wrapped = len(rows) > 1 and all(len(row.texts) == _R_VALUES_IN_A_LINE for row in rows[:-1])
    if is_wrapped and len(texts) == size and all(map(is_number, texts)):
        return [Row(f"from {rows[0].place}", texts)]
    return rows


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
        line = COMMENT.sub("", line) if started else re.sub(r"^\s*#\s*", "#", line)
        if line.strip() and (started or not _RULE.fullmatch(line)):
            kept.append((number, line))
        for pattern, cause in _NOT_A_TITLE.items():
            if pattern.fullmatch(line):
                Cell(line.strip(), f"line {number}").fail(cause)
    return kept


def _without_console_marks(numbered: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """The table in what pandas prints for a Series, or R or MATLAB for a vector or a matrix."""
    if headings := [i for i, (_, line) in enumerate(numbered) if _MATLAB_BLOCK.fullmatch(line)]:
        blocks = [numbered[start + 1 : end] for start, end in pairwise([*headings, len(numbered)])]
        if len(set(map(len, blocks))) == 1:
            rows = zip(*blocks, strict=True)
            joined = [(row[0][0], " ".join(line for _, line in row)) for row in rows]
            return numbered[: headings[0]] + joined
    if numbered and _SERIES_FOOTER.fullmatch(numbered[-1][1].strip()):
        return [(0, "index value"), *(pair for pair in numbered[:-1] if " " in pair[1].strip())]
    vector = list(dropwhile(lambda pair: not _R_POSITION.match(pair[1]), numbered))
    if vector and all(_R_POSITION.match(line) for _, line in vector):
        return [(vector[0][0], " ".join(_R_POSITION.sub("", line) for _, line in vector))]
    if numbered and _R_MARGIN.match(numbered[-1][1].lstrip()):
        return [(number, _R_MARGIN.sub(r"V\1\2", line)) for number, line in numbered]
    return numbered


def _separator(numbered: Sequence[tuple[int, str]], is_grid: bool) -> str:
    # A quoted cell stands in as a number that no comma beside it can be a part of.
    unquoted = [(number, _QUOTED.sub("0.0", line).strip()) for number, line in numbered]
    data = [(number, line) for number, line in unquoted if _STARTS_WITH_NUMBER.match(line)]
    last = next((line for _, line in reversed(unquoted) if line.strip(",;")), "")
    for separator in ";\t|":
        if separator in last and f",{separator}" not in last:
            return separator
    above = [line for number, line in unquoted if data and number < data[0][0]]
    if "," not in last and not any("," in line for _, line in data):
        # A header such as time,value may stand over a column whose values are missing.
        has_names = above and re.fullmatch(r"\w+(,\w+)+", above[-1]) and " " not in last
        return "," if has_names else " "
    if not data or (above and "," in above[-1]):
        return ","
    return " " if _commas_are_in_numbers(data, is_grid) else ","


def _commas_are_in_numbers(data: Sequence[tuple[int, str]], is_grid: bool) -> bool:
    """Whether 1,5 is one and a half, or two values."""
    if not all(is_number(word) for _, line in data for word in split_line(line, " ")):
        return False
    if (is_spaced := any(" " in line for _, line in data)) or len(data) == 1:
        return is_spaced
    if any("," not in line or re.search(r",0\d", line) for _, line in data):
        return True
    for number, line in data:
        if not (is_grid or line.endswith(",0")):
            Cell(line, f"line {number}").fail(
                "could be one number, or a real and an imaginary part; write decimal points, "
                "or put the header real,imag above two columns"
            )
    return not is_grid
