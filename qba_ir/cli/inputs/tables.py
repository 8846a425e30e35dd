"""Finding the header and the data among rows of text, from a CSV file or a workbook."""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from qba_ir.cli.inputs.cells import Notation, is_number, is_numeral
from qba_ir.cli.inputs.delimited import Row
from qba_ir.cli.inputs.selection import (
    IMAGINARY_NAME,
    INDEX_NAME,
    MAX_COLUMNS,
    Array,
    Column,
    Request,
    bare_name,
    find,
    from_columns,
)
from qba_ir.cli.inputs.text import quoted
from qba_ir.cli.output import note
from qba_ir.errors import QbaError

_DATE = re.compile(r"\d+[-/.]\w+[-/.]\d|\d+:\d\d|\d{4}(-\d\d|Q\d)|\d+ days|\d+-[A-Za-z]{3}")
# A word, a date or a time, as opposed to a damaged number.
_LABEL = re.compile(rf"[^\W\d]|{_DATE.pattern}|$")
_COMMENT = re.compile(r"#[a-z]+\b(?![/!?])", re.IGNORECASE)
_SUMMARY = re.compile(r"(grand )?(total|sum|mean|average):?", re.IGNORECASE)
_UNIT = re.compile(r"-?|\[.*\]|\(.*\)")
_INTEGER = re.compile(r"-?\d+")
_SAMPLED_ROWS = 99


def read_table(rows: list[Row], request: Request, separator: str = ",") -> Array:
    """The values in a column, a pair of columns, a single row or a grid."""
    if (width := max((len(row.texts) for row in rows), default=0)) > request.size + MAX_COLUMNS:
        request.refuse([width])
    above, data = _split_heading(rows, request)
    header = _header(above, data, request, is_spaced=separator == " ")
    notation = Notation((text for row in data for text in row.texts), separator)
    if _SUMMARY.fullmatch(label := next(filter(None, data[-1].texts))) and len(data) > 1:
        raise QbaError(f"{data[-1].place}: {quoted(label)} seems to sum up the others; delete it")

    def read(column: int) -> Array:
        return notation.read([row.cell(column) for row in data])

    columns = [
        Column(header and header.text(column), partial(read, column), _holds_values(data, column))
        for column in range(max(len(row.texts) for row in [*data, header or data[0]]))
    ]
    has_parts = header and any(map(IMAGINARY_NAME.search, header.texts))
    is_row = len(data) == 1 and not (request.columns or has_parts or (header and request.size == 1))
    hint = ""
    if above and len(data) < request.shape[0] and (len(request.shape) > 1 or not is_row):
        hint = f"; {above[-1].place}, {quoted(','.join(above[-1].texts))}, was read as a heading"
    elif _has_default_names(data[0]) and len(data) == request.shape[0] + 1:
        hint = f"; if {data[0].place} is the header that pandas writes, delete it or pass --column"
    if is_row or len(request.shape) > 1:
        chosen = [find(columns, key) for key in request.columns] or _past_labels(columns, request)
        if not request.is_met_by(shape := [len(data), len(chosen)]):
            request.refuse([length for length in shape if length != 1] or [1], hint)
        return np.stack([column.read() for column in chosen], axis=-1).reshape(request.shape)
    if len(data) != request.size:
        if len(columns) == request.size > 2:
            hint += "; keep one row, or transpose the table"
        request.refuse([len(data)], hint)
    return from_columns(columns, request)


