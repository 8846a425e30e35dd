"""Reading a graph's edges: a pair of wires on each line, or a list of pairs."""

import re
from contextlib import closing, suppress
from typing import Any

from qba_ir.cli.inputs.cells import Cell, is_number, spelled
from qba_ir.cli.inputs.delimited import COMMENT, Row
from qba_ir.cli.inputs.lists import parse_list
from qba_ir.cli.inputs.text import errors_named, read_chunks, read_lines, without_comments
from qba_ir.errors import QbaError

_MAX_BYTES, _MAX_LINES = 1 << 24, 1 << 20
_LIST = re.compile(r"\s*([\w.]+\s*=\s*)?(\{|\[\s*[\[({])")
_EDGE_KEYS = ("edges", "links", "coupling_map", "coupling")
# Quotes, brackets, and the attributes that networkx writes after an edge.
_DECORATION = re.compile(r"""\{.*|["'()\[\]]""")
_SEPARATOR = re.compile(r"\s*(?:[,|\t]|<?--?>|--|(?<=\d)-|-\s)\s*|\s+")
_ENDS = [
    re.compile(r"(source|src|from|control|u)\b.*", re.IGNORECASE),
    re.compile(r"(target|dst|to|v)\b.*", re.IGNORECASE),
]


def read_edges(source: str) -> list[tuple[int, int]]:
    with errors_named(source):
        with closing(read_chunks(source, _MAX_BYTES)) as chunks:
            lines = read_lines(chunks, _MAX_BYTES, _MAX_LINES)
        text = without_comments(lines)
        rows = _listed_rows(text) if _LIST.match(text) else _table_rows(lines)
        start = next((index for index, row in enumerate(rows) if _is_data(row)), None)
        if start is None:
            raise QbaError("it holds no edges; write two wire numbers on each line, such as 0 1")
        first, second = _end_columns(rows[start - 1].texts if start else [], rows[start:])
        return [(_wire(row.cell(first)), _wire(row.cell(second))) for row in rows[start:]]


def _table_rows(lines: list[str]) -> list[Row]:
    rows = []
    for number, line in enumerate(lines, start=1):
        if bare := _DECORATION.sub("", COMMENT.sub("", line)).rstrip(",; \t").lstrip(" "):
            texts = re.split(r"\s*;\s*", bare) if ";" in bare else _SEPARATOR.split(bare)
            rows.append(Row(f"line {number}", texts))
    return rows


def _listed_rows(text: str) -> list[Row]:
    """Pairs as JSON or Python writes them, or objects as in networkx's node-link format."""
    found: Any = parse_list(text.replace("(", "[").replace(")", "]"), (1,))
    if isinstance(found, dict):
        found = next((found[key] for key in _EDGE_KEYS if key in found), None)
    if not isinstance(found, list) or not all(isinstance(edge, list | dict) for edge in found):
        raise QbaError('it must be a list of pairs, or an object with one under "edges"')
    names = list(found[0]) if found and isinstance(found[0], dict) else []
    edges = ([edge.get(n) for n in names] if isinstance(edge, dict) else edge for edge in found)
    rows = [Row(f"edge {n}", list(map(spelled, edge))) for n, edge in enumerate(edges, start=1)]
    return [Row("", names), *rows]


def _is_data(row: Row) -> bool:
    """pandas heads its columns ,0,1, and a title may hold a number."""
    is_numbered_header = row.texts == ["", "0", "1"]
    numbers = sum(is_number(text) and not text.isalpha() for text in row.texts)
    return not is_numbered_header and 2 * numbers >= max(len(row.texts), 1) and numbers > 0


def _end_columns(names: list[str], data: list[Row]) -> list[int]:
    """The two columns of wires. The others must be named, or show that they hold weights."""
    width = len(data[0].texts)
    names = [""] * (len(names) == width - 1) + names
    named = [c for end in _ENDS for c, name in enumerate(names) if end.fullmatch(name)]
    if len(named) == 2 and all(len(row.texts) <= len(names) for row in data):
        return named
    start = int(len(names) == width > 2 and names[0].lower() in ("", "index"))
    widest = max(len(row.texts) for row in data)
    filled = [c for c in range(start, widest) if any(row.text(c) for row in data)]
    whole = [c for c in filled if all(_whole(row.text(c) or "0") is not None for row in data)]
    if len(whole) > 2:
        raise QbaError(
            f"its rows have up to {widest} whole numbers, as a matrix or a list of neighbours "
            "does; keep two on each line, or head the wires' columns source and target"
        )
    is_weighted = len(whole) == 2 and (len(names) == width or whole == filled[:2])
    return whole if is_weighted else filled[:2] if len(filled) > 1 else [0, 1]


def _whole(text: str) -> int | None:
    """numpy writes wire 2 as 2.0e+00."""
    with suppress(ValueError):
        return int(value) if (value := float(text)).is_integer() else None
    return None


def _wire(cell: Cell) -> int:
    wire = _whole(cell.text)
    if wire is None or wire < 0:
        cell.fail("is not a wire; an edge is two whole numbers from 0, such as 0 1")
    return wire
