"""A circuit diagram as a matplotlib figure. Lengths are in units of the space between wires."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyBboxPatch

from qba_ir import limits
from qba_ir.drawing.figures import INK, new_figure, write
from qba_ir.ir import (
    QFT,
    BlockEncodedDiag,
    Conditioned,
    Gate,
    Measure,
    Operation,
    PhasePoly,
    Postselect,
    Program,
)
from qba_ir.ir.diagram.captions import contents, heading, rules
from qba_ir.ir.diagram.columns import Wire, fold, lay_out
from qba_ir.ir.diagram.symbols import Mark, Symbol

MAX_HEIGHT = 300
_ROW_WIDTH = 30
_INCHES = 0.45
_GAP = 0.3
_TITLE_POINTS, _DETAIL_POINTS = 10, 8
# The width of an average character at one point.
_CHARACTER = 0.62 / 72 / _INCHES
_FILLS = {
    PhasePoly: "#cfe5f7",
    QFT: "#fde3b8",
    BlockEncodedDiag: "#d3ecd0",
    Postselect: "#ececec",
    Measure: "#ececec",
}
_GATE_FILLS = {"p": _FILLS[PhasePoly], "h": _FILLS[QFT]}
_OTHER_FILL = "#e6dcf2"


def draw_circuit(program: Program) -> Figure:
    diagram = lay_out(program)
    widths = [max(map(_symbol_width, column)) + _GAP for column in diagram.columns]
    folds = fold(widths, _ROW_WIDTH)
    advice = "draw it as text"
    limits.check("wires in a picture's rows", len(folds) * len(diagram.wires), MAX_HEIGHT, advice)
    title = f"{heading(program)}: {contents(program)}"
    margin = max(_text_width(wire.name, _TITLE_POINTS) for wire in diagram.wires) + 0.6
    length = max(sum(widths[column] for column in span) for span in folds) + _GAP + 0.2
    pitch = len(diagram.wires) + 0.8
    footer, bottom = rules(program), pitch * len(folds) - 1
    longest = max(_text_width(line, _TITLE_POINTS) for line in [title, *footer])
    ending = max(_text_width(wire.ending, _TITLE_POINTS) for wire in diagram.wires)
    right = max(length + 0.7 + ending, longest - margin + 0.8)
    axes = _canvas(-margin, right, -1.6, bottom + 0.6 * len(footer) + 0.2 * bool(footer))
    write(axes, 0.3 - margin, -1.1, title, ha="left")
    for number, line in enumerate(footer):
        write(axes, 0.3 - margin, bottom + 0.2 + 0.6 * number, line, ha="left")
    for row, span in enumerate(folds):
        _draw_wires(axes, diagram.wires, row * pitch, length, continued=span is not folds[-1])
        left = _GAP / 2 + 0.1
        for column in span:
            for symbol in diagram.columns[column]:
                _draw_symbol(axes, symbol, left + widths[column] / 2, row * pitch)
            left += widths[column]
    assert isinstance(axes.figure, Figure)
    return axes.figure


def _canvas(left: float, right: float, top: float, bottom: float) -> Axes:
    axes = new_figure((right - left) * _INCHES, (bottom - top) * _INCHES).add_axes((0, 0, 1, 1))
    axes.set(xlim=(left, right), ylim=(bottom, top))
    axes.set_axis_off()
    return axes


def _draw_wires(axes: Axes, wires: list[Wire], top: float, length: float, continued: bool) -> None:
    for index, wire in enumerate(wires):
        y = top + index
        axes.plot([0, length], [y, y], color=INK, linewidth=3 if wire.is_bundle else 0.9, zorder=1)
        write(axes, -0.2, y, wire.name.replace(">", "⟩"), ha="right")
        if after := "»" if continued else wire.ending:
            write(axes, length + 0.15, y, after, ha="left")


def _draw_symbol(axes: Axes, symbol: Symbol, x: float, top: float) -> None:
    ends = [top + symbol.wires[0], top + symbol.wires[-1]]
    if symbol.is_joined and len(symbol.marks) > 1:
        axes.plot([x, x], ends, color=INK, linewidth=1.2, zorder=2)
    for mark in symbol.marks:
        y = top + mark.first
        match mark.kind:
            case "control":
                axes.add_artist(Circle((x, y), 0.1, color=INK, zorder=3))
            case "target":
                axes.add_artist(Circle((x, y), 0.22, fill=False, color=INK, linewidth=1.2))
                axes.plot([x, x], [y - 0.2, y + 0.2], color=INK, linewidth=1.2)
                if mark.note:
                    write(axes, x + 0.2, y - 0.28, mark.note, ha="left", fontsize=_DETAIL_POINTS)
            case "swap":
                axes.plot(x, y, "x", color=INK, markersize=9, markeredgewidth=1.5)
            case "box" | "gate":
                _draw_box(axes, symbol, mark, x, y)


def _draw_box(axes: Axes, symbol: Symbol, mark: Mark, x: float, top: float) -> None:
    width, height = _symbol_width(symbol), mark.last - mark.first
    box = FancyBboxPatch(
        (x - width / 2, top - 0.41),
        width,
        height + 0.82,
        boxstyle="round,pad=0,rounding_size=0.08",
        facecolor=_fill(symbol.operation),
        edgecolor=INK,
        linewidth=0.9,
        linestyle="--" if isinstance(symbol.operation, Postselect) else "-",
        zorder=3,
    )
    axes.add_artist(box)
    middle, offset = top + height / 2, (0.22 if height else 0.17) if mark.detail else 0
    write(axes, x, middle - offset, _title(mark))
    if mark.detail:
        write(axes, x, middle + offset + 0.02, mark.detail, fontsize=_DETAIL_POINTS)


def _fill(operation: Operation) -> str:
    shown = operation.gate if isinstance(operation, Conditioned) else operation
    if isinstance(shown, Gate):
        return _GATE_FILLS.get(shown.name, _OTHER_FILL)
    return _FILLS.get(type(shown), _OTHER_FILL)


def _title(mark: Mark) -> str:
    return f"{mark.title} {mark.note}".rstrip()


def _symbol_width(symbol: Symbol) -> float:
    return max(map(_width, symbol.marks))


def _width(mark: Mark) -> float:
    if not mark.title:
        return 0.45 + 2 * _text_width(mark.note, _DETAIL_POINTS)
    text = max(_text_width(_title(mark), _TITLE_POINTS), _text_width(mark.detail, _DETAIL_POINTS))
    return max(text + (0.45 if mark.kind == "box" else 0.15), 0.82)


def _text_width(text: str, points: int) -> float:
    return len(text) * points * _CHARACTER
