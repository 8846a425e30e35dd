"""What a run gives, and how a terminal or a notebook shows it."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from html import escape
from typing import Any

import numpy as np

from qba_ir.errors import QbaError
from qba_ir.ir import Program
from qba_ir.ir.numbers import integer
from qba_ir.ir.operations import ComplexArray, RealArray

#: A frequency, or one for each axis or readout.
Key = int | tuple[int, ...]

MAX_ROWS = 32
_BAR_PIXELS = 160
_BAR_STYLE = "background:#2b7bba;height:0.8em"
# Amplitudes of 1e-12 are rounding, and dividing by them would return noise.
_IMPOSSIBLE = 1e-24


class Rejection(Enum):
    POSTSELECTION = auto()
    DIRTY_ANCILLA = auto()
    OUT_OF_RANGE = auto()


#: Shots by the value of each readout, or by why they were rejected.
Tally = Counter[tuple[int, ...] | Rejection]


@dataclass(frozen=True, eq=False)
class Result:
    """What a run gives: `amplitudes` without shots, and `counts` with them.

    A measured program has `probabilities` and no amplitudes. On a grid, or with several readouts,
    the arrays have an axis for each, and k is a tuple.

    Attributes:
        success_probability: The chance of passing every postselection; with shots, the fraction
            that was accepted.
        amplitudes: The N output amplitudes, renormalised after postselection.
        leakage: The probability that they leave out, at k ≥ N or with an ancilla set.
        counts: The accepted shots for each k that occurred.
        shots: How many shots were taken.
        uncertainty: One standard error of `success_probability` (half a Wilson interval).
        out_of_range: Shots that passed postselection with clean ancillas, but with k ≥ N.
        dirty_ancilla: Shots that passed postselection, but left an ancilla set.
        probabilities: Without shots, the exact distribution of k, given that a run is accepted. An
            interpolated transform has it with shots too, as an estimate, and refuses `counts`.
        raw_probabilities: That estimate before it was made a distribution. It has no bias, and
            may be negative.
        standard_errors: Those of `raw_probabilities`.
    """

    success_probability: float
    amplitudes: ComplexArray | None = None
    counts: dict[Any, int] | None = None
    shots: int | None = None
    uncertainty: float = 0.0
    out_of_range: int = 0
    dirty_ancilla: int = 0
    leakage: float = 0.0
    probabilities: RealArray | None = None
    raw_probabilities: RealArray | None = None
    standard_errors: RealArray | None = None

    def probability_of(self, k: Key) -> tuple[float, float]:
        """The probability of one k and its standard error. With shots, N may be of any size."""
        if self.counts is None:
            exact = probabilities(self, 0)
            return float(exact[as_point(k, exact.shape)]), 0.0
        accepted, seen = sum(self.counts.values()), next(iter(self.counts))
        is_grid = isinstance(seen, tuple)
        point = as_point(k, [math.inf] * (len(seen) if is_grid else 1))
        share = self.counts.get(as_key(point, is_grid), 0) / accepted
        return share, math.sqrt(share * (1 - share) / accepted)

    def _repr_html_(self) -> str:
        return result_html(self)


def counts_of(result: Result) -> dict[Any, int] | None:
    """`counts`, or `None` for an interpolated result, which refuses to be asked for them."""
    return vars(result).get("counts")


def counted_result(tally: Tally, is_grid: bool = False) -> Result:
    counts = {k: times for k, times in tally.items() if isinstance(k, tuple) and times}
    shots, accepted = tally.total(), sum(counts.values())
    failed, dirty, out_of_range = (tally[reason] for reason in Rejection)
    if not accepted:
        raise QbaError(
            f"no shot of {shots} was accepted: {failed} failed postselection, {dirty} left an "
            f"ancilla set and {out_of_range} gave k ≥ N; take more shots"
        )
    return Result(
        accepted / shots,
        counts={as_key(k, is_grid): times for k, times in sorted(counts.items())},
        shots=shots,
        uncertainty=math.sqrt(accepted * (shots - accepted) / shots + 0.25) / (shots + 1),
        out_of_range=out_of_range,
        dirty_ancilla=dirty,
    )


def possible(success: float) -> float:
    if success < _IMPOSSIBLE:
        raise QbaError("impossible postselection: on this input it succeeds with probability 0")
    return success


def as_key(point: tuple[int, ...], is_grid: bool) -> Key:
    return point if is_grid or len(point) > 1 else point[0]


def as_point(k: Key, shape: Sequence[float]) -> tuple[int, ...]:
    point = tuple(integer(part, "k", 0) for part in (k if isinstance(k, tuple | list) else [k]))
    if len(point) != len(shape) or any(part >= n for part, n in zip(point, shape, strict=True)):
        raise QbaError(f"k must have {len(shape)} part(s), each below the length of its axis")
    return point


def result_shape(program: Program) -> tuple[int, ...]:
    """The range of each part of k."""
    bounds = tuple(readout.bound for readout in program.effective_readouts)
    return bounds or program.shape or (program.size,)


def probabilities(result: Result, shape: int | tuple[int, ...]) -> RealArray:
    """The distribution of k, as an array of this shape, given that the run was accepted."""
    if result.probabilities is not None:
        return result.probabilities
    if result.amplitudes is not None:
        return np.abs(result.amplitudes) ** 2
    counts = result.counts or {}
    values = np.zeros(shape)
    for k, times in counts.items():
        values[k] = times
    return values / sum(counts.values())


def likeliest(weights: RealArray) -> list[int]:
    """The indices that a table shows, in order: all of them, or those of the largest weights."""
    # Rounding lets equal weights tie, so that the lowest indices are shown.
    return sorted(np.argsort(-weights.round(12), kind="stable")[:MAX_ROWS].tolist())


def key_at(index: int, shape: tuple[int, ...]) -> Key:
    """The k at this place in a flattened array of results."""
    return tuple(map(int, np.unravel_index(index, shape))) if len(shape) > 1 else index


def format_amplitude(value: complex) -> str:
    real, imaginary = (round(part, 6) + 0.0 for part in (value.real, value.imag))
    return f"{real:.6f}{imaginary:+.6f}i"


def accepted_shots(result: Result) -> int:
    return round(result.success_probability * (result.shots or 0))


def acceptance(result: Result) -> str:
    """The success probability, or the shots that were accepted and what became of the others."""
    if result.shots is None:
        return f"success probability {result.success_probability:.6g}"
    return (
        f"accepted {accepted_shots(result):,} of {result.shots:,} shots, "
        f"{result.success_probability:.4f} ± {result.uncertainty:.4f}; "
        f"{result.out_of_range:,} out of range, {result.dirty_ancilla:,} with a dirty ancilla"
    )


def result_html(result: Result) -> str:
    """A table of the likeliest k, with a bar for each."""
    if (counted := counts_of(result)) is None:
        exact, amplitudes = probabilities(result, 0), result.amplitudes
        column, weights = "" if amplitudes is None else "amplitude", exact.ravel()
        rows = [
            (
                key_at(index, exact.shape),
                "" if amplitudes is None else format_amplitude(amplitudes.flat[index]),
                weights[index],
            )
            for index in likeliest(weights)
        ]
    else:
        counts = list(counted.items())
        column, weights = "count", np.array([count for _, count in counts], dtype=np.float64)
        weights /= weights.sum()
        rows = [(counts[i][0], f"{counts[i][1]:,}", weights[i]) for i in likeliest(weights)]
    scale = _BAR_PIXELS / (weights.max(initial=0) or 1)
    body = "".join(
        f"<tr><td>{k}</td><td>{value}</td><td>{weight:.6f}</td><td>"
        f'<div style="{_BAR_STYLE};width:{weight * scale:.0f}px"></div></td></tr>'
        for k, value, weight in rows
    )
    shortened = f"; the {len(rows)} likeliest of {len(weights):,}" * (len(rows) < len(weights))
    return (
        f"<table><thead><tr><th>k</th><th>{column}</th><th>probability</th><th></th></tr></thead>"
        f"<tbody>{body}</tbody></table><p>{escape(acceptance(result) + shortened)}</p>"
    )
