"""Files that are not text: .npy, .npz, .mat and .xlsx. Sizes are checked before data is read."""

import io
import math
import struct
import warnings
import zipfile
import zlib
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.lib import format as npy

from qba_ir import limits
from qba_ir.cli.inputs.cells import is_number, spelled
from qba_ir.cli.inputs.delimited import Row
from qba_ir.cli.inputs.selection import Array, Request, from_array, from_named
from qba_ir.cli.inputs.tables import read_table
from qba_ir.cli.inputs.text import in_plain_characters, quoted
from qba_ir.errors import QbaError
from qba_ir.extras import require

ZIP_MAGIC = b"PK\x03\x04"
_MATLAB_HEADER_BYTES, _MATLAB_COMPRESSED = 128, 15
_MATLAB_NUMBERS = ("double", "single", "logical", "sparse", "int", "uint")
# What the shortest cell takes in a workbook's XML.
_BYTES_PER_CELL = 16

Reader = Callable[[bytes, Request, int], Array]


def binary_reader(head: bytes) -> Reader | None:
    """What reads a file that starts so. It takes the file, and the most bytes to unpack."""
    if head.startswith(npy.MAGIC_PREFIX):
        return partial(_guarded, ".npy file", lambda data, request, _: _read_npy(data, request))
    if head.startswith(ZIP_MAGIC):
        return partial(_guarded, "zip archive", _read_archive)
    if head.startswith(b"MATLAB") and b"\0" in head:
        return partial(_guarded, ".mat file", _read_matlab)
    return None


def _guarded(kind: str, read: Reader, data: bytes, request: Request, max_bytes: int) -> Array:
    try:
        with warnings.catch_warnings(action="ignore"):
            return read(data, request, max_bytes)
    except QbaError:
        raise
    except Exception as error:  # The libraries raise whatever their parsers trip over.
        raise QbaError(f"the {kind} is damaged or cut short: {quoted(str(error))}") from error


def _read_npy(data: bytes, request: Request) -> Array:
    shape, dtype = _npy_header(data)
    if dtype.kind not in "biufc":
        raise QbaError(f"it holds {dtype}, not numbers; save a real or a complex array")
    return from_array(shape, lambda: np.load(io.BytesIO(data), allow_pickle=False), request)


def _npy_header(data: bytes) -> tuple[tuple[int, ...], np.dtype[Any]]:
    file = io.BytesIO(data)
    major, _ = npy.read_magic(file)
    shape, _, dtype = (npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0)(file)
    return shape, dtype


def _read_archive(data: bytes, request: Request, max_bytes: int) -> Array:
    archive = zipfile.ZipFile(io.BytesIO(data))
    limits.check("bytes unpacked", sum(item.file_size for item in archive.infolist()), max_bytes)
    names = archive.namelist()
    if "xl/workbook.xml" in names:
        return _read_workbook(data, request, max_bytes // _BYTES_PER_CELL)
    if not all(name.endswith(".npy") for name in names):
        raise QbaError("it is a zip archive, but not .xlsx or .npz; save it as one, or as CSV")
    if request.sheet is not None:
        raise QbaError("--sheet applies to a workbook; choose an array with --column")
    files = {name.removesuffix(".npy"): archive.read(name) for name in names}
    headers = {name: _npy_header(file) for name, file in files.items()}
    shapes = {name: shape for name, (shape, dtype) in headers.items() if dtype.kind in "biufcO"}
    entries = {name: partial(_read_npy, file) for name, file in files.items()}
    return from_named(entries, _past_scalars(shapes, request), request)


def _read_matlab(data: bytes, request: Request, max_bytes: int) -> Array:
    from scipy.io import loadmat, whosmat

    if data.startswith(b"MATLAB 7.3"):
        raise QbaError("it is a version 7.3 .mat file; save it with -v7")
    _check_unpacked_matlab(data, max_bytes)
    file: Any = io.BytesIO(data)

    def load(name: str) -> Array:
        array: Any = loadmat(file, variable_names=[name])[name]
        return np.asarray(array.toarray() if hasattr(array, "toarray") else array)

    variables = whosmat(file)
    shapes = {name: shape for name, shape, kind in variables if kind.startswith(_MATLAB_NUMBERS)}
    entries = {name: partial(from_array, shapes[name], partial(load, name)) for name in shapes}
    return from_named(entries, _past_scalars(shapes, request), request)


def _check_unpacked_matlab(data: bytes, max_bytes: int) -> None:
    """scipy believes the length that a compressed variable claims."""
    tag = struct.Struct("<II" if data[126:128] == b"IM" else ">II")
    position, total = _MATLAB_HEADER_BYTES, 0
    while position < len(data):
        kind, length = tag.unpack_from(data, position)
        position += tag.size + length
        if position > len(data):
            raise EOFError("a variable runs past its end")
        if kind == _MATLAB_COMPRESSED:
            packed = data[position - length : position]
            total += len(zlib.decompressobj().decompress(packed, max_bytes + 1))
            limits.check("bytes unpacked", total, max_bytes, "save the one variable alone")


def _past_scalars(shapes: dict[str, tuple[int, ...]], request: Request) -> list[str]:
    """The arrays that could be meant. A saved workspace also holds settings."""
    return [name for name, shape in shapes.items() if math.prod(shape) >= min(request.size, 2)]


def _read_workbook(data: bytes, request: Request, max_cells: int) -> Array:
    book = require("openpyxl", "excel").load_workbook(
        io.BytesIO(data), read_only=True, data_only=True, keep_links=False
    )
    sheets = {
        sheet.title: _rows(sheet, max_cells)
        for sheet in book.worksheets
        if sheet.title == request.sheet or (not request.sheet and sheet.sheet_state == "visible")
    }
    counts = {
        name: sum(is_number(text) for row in rows for text in row.texts)
        for name, rows in sheets.items()
    }
    # A cover sheet may hold a number or two.
    least = min(request.size - 1, max(counts.values(), default=0))
    found = [name for name, count in counts.items() if count >= max(least, 1)] or list(sheets)[:1]
    if len(found) != 1:
        names = ", ".join(map(quoted, found or book.sheetnames))
        raise QbaError(f"say which sheet to read: pass --sheet with one of {names}")
    if not counts[found[0]]:
        raise QbaError("it holds no numbers; if it holds formulas, save it from a spreadsheet")
    return read_table(sheets[found[0]], request)


def _rows(sheet: Any, max_cells: int) -> list[Row]:
    sheet.reset_dimensions()  # The extent that a sheet declares may be wrong, or vast.
    rows, cells = [], 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        cells += len(values) + 1
        limits.check("cells", cells, max_cells)
        texts = [in_plain_characters(spelled(value)) for value in values]
        while texts and not texts[-1]:
            texts.pop()
        if texts:
            rows.append(Row(f"row {number}", texts))
    return rows