def _split_heading(rows: list[Row], request: Request) -> tuple[list[Row], list[Row]]:
    """The titles and headers, and the rows of data below them."""
    if not any(is_number(text) for row in rows for text in row.texts):
        if rows:
            rows[-1].cell(0).fail("is not a number, and no line holds one")
        raise QbaError("it holds no numbers")
    tail = [row for row in rows[-request.shape[0] :][-_SAMPLED_ROWS:] if _shape(row)[0]] or rows
    usual = _shape(sorted(tail, key=lambda row: len(_shape(row)[0]))[len(tail) // 2])
    fits = (_shape(row) == usual or all(map(is_numeral, row.texts)) for row in rows)
    start = next(index for index, is_data in enumerate(fits) if is_data)
    while start and _is_damaged_data(rows[:start], rows[start:], request):
        start -= 1
    below = rows[start + 1 :]
    if below and not _has_header(rows, start) and _is_numbered_header(rows[start], below, request):
        start += 1
    return rows[:start], rows[start:]


def _is_damaged_data(above: list[Row], data: list[Row], request: Request) -> bool:
    """Whether the last row `above` belongs to the data, as its date or its numbers show."""
    numbers, usual = _shape(above[-1])[0], _shape(data[0])[0]
    if _DATE.match(above[-1].text(0)) and _DATE.match(data[0].text(0)):
        return True
    if numbers & usual and _has_header([*above, data[0]], len(above) - 1):
        return True
    return numbers == usual and len(data) < request.shape[0]


def _has_header(rows: list[Row], index: int) -> bool:
    """Whether this row stands right under a name for each of the table's several columns."""
    names = rows[index - 1].texts if index else []
    return len(names) == len(rows[-1].texts) > 1 and not any(map(is_numeral, names))


def _shape(row: Row) -> tuple[set[int], int]:
    """The columns that hold numbers, and how many columns there are."""
    if _COMMENT.match(row.texts[0]):
        return set(), len(row.texts)
    return {column for column, text in enumerate(row.texts) if is_number(text)}, len(row.texts)


def _is_numbered_header(first: Row, below: Sequence[Row], request: Request) -> bool:
    """Whether a row of numbers names the columns, as in pandas, whose names are 0, 1, ..."""
    left = min(next(c for c, text in enumerate(row.texts) if text) for row in below[:_SAMPLED_ROWS])
    corner, labels = first.text(left), [row.text(left) for row in below]
    if not corner and all(labels):
        return True
    if corner[:1].isalpha() and not is_number(corner) and all(t[:1].isdigit() for t in labels):
        return True
    if not _has_default_names(first):
        return False
    is_spare = len(below) == request.shape[0] or len(below) == 1 < request.shape[0] - 1
    if request.columns:
        return is_spare
    values = [row.text(column) for row in below for column in _shape(first)[0]]
    are_decimals = all(re.search(r"\d\.|j\)", value) for value in values)
    is_needed = len(below) + 1 == request.shape[0]
    if not (are_decimals or (is_needed and all(map(_INTEGER.fullmatch, values)))):
        return False
    # Whoever writes 4.0 writes 0.0 too, so above it a bare 0 is no value.
    if any(value.endswith(".0") for value in values):
        if is_needed:
            first.cell(min(_shape(first)[0])).fail(
                "could be a value, or the header that pandas writes; if it is a value, write 0.0"
            )
        return True
    reading = "the header that pandas writes" if is_spare else "data, not as a header from pandas"
    note(f"{first.place} of the input was read as {reading}")
    return is_spare


def _has_default_names(row: Row) -> bool:
    numbers = [text for text in row.texts if is_number(text)]
    return bool(numbers) and numbers == [str(name) for name in range(len(numbers))]


def _header(above: list[Row], data: list[Row], request: Request, is_spaced: bool) -> Row | None:
    """The row that names the columns. A title is narrower, and units may stand below it."""
    width, keys = len(data[0].texts), set(map(bare_name, request.columns))
    rows = []
    for place, texts in above:
        names = [text for text in texts if not _UNIT.fullmatch(text)]
        # Between spaces, "time (s)" is one name, and any other spare word shifts those after it.
        texts = names if is_spaced and len(names) == width else texts
        if names and (len(texts) == width or (len(texts) > width and not (is_spaced and keys))):
            rows.append(Row(place, texts))

    def places(row: Row) -> list[int]:
        """Where the row has the names that choose the columns."""
        names = list(map(bare_name, row.texts))
        parts = [c for c, name in enumerate(names[: 2 * width]) if IMAGINARY_NAME.search(name)]
        return [names.index(key) for key in keys if key in names] if keys else parts[:1]

    named = [row for row in rows if len(places(row)) == (len(keys) or 1)]
    for rival in named:
        if len(rival.texts) == width and places(rival) != places(named[-1]):
            doubt = f"{rival.place} or {named[-1].place} could be the header"
            raise QbaError(f"{doubt}; delete the other, or give --column a number, from 1")
    exact = [row for row in rows if len(row.texts) == width]
    indexed = [row for row in rows if INDEX_NAME.fullmatch(row.text(0))]
    return next(reversed(named or exact or indexed), None)


def _past_labels(columns: list[Column], request: Request) -> list[Column]:
    """The columns of a grid or a single row, without those that label its rows."""
    for start, (name, _, numeric) in enumerate(columns):
        is_spare = len(columns) - start > request.shape[-1]
        if numeric and name != "" and not (is_spare and name and INDEX_NAME.fullmatch(name)):
            values = [column for column in columns[start:] if column.numeric]
            return values if len(values) == request.shape[-1] else columns[start:]
    return columns


def _holds_values(data: list[Row], column: int) -> bool:
    texts = (row.text(column) for row in data)
    return any(is_number(text) or not _LABEL.match(text) for text in texts)
