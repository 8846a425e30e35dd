"""A circuit diagram as a matplotlib figure. Lengths are in units of the space between wires."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyBboxPatch

from qba_ir import limits
from qba_ir.drawing.figures import INK, new_figure
from qba_ir.ir import QFT, BlockEncodedDiag, Gate, PhasePoly, Postselect, Program
from qba_ir.ir.diagram.captions import contents, heading
from qba_ir.ir.diagram.columns import Symbol, Wire, fold, lay_out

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
}
_GATE_FILLS = {"p": _FILLS[PhasePoly], "h": _FILLS[QFT]}
_OTHER_FILL = "#e6dcf2"


def draw_circuit(program: Program) -> Figure:
    diagram = lay_out(program)
    widths = [max(map(_width, column)) + _GAP for column in diagram.columns]
    folds = fold(widths, _ROW_WIDTH)
    advice = "draw it as text"
    limits.check("wires in a picture's rows", len(folds) * len(diagram.wires), MAX_HEIGHT, advice)
    title = f"{heading(program)}: {contents(program)}"
    margin = max(_text_width(wire.name, _TITLE_POINTS) for wire in diagram.wires) + 0.6
    length = max(sum(widths[column] for column in span) for span in folds) + _GAP + 0.2
    pitch = len(diagram.wires) + 0.8
    right = max(length + 0.7, _text_width(title, _TITLE_POINTS) - margin + 0.8)
    axes = _canvas(-margin, right, -1.6, pitch * len(folds) - 1)
    _write(axes, 0.3 - margin, -1.1, title, ha="left")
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
        _write(axes, -0.2, y, wire.name.replace(">", "⟩"), ha="right")
        if continued:
            _write(axes, length + 0.25, y, "»")


def _draw_symbol(axes: Axes, symbol: Symbol, x: float, top: float) -> None:
    heights = [top + wire for wire in symbol.wires]
    if len(heights) > 1:
        axes.plot([x, x], [min(heights), max(heights)], color=INK, linewidth=1.2, zorder=2)
    match symbol.operation:
        case Gate("cx"):
            control, target = heights
            axes.add_artist(Circle((x, control), 0.1, color=INK, zorder=3))
            axes.add_artist(Circle((x, target), 0.22, fill=False, color=INK, linewidth=1.2))
            axes.plot([x, x], [target - 0.2, target + 0.2], color=INK, linewidth=1.2)
        case Gate("swap"):
            axes.plot([x, x], heights, "x", color=INK, markersize=9, markeredgewidth=1.5)
        case _:
            for first, last in symbol.runs:
                _draw_box(axes, symbol, x, top + first, top + last)


def _draw_box(axes: Axes, symbol: Symbol, x: float, first: float, last: float) -> None:
    operation, width, middle = symbol.operation, _width(symbol), (first + last) / 2
    fill = _FILLS.get(type(operation), _OTHER_FILL)
    box = FancyBboxPatch(
        (x - width / 2, first - 0.41),
        width,
        last - first + 0.82,
        boxstyle="round,pad=0,rounding_size=0.08",
        facecolor=_GATE_FILLS.get(operation.name, fill) if isinstance(operation, Gate) else fill,
        edgecolor=INK,
        linewidth=0.9,
        linestyle="--" if isinstance(operation, Postselect) else "-",
        zorder=3,
    )
    axes.add_artist(box)
    offset = (0.22 if last > first else 0.17) if symbol.detail else 0
    _write(axes, x, middle - offset, symbol.title)
    if symbol.detail:
        _write(axes, x, middle + offset + 0.02, symbol.detail, fontsize=_DETAIL_POINTS)


def _write(axes: Axes, x: float, y: float, text: str, **style: Any) -> None:
    style = {"ha": "center", "fontsize": _TITLE_POINTS, **style}
    axes.text(x, y, text, va="center_baseline", color=INK, parse_math=False, zorder=4, **style)


def _width(symbol: Symbol) -> float:
    if symbol.is_gate and len(symbol.wires) > 1:
        return 0.45
    text = max(_text_width(symbol.title, _TITLE_POINTS), _text_width(symbol.detail, _DETAIL_POINTS))
    return max(text + (0.15 if symbol.is_gate else 0.45), 0.82)


def _text_width(text: str, points: int) -> float:
    return len(text) * points * _CHARACTER
