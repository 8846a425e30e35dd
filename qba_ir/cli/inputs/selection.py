"""Which of a file's columns or arrays hold the values. Every format is judged by these rules."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

from qba_ir.cli.inputs.text import errors_named, quoted
from qba_ir.errors import QbaError

Array = NDArray[Any]
REAL_NAME = re.compile(r"(?<![a-z])(re(?![a-z])|real|r[ée]el)", re.IGNORECASE)
IMAGINARY_NAME = re.compile(r"(?<![a-z])(im(?![a-z])|imag(?!e|ing))", re.IGNORECASE)
INDEX_NAME = re.compile(
    r"#?([ijknt]?|id|idx|index|no\.?|row|sample|step|time|date|day|week|month|year|unnamed: \d+)"
    r"( ?[(\[].*)?",
    re.IGNORECASE,
)
MAX_COLUMNS = 1000
_LISTED_COLUMNS = 8


@dataclass(frozen=True)
class Request:
    """The shape that the program takes, and what `--column` and `--sheet` name."""

    shape: tuple[int, ...]
    columns: tuple[str, ...] = ()
    sheet: str | None = None

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def is_met_by(self, shape: Sequence[int]) -> bool:
        return [n for n in shape if n != 1] == [n for n in self.shape if n != 1]

    def refuse(self, shape: Sequence[int], hint: str = "") -> NoReturn:
        found = f"length {shape[0]}" if len(shape) == 1 else f"shape {tuple(shape)}"
        wanted = f"size is {self.size}" if len(self.shape) == 1 else f"shape is {self.shape}"
        if len(shape) == 2 and self.is_met_by(shape[::-1]):
            hint += "; transpose it"
        elif len(shape) == 1 and shape[0] == self.size:
            hint += "; give it in rows, such as [[1,2,3],[4,5,6]]"
        raise QbaError(f"the input has {found}, but the program's {wanted}{hint}")


class Column(NamedTuple):
    """`name` is None without a header. Labels, dates and settings are not `numeric`."""

    name: str | None
    read: Callable[[], Array]
    numeric: bool = True


def from_array(shape: Sequence[int], load: Callable[[], Array], request: Request) -> Array:
    """The values in an array, which is loaded only once its shape is known to suit."""
    width = shape[-1] if shape and request.is_met_by(shape[:-1]) else 0
    if request.is_met_by(shape) and not (request.columns and width):
        if request.columns:
            raise QbaError("it has no columns for --column to choose from")
        return load().reshape(request.shape)
    if not 0 < width <= (MAX_COLUMNS if len(request.shape) == 1 else 2):
        request.refuse(shape)
    parts = np.moveaxis(load().reshape(*request.shape, width), -1, 0)
    return from_columns([Column(None, part.copy) for part in parts], request)


def from_named(
    entries: Mapping[str, Callable[[Request], Array]], numeric: Sequence[str], request: Request
) -> Array:
    """The values among arrays with names. If one alone is `numeric`, it may be a table itself."""
    if len(numeric) == 1 and request.columns and not set(request.columns) & set(entries):
        return entries[numeric[0]](request)

    def read(name: str) -> Array:
        with errors_named(quoted(name)):
            return entries[name](replace(request, columns=()))

    return from_columns([Column(n, partial(read, n), n in numeric) for n in entries], request)


def from_columns(columns: Sequence[Column], request: Request) -> Array:
    """One column, or a real and an imaginary one joined."""
    chosen = [find(columns, key) for key in request.columns] or _evident(columns)
    if len(chosen) > 2:
        raise QbaError("--column takes one column, or a real and an imaginary one")
    parts = [column.read() for column in chosen]
    if len(parts) == 1:
        return parts[0]
    if any(part.imag.any() for part in parts):
        _ask(columns, "a value is complex, so two columns are not a real and an imaginary part")
    joined = parts[0].astype(np.complex128)
    joined.imag = parts[1].real
    return joined


def bare_name(name: str) -> str:
    return name.strip("#,:").casefold()


def find(columns: Sequence[Column], key: str) -> Column:
    """A column by its name, else by its number from 1 or its letter in a spreadsheet."""
    for fold in (str, bare_name):
        named = [column for column in columns if column.name and fold(column.name) == fold(key)]
        if len(named) == 1:
            return named[0]
        if named:
            raise QbaError(f"{len(named)} columns are named {quoted(key)}; give a number, from 1")
    for number, column in enumerate(columns, start=1):
        if key == str(number) or (number <= 26 and key == chr(ord("A") + number - 1)):
            return column
    raise QbaError(f"it has no column {quoted(key)}; counting from 1, it has {_listed(columns)}")


def _evident(columns: Sequence[Column]) -> list[Column]:
    real, imaginary = (_named(columns, name) for name in (REAL_NAME, IMAGINARY_NAME))
    if real and imaginary:
        return [real, imaginary]
    found = [column for column in columns if column.numeric]
    if not found:
        raise QbaError("it holds no column or array of numbers")
    if len(found) == 1 and not imaginary:
        is_first = found[0] is columns[0] and INDEX_NAME.fullmatch(found[0].name or "")
        if is_first and (len(columns) > 1 or found[0].name) and _counts(found[0].read()):
            _ask(columns, "its only column of numbers seems to count the rows")
        return found
    if found[0].name is None:
        return _unnamed(columns, found)
    found = [c for c in found if c is not imaginary and not INDEX_NAME.fullmatch(c.name or "")]
    if len(found) != 1:
        _ask(columns, "its names do not say which columns hold the values")
    return [*found, imaginary] if imaginary else found


def _unnamed(columns: Sequence[Column], found: list[Column]) -> list[Column]:
    first = found[0].read()
    numbering = (np.array_equal(first, np.arange(len(first)) + start) for start in (0, 1))
    if len(found) == 3 and len(first) > 2 and any(numbering):
        return found[1:]
    if len(found) > 2:
        _ask(columns, f"it has {len(first)} rows of {len(found)} values")
    if _counts(first) and found[1].read().any():
        one, two = (columns.index(column) + 1 for column in found)
        start = ", ".join(f"{value:.10g}" for value in first.real[:3])
        raise QbaError(
            f"column {one} ({start}, ...) could label the rows or hold real parts; pass "
            f"--column {two} for the values alone, or --column {one},{two} for complex ones"
        )
    return found


def _counts(values: Array) -> bool:
    """Whether these look like row numbers, times, years or dates written as numbers."""
    if values.ndim != 1 or len(values) < 2 or values.imag.any():
        return False
    with np.errstate(all="ignore"):
        steps = np.diff(values.real.astype(np.float64))
        even = steps[0] != 0 and np.allclose(steps, steps[0], rtol=0.02, atol=0)
    # Any two values are evenly spaced, and a few may rise by chance.
    rising = (steps > 0).all() and (len(values) >= 8 or values.real[0] >= 1000)
    return bool(rising or (even and (len(values) > 2 or steps[0] == 1)))


def _named(columns: Sequence[Column], name: re.Pattern[str]) -> Column | None:
    """The one column with this name. A title that mentions both parts names neither."""
    found = [column for column in columns if name.search(column.name or "")]
    text = found[0].name or "" if len(found) == 1 else ""
    return found[0] if bool(REAL_NAME.search(text)) != bool(IMAGINARY_NAME.search(text)) else None


def _ask(columns: Sequence[Column], doubt: str) -> NoReturn:
    raise QbaError(
        f"{doubt}; pass --column with one of {_listed(columns)}, or with two as REAL,IMAG"
    )


def _listed(columns: Sequence[Column]) -> str:
    keys = [quoted(c.name) if c.name else str(n) for n, c in enumerate(columns, start=1)]
    return ", ".join(keys if len(keys) <= _LISTED_COLUMNS else [*keys[:_LISTED_COLUMNS], "..."])
