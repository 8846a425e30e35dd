"""Reading the input vector from a list, a file or standard input."""

import io
import math
import os
import re
from collections.abc import Iterator
from contextlib import closing
from itertools import chain
from tokenize import TokenError

import numpy as np
from numpy.lib import format as npy
from numpy.typing import ArrayLike

from qba_ir.cli.inputs.lists import is_bracketed, read_list
from qba_ir.cli.inputs.tables import read_table
from qba_ir.cli.inputs.text import (
    STANDARD_INPUT,
    decode_lines,
    errors_named,
    in_plain_characters,
    read_chunks,
)
from qba_ir.errors import QbaError
from qba_ir.ir.operations import ComplexArray
from qba_ir.reference.states import normalized

# A file may be this much longer than its values need, for titles, padding and other columns.
_SPARE_BYTES, _BYTES_PER_VALUE = 1 << 20, 256
_SPARE_LINES, _LINES_PER_VALUE = 20_000, 5
_FILE_NAME = re.compile(r"\.[a-z]{2,}$|^(?=.*[/\\])[^,;]*$|^[a-z_][\w-]+$", re.IGNORECASE)


def read_vector(source: str, size: int) -> ComplexArray:
    """The unit vector of `size` amplitudes in a list, a file, or standard input ("-")."""
    if source != STANDARD_INPUT and not os.path.exists(source) and not _FILE_NAME.search(source):
        with errors_named("--input"):
            return normalized(read_list(in_plain_characters(source), size), size)
    max_bytes = _SPARE_BYTES + _BYTES_PER_VALUE * size
    advice = f"the program takes only {size:,} value(s)"
    with errors_named(source), closing(read_chunks(source, max_bytes, advice)) as chunks:
        head = next(chunks)
        if head.startswith(npy.MAGIC_PREFIX):
            return normalized(_read_npy(b"".join([head, *chunks]), size), size)
        lines = decode_lines(chain([head], chunks), lambda start: max_bytes)
        return normalized(_read_text(lines, size), size)


def _read_text(stream: Iterator[str], size: int) -> list[complex]:
    lines: list[str] = []
    limit = _SPARE_LINES + _LINES_PER_VALUE * size
    for line in stream:
        lines.append(line)
        if len(lines) > limit:
            raise QbaError(f"it has over {limit:,} lines, but the program's size is {size}")
    text = "\n".join("" if line.lstrip().startswith(("#", "//")) else line for line in lines)
    return read_list(text, size) if is_bracketed(text.strip()) else read_table(lines, size)


def _read_npy(data: bytes, size: int) -> ArrayLike:
    """An array of numbers. The header is checked first, so nothing is unpickled or allocated."""
    file = io.BytesIO(data)
    try:
        major, _ = npy.read_magic(file)
        read_header = npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0
        shape, fortran_order, dtype = read_header(file)
    except (ValueError, TypeError, SyntaxError, TokenError):
        raise QbaError("its .npy header is damaged") from None
    if dtype.kind not in "biufc":
        raise QbaError(f"it holds {dtype}, not numbers; save a real or a complex array")
    two_parts = shape == (size, 2) and dtype.kind != "c"
    if not two_parts and [length for length in shape if length != 1] != [size][: size - 1]:
        raise QbaError(f"the array has shape {shape}, but the program's size is {size}")
    if len(data) - file.tell() < math.prod(shape) * dtype.itemsize:
        raise QbaError("the array is cut short")
    array = np.frombuffer(data, dtype, math.prod(shape), file.tell())
    if not two_parts:
        return array
    parts = array.reshape(shape, order="F" if fortran_order else "C")
    return np.ascontiguousarray(parts, dtype=np.float64).view(np.complex128).ravel()
