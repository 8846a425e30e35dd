"""How far a window's outcomes can be from |F·x|², in total variation and for every input.

`docs/measured-bounds.md` proves that it is at most 2γ − γ², where γ is the Schur multiplier
norm of a matrix of overlaps. Its entries are smooth in three variables, so a small grid gives γ for
any N.
"""

import math
from functools import lru_cache

import numpy as np

from qba_ir.ir.operations import ComplexArray, RealArray
from qba_ir.methods.measured.sliding import SlidingWindow

# The overlaps are sums of doubles, so a smaller error would be an empty promise.
MIN_EPSILON = 1e-13
# For what lies between the grid's points. The tests hold a much finer grid to it.
_MARGIN = 1.05
_POINTS = 9
_REWEIGHTINGS = 8


def variation_bound(window: SlidingWindow, size: int, points: int, slide_bits: int) -> float:
    """For the data padded to `points` values, with a window that sees their top `slide_bits`."""
    step = 1 << (size - 1).bit_length() - slide_bits
    half_range, blur = (size - 1) / (2 * size), (step - 1) / (2 * size)
    return _bound(window, size / points, half_range, blur)


@lru_cache(maxsize=4096)
def _bound(window: SlidingWindow, density: float, half_range: float, blur: float) -> float:
    gamma = min(_MARGIN * schur_norm(shortfalls(window, density, half_range, blur, _POINTS)), 1)
    return _rounded_up(max(gamma * (2 - gamma), MIN_EPSILON))


def shortfalls(
    window: SlidingWindow, density: float, half_range: float, blur: float, points: int
) -> ComplexArray:
    """1 − ⟨c, H(s)⟩, with a row for each comb of offsets and a column for each input.

    Args:
        density: How far apart, in k, neighbouring outcomes lie.
        half_range: The largest position s of an input.
        blur: How far the slide may mistake s.
        points: How fine the grid is.
    """
    mistakes = np.linspace(-blur, blur, points // 2 | 1 if blur else 1)
    true = np.repeat(_nodes(-half_range, half_range, 2 * points + window.width * 4), len(mistakes))
    # No block of inputs has its middle below that of the first.
    seen = np.maximum(true + np.resize(mistakes, len(true)), blur - half_range)
    offsets = _combs(density / window.span, points)[..., None]
    values = np.arange(1 << window.width) - ((1 << window.width) - 1) / 2
    spectra = np.exp(2j * np.pi * offsets * values) @ window.amplitudes(seen).T
    spectra *= np.exp(2j * np.pi * offsets * window.span * true) * (offsets < 0.5)
    spectra *= math.sqrt(density / window.span)
    common = spectra.mean(axis=2, keepdims=True)
    common /= np.linalg.norm(common, axis=1, keepdims=True)
    overlaps: ComplexArray = (common.conj() * spectra).sum(axis=1)
    return 1 - overlaps


def schur_norm(matrix: ComplexArray) -> float:
    """An upper bound on ‖matrix ∘ U‖ for any unitary U.

    Every factorisation gives one: its longest row on the left times its longest column on the
    right. Weighting those that are longest leads towards the best factorisation.
    """
    rows, columns, best = np.ones(matrix.shape[0]), np.ones(matrix.shape[1]), math.inf
    for _ in range(_REWEIGHTINGS):
        left, values, right = np.linalg.svd(rows[:, None] * matrix * columns, full_matrices=False)
        row_lengths = np.sqrt(np.abs(left) ** 2 @ values) / rows
        column_lengths = np.sqrt(values @ np.abs(right) ** 2) / columns
        best = min(best, row_lengths.max() * column_lengths.max())
        # The floor keeps rounding in a light row from being magnified.
        rows = np.maximum(rows * row_lengths / row_lengths.max(), 1e-2)
        columns = np.maximum(columns * column_lengths / column_lengths.max(), 1e-2)
    return float(best)


def _combs(spacing: float, points: int) -> RealArray:
    """The offsets ν ≥ −½ that can share one k. Those from ½ on belong to another.

    The last tooth leaves at one value of the first, so each side of that jump has its own grid.
    """
    teeth, jump = divmod(1 / spacing, 1)
    firsts = np.concatenate([_nodes(0, jump, points), _nodes(jump, 1, points)])
    offsets: RealArray = (firsts[:, None] + np.arange(teeth + 1)) * spacing - 0.5
    offsets = np.minimum(offsets, np.nextafter(0.5, 0))
    offsets[points:, -1] = 0.5
    return offsets


def _nodes(low: float, high: float, count: int) -> RealArray:
    """Chebyshev's points, which are closest at the ends, where the overlaps change fastest."""
    nodes: RealArray = low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, count))) / 2
    return nodes


def _rounded_up(error: float) -> float:
    """To three figures, so that a program's text is the same on every machine."""
    exponent = math.floor(math.log10(error)) - 2
    return float(f"{math.ceil(round(error / 10.0**exponent, 6))}e{exponent}")
