"""Vectors written as lists: on the command line, in JSON, or as Python and numpy print them."""

import json
import re
from typing import Any

from qba_ir.cli.inputs.cells import Cell, check_count, to_numbers
from qba_ir.cli.inputs.delimited import split_line
from qba_ir.cli.inputs.tables import IMAGINARY_NAME, REAL_NAME
from qba_ir.errors import ParseError, QbaError

_PRINTED = re.compile(
    r"(?:(?:np\.)?array\()?\[(.*)\](?:,\s*\w+=.*)?\)?|\(([^(),]*,[^()]*)\)", re.DOTALL
)
_OPENING = re.compile(r"""\{|\[\s*[-+.\d\[{"']""")
_INNER_LIST = re.compile(r"\[([^\[\]]*)\]")
# numpy lines its columns up by padding the real part: "0.5 -2.j".
_PADDED_IMAGINARY = re.compile(r"(?<=[\d.]) +(?=[+-][\d.]+(?:e[+-]\d+)?j)")


def is_bracketed(text: str) -> bool:
    """Whether this is a list in brackets, even a broken one. A title such as [V] is not."""
    return bool(_OPENING.match(text) or _PRINTED.fullmatch(text))


def read_list(text: str, size: int) -> list[complex]:
    """The values in a list, with or without brackets, which should have `size` of them."""
    if not is_bracketed(text.strip()):
        return _values(_split(text, size), size)
    try:
        return _values(_unwrapped(json.loads(text, parse_int=float)), size)
    except RecursionError:
        raise QbaError("its brackets are nested too deeply to be a vector") from None
    except json.JSONDecodeError as error:
        printed = _PRINTED.fullmatch(text.strip())
        if not printed or "{" in text:
            raise ParseError(f"not valid JSON: {error.msg}", error.lineno, error.colno) from None
    inside = printed[1] or printed[2] or ""
    if "[" not in inside:
        return _values(_split(inside, size), size)
    if _INNER_LIST.sub("", inside).strip(", \t\n"):
        raise QbaError("a list must hold numbers, or pairs of a real and an imaginary part")
    return _values([_split(inner, 1) for inner in _INNER_LIST.findall(inside)], size)


def _split(text: str, size: int) -> list[str]:
    text = re.sub(r"\s+", " ", text.replace('"', "")).strip()
    separator = next((mark for mark in ";," if mark in text), " ")
    texts = split_line(text, separator)
    joined = split_line(_PADDED_IMAGINARY.sub("", text), separator)
    return joined if len(joined) == size else texts


def _unwrapped(document: Any) -> list[Any]:
    """The list of values in a JSON document."""
    if isinstance(document, list):
        return document
    lists = {key: value for key, value in document.items() if isinstance(value, list)}
    if "amplitudes" in lists:
        return lists["amplitudes"]
    if parts := _named_parts(lists):
        if len(parts[0]) != len(parts[1]):
            raise QbaError(f"it has {len(parts[0])} real parts and {len(parts[1])} imaginary parts")
        return [list(pair) for pair in zip(*parts, strict=True)]
    if len(lists) != 1:
        raise QbaError('a JSON object needs a list under "amplitudes", or under "real" and "imag"')
    return next(iter(lists.values()))


def _named_parts(fields: dict[str, Any]) -> list[Any] | None:
    """The real and the imaginary part, if exactly one key names each."""
    real, imaginary = (
        [key for key in fields if name.search(key)] for name in (REAL_NAME, IMAGINARY_NAME)
    )
    if len(real) == len(imaginary) == 1 and real != imaginary:
        return [fields[real[0]], fields[imaginary[0]]]
    return None


def _values(items: list[Any], size: int) -> list[complex]:
    if len(items) == 1 and isinstance(items[0], list) and len(items[0]) == size:
        items = items[0]
    check_count(len(items), size)
    cells = [cell for index, item in enumerate(items) for cell in _parts(item, f"value {index}")]
    numbers = to_numbers(cells)
    return [real + 1j * imag for real, imag in zip(numbers[::2], numbers[1::2], strict=True)]


def _parts(item: Any, place: str) -> list[Cell]:
    """The cells of an item's real and imaginary parts."""
    parts = (
        _named_parts(item) if isinstance(item, dict) else item if isinstance(item, list) else [item]
    )
    if not parts or len(parts) > 2 or not all(isinstance(part, float | str) for part in parts):
        Cell(json.dumps(item), place).fail("is not a number, or a real and an imaginary part")
    # With an exponent, a float's point cannot be taken for a thousands mark.
    texts = [f"{part:.17e}" if isinstance(part, float) else part.strip() for part in parts]
    return [Cell(text, place) for text in [*texts, "0"][:2]]
