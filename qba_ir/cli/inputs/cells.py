"""Numbers as people and spreadsheets spell them: 1.5, 1,5, 1,234.5, 1+2i, (1+2j)."""

import cmath
import re
from collections.abc import Sequence
from typing import NamedTuple, NoReturn

from qba_ir.cli.inputs.text import quoted
from qba_ir.errors import QbaError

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


def check_count(count: int, size: int, hint: str = "") -> None:
    """Refuse the wrong number of values, before any time goes into converting them."""
    if count != size:
        raise QbaError(f"the input has length {count}, but the program's size is {size}{hint}")


def is_number(text: str) -> bool:
    return _read(text, ".") is not None or _read(text, ",") is not None


def to_numbers(cells: Sequence[Cell], usual_mark: str = ".") -> list[complex]:
    """Each cell's value.

    A cell such as 1,234 has two readings. The other cells settle which, if they show the decimal
    mark. Failing that, only the `usual_mark` for this kind of file is taken as one.
    """
    if usual_mark == "." and (plain := _plain_numbers(cells)):
        return plain
    readings = [_readings(cell) for cell in cells]
    shown = {mark for found in readings if len(found) == 1 for mark in found}
    values = []
    for cell, found in zip(cells, readings, strict=True):
        if len(set(found.values())) == 1:
            values.append(next(iter(found.values())))
        elif len(shown) == 1:
            values.append(found[next(iter(shown))])
        elif not shown and usual_mark in cell.text:
            values.append(found[usual_mark])
        else:
            first, second = (f"{z if z.imag else z.real:.15g}" for z in found.values())
            cell.fail(f"could be {first} or {second}; drop the thousands mark, or add a decimal")
    return values


def _plain_numbers(cells: Sequence[Cell]) -> list[complex] | None:
    """A short cut for files that a program wrote, which are the long ones."""
    try:
        values = [complex(text) for text, _ in cells if text[:1] != "(" or text[-2:] == "j)"]
    except ValueError:
        return None
    return values if len(values) == len(cells) and all(map(cmath.isfinite, values)) else None


def _readings(cell: Cell) -> dict[str, complex]:
    """The cell's value under each decimal mark that makes sense of it."""
    found = {mark: z for mark in ".," if (z := _read(cell.text, mark)) is not None}
    if not cell.text:
        raise QbaError(f"{cell.place}: a value is missing; write 0 if it is zero")
    if not found:
        cell.fail("is not a number; write it like 0.5, -2e-3 or 1+2j")
    if cell.text.startswith("(") and not _UNIT.search(cell.text):
        cell.fail(
            "could be positive or negative; drop the brackets, and use a minus sign if needed"
        )
    for value in found.values():
        if not cmath.isfinite(value):
            cell.fail("is not finite; no value may be NaN or infinite")
    return found


def _read(text: str, mark: str) -> complex | None:
    if len(text) > _LONGEST_NUMBER:
        return None
    if mark == "." or not ("." in text or "," in text):
        try:
            return complex(text)
        except ValueError:
            pass
    text = _GROUPED[mark].sub(lambda whole: re.sub(r"\D", "", whole[0]), text)
    if mark == ",":
        if "." in text or _BARE_COMMA.search(text):
            return None
        text = text.replace(",", ".")
    try:
        return complex(_UNIT.sub("j", _SPACED_SIGN.sub(r"\1", text)))
    except ValueError:
        return None
