"""Numbers as people and spreadsheets spell them: 1.5, 1,5, 1,234.5, 1+2i, (1+2j)."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple, NoReturn

import numpy as np

from qba_ir.cli.inputs.text import quoted
from qba_ir.errors import QbaError
from qba_ir.ir.operations import ComplexArray

_LONGEST_NUMBER = 400
_UNIT = re.compile(r"\s*\*?\s*(?:im|[ij])(?=\)?$)", re.IGNORECASE)
_SPACED_SIGN = re.compile(r"\s*([+-])\s*")
_BARE_COMMA = re.compile(r"(?<!\d),|,(?!\d)")
# Whole numbers with their thousands set apart, for each decimal mark.
_GROUPED = {
    mark: re.compile(rf"(?<![\d.,])[1-9]\d{{0,2}}(?:[{other}\s'’]\d{{3}})+(?![\d{other}])")
    for mark, other in (".,", ",.")
}


class Cell(NamedTuple):
    """One value's text, and where a message should say that it stands."""

    text: str
    place: str

    def fail(self, cause: str) -> NoReturn:
        raise QbaError(f"{self.place}: {quoted(self.text)} {cause}")


def is_number(text: str) -> bool:
    return _read(text, ".") is not None or _read(text, ",") is not None


def is_numeral(text: str) -> bool:
    """Whether this is a number that could not be a name, as i, j and nan could."""
    return is_number(text) and not text.isalpha()


def spelled(value: object) -> str:
    """A stored value as a cell's text. With an exponent, a point is never a thousands mark."""
    if isinstance(value, float):
        return f"{value:.17e}"
    return "" if value is None else str(value).strip()


class Notation:
    """How one file spells its numbers.

    A cell such as 1,234 has two readings. The file's other `texts` settle which, if they show the
    decimal mark. Failing that, only the mark that is usual with this `separator` is taken as one.
    """

    def __init__(self, texts: Iterable[str], separator: str = ",") -> None:
        self._texts, self._usual_mark = list(texts), "," if separator == ";" else "."
        self._is_plain = separator != ";" and not any("," in text for text in self._texts)

    def read(self, cells: Sequence[Cell]) -> ComplexArray:
        # A short cut for files that a program wrote, which are the long ones.
        with suppress(ValueError):
            plain = [complex(text) for text, _ in cells if text[:1] != "(" or text[-2:] == "j)"]
            if self._is_plain and len(plain) == len(cells) and np.isfinite(plain).all():
                return np.array(plain, dtype=np.complex128)
        return np.array([self._value(cell) for cell in cells], dtype=np.complex128)

    @cached_property
    def _shown_marks(self) -> set[str]:
        return {mark for found in map(_readings, self._texts) if len(found) == 1 for mark in found}

    def _value(self, cell: Cell) -> complex:
        found = _readings(cell.text)
        if not cell.text:
            raise QbaError(f"{cell.place}: a value is missing; write 0 if it is zero")
        if not found:
            cell.fail("is not a number; write it like 0.5, -2e-3 or 1+2j")
        if cell.text.startswith("(") and not _UNIT.search(cell.text):
            cell.fail("could be positive or negative; drop the brackets, and use a sign if needed")
        if not np.isfinite(list(found.values())).all():
            cell.fail("is not finite; no value may be NaN or infinite")
        if len(set(found.values())) == 1:
            return next(iter(found.values()))
        if len(self._shown_marks) == 1:
            return found[next(iter(self._shown_marks))]
        if not self._shown_marks and self._usual_mark in cell.text:
            return found[self._usual_mark]
        first, second = (f"{z if z.imag else z.real:.15g}" for z in found.values())
        return cell.fail(f"could be {first} or {second}; drop the thousands mark, or add a decimal")


def _readings(text: str) -> dict[str, complex]:
    """The value under each decimal mark that makes sense of it."""
    return {mark: z for mark in ".," if (z := _read(text, mark)) is not None}


def _read(text: str, mark: str) -> complex | None:
    if len(text) > _LONGEST_NUMBER:
        return None
    if mark == "." or not ("." in text or "," in text):
        with suppress(ValueError):
            return complex(text)
    text = _GROUPED[mark].sub(lambda whole: re.sub(r"\D", "", whole[0]), text)
    if mark == ",":
        if "." in text or _BARE_COMMA.search(text):
            return None
        text = text.replace(",", ".")
    try:
        return complex(_UNIT.sub("j", _SPACED_SIGN.sub(r"\1", text)))
    except ValueError:
        return None
