"""Results beside the ideal distribution: a histogram, or on a grid a heat map."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from qba_ir.drawing.figures import new_figure
from qba_ir.drawing.heat_map import draw_heat_maps
from qba_ir.ir import Program
from qba_ir.ir.diagram.captions import heading
from qba_ir.ir.operations import RealArray
from qba_ir.runtime.result import Result, accepted_shots, counts_of, probabilities, result_shape

_COLOURS = ("#2b7bba", "#e69f00", "#009e73", "#cc79a7", "#d55e00")
_IDEAL_COLOUR = "#a9b1b8"
# Past this many bars they are too thin to compare, and each series gets its own panel.
_BARS = 96
_BINS = 400


def draw_results(
    program: Program, results: Mapping[str, Result], ideal: RealArray | None
) -> Figure:
    """The distribution of k in each named result."""
    shape = result_shape(program)
    series = [(_legend(name, r), probabilities(r, shape)) for name, r in results.items()]
    if ideal is not None:
        series.append(("ideal", ideal))
    errors = [_errors(result, shape) for result in results.values()]
    figure = draw_heat_maps(series) if len(shape) > 1 else _draw_histogram(series, errors)
    figure.suptitle(heading(program), parse_math=False)
    return figure


def _errors(result: Result, shape: tuple[int, ...]) -> RealArray | None:
    if counts_of(result) is None:
        return result.standard_errors if result.shots else None
    values = probabilities(result, shape)
    return np.sqrt(values * (1 - values) / accepted_shots(result))


def _draw_histogram(
    series: Sequence[tuple[str, RealArray]], errors: Sequence[RealArray | None]
) -> Figure:
    """`errors` has the standard errors of each series but the ideal one."""
    size = len(series[0][1])
    together = size * len(series) <= _BARS
    figure = new_figure(7, 4 if together else 1.2 + 1.5 * len(series))
    figure.set_layout_engine("constrained", w_pad=0.12, h_pad=0.08)
    rows = 1 if together else len(series)
    panels = figure.subplots(rows, sharex=True, sharey=True, squeeze=False)[:, 0]
    bin_width = math.ceil(size / _BINS)
    for index, (label, values) in enumerate(series):
        colour = _COLOURS[index % len(_COLOURS)] if index < len(errors) else _IDEAL_COLOUR
        if together:
            width = 0.8 / len(series)
            places = np.arange(size) + (index + 0.5) * width - 0.4
            bars = errors[index] if index < len(errors) else None
            panels[0].bar(places, values, width, yerr=bars, color=colour, label=label)
        else:
            _draw_bins(panels[index], values, bin_width, colour, label)
    for panel in panels:
        _style(panel)
    panels[-1].set_xlabel("k" if bin_width == 1 else f"k, in bins of {bin_width:,}")
    legend = figure.legend(loc="outside lower center", ncols=2, frameon=False)
    for text in legend.get_texts():
        text.set_parse_math(False)
    return figure


def _legend(name: str, result: Result) -> str:
    if result.shots is None:
        return f"{name}, exact"
    return f"{name}, {accepted_shots(result):,} of {result.shots:,} shots accepted"


def _draw_bins(panel: Axes, values: RealArray, width: int, colour: str, label: str) -> None:
    starts = np.arange(0, len(values), width)
    edges = np.append(starts, len(values)) - 0.5
    totals = np.add.reduceat(values, starts)
    panel.stairs(totals, edges, fill=True, color=colour, linewidth=1, label=label)


def _style(panel: Axes) -> None:
    panel.set_ylabel("probability")
    panel.xaxis.set_major_locator(
        MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True, min_n_ticks=1)
    )
    panel.spines[["top", "right"]].set_visible(False)
    panel.grid(axis="y", color="#e4e7ea")
    panel.set_axisbelow(True)
    panel.set_ylim(bottom=0)
