"""Finding the vector in a table: one row, one column, or real and imaginary columns."""

import re
from collections.abc import Sequence

from qba_ir.cli.inputs.cells import Cell, check_count, is_number, to_numbers
from qba_ir.cli.inputs.delimited import Row, split_rows
from qba_ir.cli.inputs.text import quoted
from qba_ir.errors import QbaError

REAL_NAME = re.compile(r"(?<![a-z])(re(?![a-z])|real|r[ée]el)", re.IGNORECASE)
IMAGINARY_NAME = re.compile(r"(?<![a-z])(im(?![a-z])|imag)", re.IGNORECASE)
_INDEX_NAME = re.compile(
    r"#?([ijknt]?|id|idx|index|no\.?|row|sample|step|time|date|day|week|month|year)( ?[(\[].*)?",
    re.IGNORECASE,
)
# A word, a date or a time, as opposed to a damaged number.
_LABEL = re.compile(r"[^\W\d]|\d+[-/.]\w+[-/.]\d|\d+:\d\d|\d{4}-\d\d|$")
_MAX_COLUMNS = 100
_SAMPLED_ROWS = 99
_NAME_THE_COLUMNS = "keep one column, or put the header real,imag above the two parts"


def read_table(lines: Sequence[str], size: int) -> list[complex]:
    """The values in a table, which should have `size` of them."""
    rows, separator = split_rows(lines)
    mark = "," if separator == ";" else "."
    if (width := max((len(row.texts) for row in rows), default=0)) > size + _MAX_COLUMNS:
        check_count(width, size)
    above, data = _split_heading(rows, size)
    header = _header(above, data)
    if len(data) == 1 and not (header and any(map(IMAGINARY_NAME.search, header.texts))):
        return to_numbers(_cells_of_row(data[0], size), mark)
    columns = _value_columns(header, data)
    hint = ""
    if above and len(data) < size:
        last = above[-1]
        hint = f"; line {last.line}, {quoted(separator.join(last.texts))}, was read as a heading"
    check_count(len(data), size, hint)
    values = to_numbers([row.cell(column) for row in data for column in columns], mark)
    if len(columns) == 1:
        return values
    for index, value in enumerate(values):
        if value.imag:
            data[index // 2].cell(columns[index % 2]).fail(
                "is complex, but two columns are a real and an imaginary part; keep one column"
            )
    return [real + 1j * imag for real, imag in zip(values[::2], values[1::2], strict=True)]


def _split_heading(rows: list[Row], size: int) -> tuple[list[Row], list[Row]]:
    """The titles and headers, and the rows of data below them."""
    if not any(is_number(text) for row in rows for text in row.texts):
        if rows:
            rows[-1].cell(0).fail("is not a number, and no line holds one")
        raise QbaError("it holds no numbers")
    tail = [row for row in rows[-size:][-_SAMPLED_ROWS:] if _shape(row)[0]] or rows
    usual = _shape(sorted(tail, key=lambda row: len(_shape(row)[0]))[len(tail) // 2])
    start = next(
        index
        for index, row in enumerate(rows)
        if _shape(row) == usual or all(map(_is_plain_number, row.texts))
    )
    # While rows are lacking, one above with a number in it is damaged data, not a heading.
    while start and len(rows) - start < size and _shape(rows[start - 1])[0] & usual[0]:
        start -= 1
    return rows[:start], rows[start:]


def _shape(row: Row) -> tuple[set[int], int]:
    """The columns that hold numbers, and how many columns there are."""
    numeric = {column for column, text in enumerate(row.texts) if is_number(text)}
    return numeric, len(row.texts)


def _is_plain_number(text: str) -> bool:
    """A lone i or j is a number in a row of data, but it does not start the data."""
    return is_number(text) and not text.isalpha()


def _header(above: list[Row], data: list[Row]) -> Row | None:
    """The row that names the columns. A title is narrower, and units may stand below it."""
    width = len(data[0].texts)
    fitting = [row for row in above if len(row.texts) >= width]
    named = [row for row in fitting if _column_named(row, IMAGINARY_NAME) is not None]
    exact = [row for row in fitting if len(row.texts) == width]
    return next(reversed(named or exact), None)


def _column_named(header: Row, name: re.Pattern[str]) -> int | None:
    """The one column with this name. A title that mentions both parts names neither."""
    found = [column for column, text in enumerate(header.texts) if name.search(text)]
    if len(found) != 1:
        return None
    text = header.text(found[0])
    return None if REAL_NAME.search(text) and IMAGINARY_NAME.search(text) else found[0]


def _cells_of_row(row: Row, size: int) -> list[Cell]:
    """The cells of a single row, past an indent or a label that the size leaves over."""
    first = max(len(row.texts) - size, 0)
    if first and (any(row.texts[: first - 1]) or not _holds_labels([row], first - 1)):
        first = 0
    return [row.cell(column) for column in range(first, len(row.texts))]


def _value_columns(header: Row | None, data: list[Row]) -> list[int]:
    """One column of values, or the real and then the imaginary column."""
    width = max(len(row.texts) for row in data)
    if width > _MAX_COLUMNS:
        raise QbaError(f"it has {len(data)} rows of up to {width} values; {_NAME_THE_COLUMNS}")
    columns = [column for column in range(width) if not _holds_labels(data, column)]
    if header is None:
        return _unnamed_columns(data, columns)
    real, imaginary = (_column_named(header, name) for name in (REAL_NAME, IMAGINARY_NAME))
    if real is not None and imaginary is not None:
        return [real, imaginary]
    if len(columns) > 1:
        columns = [column for column in columns if not _INDEX_NAME.fullmatch(header.text(column))]
    if imaginary is None and len(columns) == 1:
        return columns
    others = [column for column in columns if column != imaginary]
    if imaginary is not None and len(others) == 1:
        return [*others, imaginary]
    return Cell(", ".join(header.texts), f"line {header.line}").fail(
        f"does not say which columns hold the values; {_NAME_THE_COLUMNS}"
    )


def _unnamed_columns(data: list[Row], columns: list[int]) -> list[int]:
    counts = len(columns) > 1 and _counts_rows(data, columns[0])
    if counts and len(columns) == 3:
        return columns[1:]
    if len(columns) > 2:
        raise QbaError(f"it has {len(data)} rows of {len(columns)} values; {_NAME_THE_COLUMNS}")
    if counts and any(row.text(columns[1]).strip("0.,") for row in data):
        data[0].cell(columns[0]).fail(
            "starts a column that could be row numbers or real parts; "
            "put the header index,value or real,imag above the columns"
        )
    return columns


def _holds_labels(data: list[Row], column: int) -> bool:
    texts = (row.text(column) for row in data)
    return all(_LABEL.match(text) and not is_number(text) for text in texts)


def _counts_rows(data: list[Row], column: int) -> bool:
    return len(data) > 2 and any(
        all(row.text(column) == str(number) for number, row in enumerate(data, start))
        for start in (0, 1)
    )
