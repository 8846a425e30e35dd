"""Reading a graph's edges: a pair of wires on each line, or a list of pairs."""

import math
import re
from contextlib import closing, suppress
from itertools import pairwise
from typing import Any

from qba_ir.cli.inputs.cells import Cell, is_numeral, spelled
from qba_ir.cli.inputs.delimited import COMMENT, Row
from qba_ir.cli.inputs.lists import parse_list
from qba_ir.cli.inputs.text import errors_named, read_chunks, read_lines, without_comments
from qba_ir.cli.output import note
from qba_ir.errors import QbaError
from qba_ir.synthesis.routing.coupling import coupling_graph

_Edges = list[tuple[int, int]]
_MAX_BYTES, _MAX_LINES = 1 << 24, 1 << 20
_LIST = re.compile(r"\s*([\w.]+\s*=\s*)?(\{|\[\s*[\[({])")
# The name of the type that Python prints around a list: EdgeView([(0, 1)]).
_TYPE = re.compile(r"\A\s*(?:[\w.]+\s*=\s*)?[A-Za-z][\w.]*\(?(\[.*\])\)?\s*\Z", re.DOTALL)
_DELIMITED = re.compile(r'[#\s"]*\w+"?[,;\t]"?\w')
_PANDAS_HEADER = re.compile(r'"?0"?[,;\t]"?1"?([,;\t]"?2"?)?[,;\s]*')
_SETTING = re.compile(r"[a-z]\w*:|\w*(qubits|wires|nodes)", re.IGNORECASE)
_EDGE_KEYS = ("edges", "links", "coupling_map", "coupling")
# Quotes, brackets, and the attributes that networkx writes after an edge.
_DECORATION = re.compile(r"""\{.*|["'()\[\]]""")
_SEPARATOR = re.compile(r"\s*(?:[,|\t]|<?--?>|--|(?<=\d)-|-\s)\s*|\s+")
_ENDS = [
    re.compile(r"(source|src|from|control|u)\b.*", re.IGNORECASE),
    re.compile(r"(target|dst|to|v)\b.*", re.IGNORECASE),
]


def read_edges(source: str) -> _Edges:
    with errors_named(source):
        with closing(read_chunks(source, _MAX_BYTES)) as chunks:
            lines = read_lines(chunks, _MAX_BYTES, _MAX_LINES)
        text = _TYPE.sub(r"\1", without_comments(lines))
        rows = _listed_rows(text) if (is_list := _LIST.match(text)) else _table_rows(lines)
        start = next((i for i, row in enumerate(rows) if _is_data(row, rows[i + 1 : i + 2])), None)
        if start is None:
            raise QbaError("it holds no edges; write two wire numbers on each line, such as 0 1")
        names, data = rows[start - 1].texts if start else [], rows[start:]
        count = data.pop(0).cell(0) if len(data[0].texts) == 1 < len(data) else None
        edges = _edges(names, data)
        if count and _wire(count) != len(edges) and _wire(count) < max(map(max, edges)):
            count.fail("is neither an edge nor the number of wires; mend it, or delete it")
        if not (is_list or count or any(map(_ENDS[0].fullmatch, names))):
            _check_first(Cell(" ".join(data[0].texts), data[0].place), edges, lines)
        return edges


def _check_first(first: Cell, edges: _Edges, lines: list[str]) -> None:
    """Refuse a first edge that could be a header, since a false edge gives a false circuit."""
    edge, *rest = edges
    wires = {wire for pair in rest for wire in pair}
    fix = "delete it if so, or else put the header source,target above it"
    n, m = edge[::-1] if edge == (len(rest), len(wires)) else edge
    if m == len(rest) > 0 and n >= max(wires):
        first.fail(f"could count the wires and the edges; {fix}")
    is_spare = edge == (0, 1) and {0, 1} <= wires and not {(0, 1), (1, 0)} & set(rest)
    top_line = next(filter(_DELIMITED.match, lines), "")
    if _PANDAS_HEADER.fullmatch(top_line) and is_spare and _gaps(rest) < math.inf:
        # A ring written in order goes on from wire 1, and a table's first row seldom does.
        if rest[0][0] != 1:
            first.fail(f"could be the header that pandas writes; {fix}")
        note("line 1 of the coupling was read as an edge; delete it if pandas wrote it as a header")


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


def _is_data(row: Row, following: list[Row]) -> bool:
    """pandas heads its columns ,0,1 above an index, and a title or a setting may hold a number."""
    if row.texts in (["", "0", "1"], ["", "0", "1", "2"]) and any(r.text(0) for r in following):
        return False
    numbers = [is_numeral(text) for text in row.texts if text]
    if sum(numbers) == 1 and any(map(_SETTING.fullmatch, row.texts)):
        return False
    return any(numbers) and (all(numbers[:2]) or 2 * sum(numbers) >= len(numbers))


def _edges(names: list[str], data: list[Row]) -> _Edges:
    """The two columns of wires. The others must be named, or show that they hold weights."""

    def pairs(first: int, second: int) -> _Edges:
        return [(_wire(row.cell(first)), _wire(row.cell(second))) for row in data]

    width = len(data[0].texts)
    names = [""] * (len(names) == width - 1) + names
    named = [c for end in _ENDS for c, name in enumerate(names) if end.fullmatch(name)]
    if len(named) == 2 and all(len(row.texts) <= len(names) for row in data):
        return pairs(*named)
    start = int(len(names) == width > 2 and names[0].lower() in ("", "index"))
    widest = max(len(row.texts) for row in data)
    filled = [c for c in range(start, widest) if any(row.text(c) for row in data)]
    whole = [c for c in filled if all(_whole(row.text(c) or "0") is not None for row in data)]
    if len(whole) <= 2:
        is_weighted = len(whole) == 2 and (len(names) == width or whole == filled[:2])
        return pairs(*(whole if is_weighted else filled[:2] if len(filled) > 1 else [0, 1]))
    if len(filled) == 3 and all(len(row.texts) == widest for row in data):
        # A matrix or a list of neighbours repeats a pair, and the steps of an index are even.
        edges, others = pairs(*whole[:2]), [[_whole(r.text(c)) for c in whole[1:]] for r in data]
        could_be_index = len({after[0] - before[0] for before, after in pairwise(edges)}) <= 1
        is_simple = len(set(map(frozenset, edges))) == len(edges)
        if is_simple and _gaps(edges) < (_gaps(others) if could_be_index else math.inf):
            return edges
    raise QbaError(
        f"its rows have up to {widest} whole numbers, and could be an indexed table, a matrix or a "
        "list of neighbours; keep two on each line, or head the wires' columns source and target"
    )


def _gaps(edges: object) -> float:
    """How many numbers the wires skip, or infinity if these are no coupling graph."""
    with suppress(QbaError):
        return max(graph := coupling_graph(edges)) - min(graph) + 1 - len(graph)
    return math.inf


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
