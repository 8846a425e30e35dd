"""A circuit diagram in box-drawing characters."""

from qba_ir.ir.diagram.captions import contents, heading, rules
from qba_ir.ir.diagram.columns import fold, lay_out
from qba_ir.ir.diagram.symbols import Mark, Symbol
from qba_ir.ir.listing import Listing

_SIGNS = {"control": "●", "target": "⊕", "swap": "×"}


def draw_text(program: Listing, width: int = 100) -> str:
    """The diagram, folded into rows of about `width` characters."""
    diagram = lay_out(program)
    names = _on_rows([f"{wire.name} " for wire in diagram.wires], "")
    endings = _on_rows([f" {wire.ending}".rstrip() for wire in diagram.wires], "")
    margin, right = max(map(len, names)), max(1, *map(len, endings))
    strokes = _on_rows(["═" if wire.is_bundle else "─" for wire in diagram.wires], " ")
    columns = [_column(symbols, strokes) for symbols in diagram.columns]
    folds = fold([len(column[0]) + 1 for column in columns], width - margin - right - 1)
    lines = [f"{heading(program)}: {contents(program)}"]
    for span in folds:
        rows = []
        for row, (name, stroke) in enumerate(zip(names, strokes, strict=True)):
            body = stroke.join(["", *(columns[column][row] for column in span), ""])
            more = "»" if name and span is not folds[-1] else endings[row]
            rows.append(f"{name:{margin}}{body}{more}".rstrip())
        lines += ["", "\n".join(rows).strip("\n")]
    footer = rules(program)
    return "\n".join([*lines, "", *footer] if footer else lines) + "\n"


def _on_rows(on_wires: list[str], between: str) -> list[str]:
    """Wire w is row 2w + 1, with a row above and below it."""
    return [between, *(text for item in on_wires for text in (item, between))]


def _column(symbols: list[Symbol], strokes: list[str]) -> list[str]:
    width = max(len(text) for symbol in symbols for m in symbol.marks for text in _texts(m))
    cells: dict[int, str] = {}
    for symbol in symbols:
        joined = range(2 * symbol.wires[0] + 1, 2 * symbol.wires[-1] + 2)
        if symbol.is_joined:
            cells |= {row: "┼" if row % 2 else "│" for row in joined}
        for mark in sorted(symbol.marks, key=lambda mark: mark.first):
            if mark.kind == "box":
                cells |= _box(mark, width, joined, cells.get(2 * mark.first, "").startswith("└"))
            else:
                (cells[2 * mark.first + 1],) = _texts(mark)
    width = max(map(len, cells.values()))
    return [f"{cells.get(row, ''):{stroke}^{width}}" for row, stroke in enumerate(strokes)]


def _texts(mark: Mark) -> list[str]:
    """The lines of a label: two where a box has room for them."""
    if mark.kind == "box":
        lines = list(filter(None, [mark.title, mark.detail]))
        return lines if mark.last > mark.first else [" ".join(lines)]
    text = _SIGNS.get(mark.kind) or (f"{mark.title}({mark.detail})" if mark.detail else mark.title)
    if mark.kind == "target" and mark.note:  # The sign stays in the middle, under its control.
        return [f"{'─' * len(mark.note)}─{text} {mark.note}"]
    return [f"{text} {mark.note}".rstrip()]


def _box(mark: Mark, width: int, joined: range, is_under_a_box: bool) -> dict[int, str]:
    top, bottom, texts = 2 * mark.first, 2 * mark.last + 2, _texts(mark)
    inside = dict(enumerate(texts, start=(top + bottom) // 2 - (len(texts) - 1) // 2))
    lid = f"┌{'┴' if top in joined else '─':─^{width}}┐"
    cells = {top: f"├{'─' * width}┤" if is_under_a_box else lid}
    cells[bottom] = f"└{'┬' if bottom in joined else '─':─^{width}}┘"
    for row in range(top + 1, bottom):
        left, right = "┤├" if row % 2 else "││"
        cells[row] = f"{left}{inside.get(row, ''):^{width}}{right}"
    return cells
