"""A circuit diagram in box-drawing characters."""

from qba_ir.ir.diagram.captions import contents, heading
from qba_ir.ir.diagram.columns import Symbol, fold, lay_out
from qba_ir.ir.gate import Gate
from qba_ir.ir.listing import Listing

_TWO_QUBIT_MARKS = {"cx": "●⊕", "swap": "××"}


def draw_text(program: Listing, width: int = 100) -> str:
    """The diagram, folded into rows of about `width` characters."""
    diagram = lay_out(program)
    names = _on_rows([f"{wire.name} " for wire in diagram.wires], "")
    margin = max(map(len, names))
    strokes = _on_rows(["═" if wire.is_bundle else "─" for wire in diagram.wires], " ")
    columns = [_column(symbols, strokes) for symbols in diagram.columns]
    folds = fold([len(column[0]) + 1 for column in columns], width - margin - 2)
    lines = [f"{heading(program)}: {contents(program)}"]
    for span in folds:
        rows = []
        for row, (name, stroke) in enumerate(zip(names, strokes, strict=True)):
            body = stroke.join(["", *(columns[column][row] for column in span), ""])
            more = "»" if name and span is not folds[-1] else ""
            rows.append(f"{name:{margin}}{body}{more}".rstrip())
        lines += ["", "\n".join(rows).strip("\n")]
    return "\n".join(lines) + "\n"


def _on_rows(on_wires: list[str], between: str) -> list[str]:
    """Wire w is row 2w + 1, with a row above and below it."""
    return [between, *(text for item in on_wires for text in (item, between))]


def _column(symbols: list[Symbol], strokes: list[str]) -> list[str]:
    width = max(len(text) for symbol in symbols for text in _texts(symbol))
    marks: dict[int, str] = {}
    for symbol in symbols:
        for row in range(2 * min(symbol.wires) + 1, 2 * max(symbol.wires) + 2):
            marks[row] = "┼" if row % 2 else "│"
        marks |= _gate(symbol) if symbol.is_gate else _boxes(symbol, width)
    width = max(map(len, marks.values()))
    return [f"{marks.get(row, ''):{stroke}^{width}}" for row, stroke in enumerate(strokes)]


def _texts(symbol: Symbol) -> list[str]:
    """The lines of a label: two where every box has room for them."""
    if not symbol.detail:
        return [symbol.title]
    if symbol.is_gate:
        return [f"{symbol.title}({symbol.detail})"]
    if all(last > first for first, last in symbol.runs):
        return [symbol.title, symbol.detail]
    return [f"{symbol.title} {symbol.detail}"]


def _gate(symbol: Symbol) -> dict[int, str]:
    assert isinstance(symbol.operation, Gate)
    marks = _TWO_QUBIT_MARKS.get(symbol.operation.name) or _texts(symbol)
    return {2 * wire + 1: mark for wire, mark in zip(symbol.wires, marks, strict=True)}


def _boxes(symbol: Symbol, width: int) -> dict[int, str]:
    marks = {}
    for first, last in symbol.runs:
        top, bottom = 2 * first, 2 * last + 2
        texts = _texts(symbol)
        inside = dict(enumerate(texts, start=(top + bottom) // 2 - (len(texts) - 1) // 2))
        marks[top] = f"┌{'┴' if first > min(symbol.wires) else '─':─^{width}}┐"
        marks[bottom] = f"└{'┬' if last < max(symbol.wires) else '─':─^{width}}┘"
        for row in range(top + 1, bottom):
            left, right = "┤├" if row % 2 else "││"
            marks[row] = f"{left}{inside.get(row, ''):^{width}}{right}"
    return marks
