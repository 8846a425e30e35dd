"""Values in brackets: JSON, and lists as people, Python, numpy, MATLAB and R write them."""

import json
import re
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np

from qba_ir.cli.inputs.cells import Cell, Notation, is_number, spelled
from qba_ir.cli.inputs.delimited import split_line
from qba_ir.cli.inputs.selection import Array, Request, from_array, from_named
from qba_ir.errors import ParseError, QbaError

_DEEPEST = 30
_ASSIGNMENT = re.compile(r"[a-z_][\w.]*\s*(?:=|<-)\s*", re.IGNORECASE)
_PRINTED = re.compile(
    r"(?:[\w.]*(?:array|matrix|tensor)\()?(?P<list>\[.*\])(?:,\s*\w+=[^\[\]]*)?\)?(?P<mark>\.?')?"
    r"|(?:c\(|\((?=[^()]*,))(?P<tuple>[^()]*)\)",
    re.DOTALL,
)
_OPENING = re.compile(r"""\{|\[(?!\d+\] )\s*[-+.\d\[{"']""")
_INNER_LIST = re.compile(r"\[([^\[\]]*)\]")
# The types of numpy's scalars and R's integers, and MATLAB's comments and continued lines.
_DECORATION = re.compile(
    r"\b(?:np|numpy)\.\w+\(([^()\[\]]*)\)|(?<=\d)L\b|(?:^|(?<=[\s;]))%.*|(?<=[ ,])\.\.\. *\n", re.M
)
# numpy lines its columns up by padding the real part: "0.5 -2.j".
_PADDED_IMAGINARY = re.compile(r"(?<=[\d.]) +(?=[+-][\d.]+(?:e[+-]\d+)?j)")


def is_bracketed(text: str) -> bool:
    """Whether this is a list in brackets, even a broken one. A title such as [V] is not."""
    return bool(_OPENING.match(bare := _bare(text)) or _PRINTED.fullmatch(bare))


def read_list(text: str, request: Request) -> Array:
    """The values in a list, with or without brackets."""
    return _values(parse_list(text, request.shape), request)


def parse_list(text: str, shape: tuple[int, ...]) -> Any:
    """The lists and objects that `text` spells. The `shape` wanted settles what separates them."""
    steps = (1 if bracket in "[{" else -1 for bracket in re.findall(r"[][{}]", text))
    if max(accumulate(steps), default=0) > _DEEPEST:
        raise QbaError("its brackets are nested too deeply")
    if not is_bracketed(text):
        return _rows(text, shape, False) if len(shape) > 1 else _split(text, shape[-1])
    try:
        return json.loads(text, parse_int=str)
    except json.JSONDecodeError as error:
        printed = _PRINTED.fullmatch(_bare(text))
        if not printed or "{" in text:
            with suppress(json.JSONDecodeError):
                return json.loads(_as_json(_bare(text)), parse_int=str)
            raise ParseError(f"not valid JSON: {error.msg}", error.lineno, error.colno) from None
    if "..." in printed[0]:
        raise QbaError("it was printed with values left out, at '...'; save it with numpy.save")
    if printed["mark"] and (len(shape) > 1 or re.search(r"[ij].*\]'", printed[0], re.DOTALL)):
        raise QbaError("write the values as they are meant, without the ' after them")
    is_code = bool(_ASSIGNMENT.search(text.partition("[")[0]))
    inner = _INNER_LIST.sub(
        lambda found: json.dumps(_rows(found[1], shape, is_code, found.start() > 0)),
        printed["list"] or f"[{printed['tuple']}]",
    )
    try:
        return json.loads(re.sub(r"\][\s,]*(?=\])", "]", re.sub(r"\]\s*\[", "],[", inner)))
    except json.JSONDecodeError:
        raise QbaError("a list must hold numbers alone, or lists alone") from None


def _as_json(text: str) -> str:
    """A dictionary as Python prints it, or objects on a line each."""
    text = re.sub(r"(?<=[{,])\s*(\d+):", r'"\1":', text.replace("'", '"'))
    text, joints = re.subn(r"\}\s*\n\s*\{", "},{", re.sub(r",\s*(?=[]}])", "", text))
    return f"[{text}]" if joints else text


def _bare(text: str) -> str:
    """The expression in a statement such as x = [1 2];"""
    text = _DECORATION.sub(r"\1", text).strip().removesuffix(";").strip()
    return text[found.end() :] if (found := _ASSIGNMENT.match(text)) else text


