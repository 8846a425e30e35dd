"""Heat maps of results on a grid, beside the ideal distribution."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from qba_ir.drawing.figures import new_figure
from qba_ir.ir.operations import RealArray

# Past this many cells along a side, one would be narrower than a pixel and a peak could vanish.
_CELLS = 256
_PANELS_IN_A_ROW = 3


def draw_heat_maps(series: Sequence[tuple[str, RealArray]]) -> Figure:
    """A panel for each labelled distribution. The last axis runs across, and the others down."""
    *leading, columns = series[0][1].shape
    rows = math.prod(leading)
    steps = [math.ceil(length / _CELLS) for length in (rows, columns)]
    images = [_binned(values.reshape(rows, columns), steps) for _, values in series]
    across = min(len(series), _PANELS_IN_A_ROW)
    down, aspect = math.ceil(len(series) / across), min(max(rows / columns, 0.25), 1.25)
    figure = new_figure(1.4 + 4 * across, 0.4 + down * (0.9 + 3.5 * aspect))
    figure.set_layout_engine("constrained", w_pad=0.1, h_pad=0.08)
    highest = max(image.max() for image in images)
    for number, ((label, _), image) in enumerate(zip(series, images, strict=True), start=1):
        panel = figure.add_subplot(down, across, number)
        bottom, right = (n * step - 0.5 for n, step in zip(image.shape, steps, strict=True))
        extent = (-0.5, right, bottom, -0.5)
        shown = panel.imshow(
            image, vmin=0, vmax=highest, extent=extent, aspect="auto", interpolation="nearest"
        )
        panel.set_title(label, fontsize=10, parse_math=False)
        _label(panel.yaxis, 0, leading)
        _label(panel.xaxis, len(leading), [columns])
    unit = "" if steps == [1, 1] else f", in bins of {steps[0]} × {steps[1]}"
    figure.colorbar(shown, ax=figure.axes, label=f"probability{unit}")
    return figure


def _binned(values: RealArray, steps: Sequence[int]) -> RealArray:
    for axis, step in enumerate(steps):
        values = np.add.reduceat(values, np.arange(0, values.shape[axis], step), axis)
    return values


def _label(side: Axis, first: int, lengths: Sequence[int]) -> None:
    """Name the axes of the grid that run along one side of a panel."""

    def tick(place: float, _: object) -> str:
        is_inside = 0 <= place < math.prod(lengths)
        return ",".join(map(str, np.unravel_index(int(place), lengths))) if is_inside else ""

    side.set_label_text(",".join(f"k{first + axis}" for axis in range(len(lengths))))
    side.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))
    side.set_major_formatter(FuncFormatter(tick))
