"""Reading the input from a list, a file or standard input."""

import math
import os
import re
from contextlib import closing
from itertools import chain

from qba_ir.cli.inputs.binary import ZIP_MAGIC, binary_reader
from qba_ir.cli.inputs.delimited import split_rows, unwrapped
from qba_ir.cli.inputs.lists import is_bracketed, read_list
from qba_ir.cli.inputs.selection import Array, Request
from qba_ir.cli.inputs.tables import read_table
from qba_ir.cli.inputs.text import (
    STANDARD_INPUT,
    errors_named,
    in_plain_characters,
    read_chunks,
    read_lines,
    without_comments,
)
from qba_ir.errors import QbaError
from qba_ir.ir.operations import ComplexArray
from qba_ir.reference.states import normalized

# A file may be this much longer than its values need, for titles, padding and other columns.
_SPARE_TEXT_BYTES, _SPARE_BYTES, _BYTES_PER_VALUE = 1 << 20, 1 << 25, 256
_SPARE_LINES, _LINES_PER_VALUE = 20_000, 5
_FILE_NAME = re.compile(r"\.[a-z]{2,}$|^(?=.*[/\\])[^,;]*$|^[a-z_][\w-]+$", re.IGNORECASE)


def read_vector(source: str, request: Request) -> ComplexArray:
    """The amplitudes in a list, a file or standard input ("-"), with the shape asked and norm 1."""
    is_file = source == STANDARD_INPUT or os.path.exists(source) or _FILE_NAME.search(source)
    with errors_named(source if is_file else "--input"):
        if is_file:
            values = _read_file(source, request)
        else:
            _check_no_sheet(request)
            values = read_list(in_plain_characters(source), request)
        return normalized(values.ravel(), request.size).reshape(request.shape)


def read_text(lines: list[str], request: Request) -> Array:
    if is_bracketed(text := without_comments(lines)):
        return read_list(text, request)
    rows, separator = split_rows(lines, is_grid=math.prod(request.shape[1:]) > 1)
    if separator == " " and len(request.shape) == 1 and not request.columns:
        rows = unwrapped(rows, request.size)
    return read_table(rows, request, separator)


def _read_file(source: str, request: Request) -> Array:
    needed = _BYTES_PER_VALUE * request.size
    advice = f"the program takes only {request.size:,} value(s)"
    with closing(read_chunks(source, _SPARE_BYTES + needed, advice)) as chunks:
        head = next(chunks)
        if not head.startswith(ZIP_MAGIC):
            _check_no_sheet(request)
        if read := binary_reader(head):
            return read(b"".join([head, *chunks]), request, _SPARE_BYTES + needed)
        max_lines = _SPARE_LINES + _LINES_PER_VALUE * request.size
        lines = read_lines(chain([head], chunks), _SPARE_TEXT_BYTES + needed, max_lines, advice)
    return read_text(lines, request)


def _check_no_sheet(request: Request) -> None:
    if request.sheet is not None:
        raise QbaError("--sheet applies to an .xlsx workbook")