def _rows(text: str, shape: tuple[int, ...], is_code: bool, is_inner: bool = False) -> list[Any]:
    """MATLAB ends a matrix's rows with semicolons or line ends. Elsewhere, 0,5;1,5 is a vector."""
    is_grid = len(shape) > 1 and not is_inner
    rows = [row.strip() for row in re.split("[;\n]" if is_grid else ";", text) if row.strip()]
    has_decimal_commas = "," in text and not (is_code or is_grid) and all(map(is_number, rows))
    if len(rows) < 2 or has_decimal_commas:
        return _split(text, shape[-1])
    return [_split(row, shape[-1] if is_grid else 1) for row in rows]


def _split(text: str, length: int) -> list[str]:
    text = re.sub(r"\s+", " ", text.replace('"', "")).strip()
    separator = next((mark for mark in ";," if mark in text), " ")
    joined = split_line(_PADDED_IMAGINARY.sub("", text), separator)
    # numpy prints an imaginary part for every value, or for none.
    is_numpy = all(value.endswith("j") for value in joined) and "." in text
    return joined if is_numpy or len(joined) == length else split_line(text, separator)


def _values(document: Any, request: Request) -> Array:
    """The values in a JSON document, or in lists like those of one."""
    if isinstance(document, dict):
        return _values_in_object(document, request)
    if isinstance(document, list) and document and all(isinstance(row, dict) for row in document):
        keys = dict.fromkeys(key for row in document for key in row)
        if len(request.shape) > 1:
            names = request.columns or [key for key in keys if key != "index"]
            rows = [[row.get(name) for name in names] for row in document]
            return _values(rows, replace(request, columns=()))
        return _values({key: [row.get(key) for row in document] for key in keys}, request)
    items = _rectangular(document)
    cells = [Cell(spelled(item), f"value {index}") for index, item in enumerate(items.flat)]
    notation = Notation(cell.text for cell in cells)
    return from_array(items.shape, lambda: notation.read(cells).reshape(items.shape), request)


def _values_in_object(document: dict[str, Any], request: Request) -> Array:
    match document:
        case {"amplitudes": list(pairs)} if not request.columns:
            are_pairs = np.array(pairs, dtype=object).shape == (*request.shape, 2)
            return _values(pairs, replace(request, columns=("1", "2") * are_pairs))
        case {"columns": list(names), "data": list(rows)} if len(request.shape) == 1:
            table = _rectangular(rows).T.tolist()
            return _values(dict(zip(map(spelled, names), table, strict=False)), request)
        case {"data": list(rows)} if {"schema", "columns"} & set(document):
            return _values(rows, request)
    keys, items = list(document), list(document.values())
    if len(request.shape) == 2 and items and all(isinstance(item, dict) for item in items):
        return _values_in_frame(items, request)
    is_numbered = all(key.isdecimal() and len(key) < 30 for key in keys)
    are_records = all(isinstance(item, dict) and not "".join(item).isdecimal() for item in items)
    is_indexed = are_records and all(key[:1].isdigit() for key in keys)
    if is_indexed or not any(isinstance(item, list | dict) for item in items):
        if set(keys) == set(positions := list(map(str, range(len(keys))))):
            items = [document[key] for key in positions]
        elif is_numbered and keys != sorted(keys, key=int):
            raise QbaError("its keys are numbers out of order; sort them, or save a plain list")
        return _values(items, request)
    entries = {key: partial(_values, item) for key, item in document.items()}
    return from_named(entries, [key for key in keys if _holds_numbers(document[key])], request)


def _values_in_frame(lines: list[dict[str, Any]], request: Request) -> Array:
    """A DataFrame by columns or by rows, which look alike: only the shape can tell."""
    rows, columns = request.shape
    if len(lines) == len(lines[0]) == rows == columns > 1:
        raise QbaError("its outer keys could name rows or columns; save it with orient='values'")
    if (len(lines[0]), len(lines)) == request.shape:
        return _values(lines, replace(request, shape=(columns, rows))).T
    return _values(lines, request)


def _holds_numbers(item: Any) -> bool:
    inside = item.values() if isinstance(item, dict) else item if isinstance(item, list) else []
    return any(is_number(spelled(part)) or _holds_numbers(part) for part in inside)


def _rectangular(lists: Any) -> Array:
    """Nested lists as an array of their items. Among pairs, a lone number is real."""
    if isinstance(lists, list) and any(isinstance(item, list) and len(item) == 2 for item in lists):
        lists = [item if isinstance(item, list) else [item, "0"] for item in lists]
    items = np.array(lists, dtype=object)
    if any(isinstance(item, list | dict) for item in items.flat):
        raise QbaError("its rows differ in length")
    return items
