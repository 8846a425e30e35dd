"""The result of a sweep: counts if it is dithered, and an estimate if it is interpolated."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NoReturn

import numpy as np

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir import Readout
from qba_ir.ir.operations import RealArray
from qba_ir.runtime.offsets import Setting, dither, interpolates, over_k, settings
from qba_ir.runtime.result import (
    Key,
    Rejection,
    Result,
    Tally,
    acceptance,
    as_point,
    counted_result,
    possible,
)

# Nearer to k than 2^−40 of a bin, a shot lies on it.
_ON_THE_BIN = 40

NO_SINGLE_SHOTS = (
    "an interpolated transform has no k for a single shot: its result estimates `probabilities`, "
    'and the method "dithered" gives a k for each shot that it accepts'
)


def exact_swept_result(readouts: Sequence[Readout], runs: Iterable[RealArray]) -> Result:
    """The result of each setting's accepted weights, which have an axis for each readout."""
    every = settings(readouts)
    parts = (over_k(readouts, setting, run) for setting, run in zip(every, runs, strict=True))
    total = sum(parts, np.zeros(())) / len(every)
    raw = total / (success := possible(float(total.sum())))
    if not interpolates(readouts):
        return Result(min(success, 1.0), probabilities=raw)
    return Result(
        min(success, 1.0),
        probabilities=nearest_distribution(raw),
        raw_probabilities=raw,
        standard_errors=np.zeros_like(raw),
    )


def sampled_result(readouts: Sequence[Readout], tallies: Sequence[Tally], is_grid: bool) -> Result:
    """The result of each setting's shots. A program without a sweep has one setting."""
    if not any(readout.sweep for readout in readouts):
        return counted_result(tallies[0], is_grid)
    runs: dict[Setting, Counter[tuple[int, ...]]] = {}
    for setting, kept in zip(settings(readouts), dither(readouts, tallies), strict=True):
        # The offsets of interpolation stay apart, and those of dithering are pooled.
        own = tuple(v * interpolates([r]) for r, v in zip(readouts, setting, strict=True))
        run = runs.setdefault(own, Counter())
        for k, times in kept.values():
            run[k] += times
    total: Tally = Counter({why: sum(tally[why] for tally in tallies) for why in Rejection})
    for run in runs.values():
        total.update(+run)
    total[Rejection.POSTSELECTION] += sum(tally.total() for tally in tallies) - total.total()
    counted = counted_result(total, is_grid)
    return Spectrum(counted, readouts, runs) if interpolates(readouts) else counted


class Spectrum(Result):
    """The interpolated estimate of a distribution. Its arrays are made only when they are read."""

    def __init__(
        self,
        counted: Result,
        readouts: Sequence[Readout],
        runs: dict[Setting, Counter[tuple[int, ...]]],
    ) -> None:
        if not all(run.total() for run in runs.values()):
            raise QbaError("no shot of one offset was accepted; take more shots")
        fields = ("success_probability", "shots", "uncertainty", "out_of_range", "dirty_ancilla")
        vars(self).update({name: getattr(counted, name) for name in fields})
        self._readouts: list[Readout]
        self._runs: dict[Setting, Counter[tuple[int, ...]]]
        # A dithered readout has its k already.
        plain = [r if interpolates([r]) else replace(r, sweep=None) for r in readouts]
        vars(self).update(_readouts=plain, _runs=runs)

    def __repr__(self) -> str:
        return f"<Result, interpolated: {acceptance(self)}>"

    @property
    def counts(self) -> NoReturn:
        raise QbaError(NO_SINGLE_SHOTS)

    @cached_property
    def probabilities(self) -> RealArray:
        return nearest_distribution(self.raw_probabilities)

    @property
    def raw_probabilities(self) -> RealArray:
        return self._tables[0]

    @property
    def standard_errors(self) -> RealArray:
        return self._tables[1]

    def probability_of(self, k: Key) -> tuple[float, float]:
        point, moments = as_point(k, [readout.bound for readout in self._readouts]), []
        for setting, run in self._runs.items():
            weights = np.array(
                [math.prod(map(_weight, self._readouts, setting, u, point)) for u in run]
            )
            shares = np.array(list(run.values())) / run.total()
            moments.append((shares @ weights, shares @ weights**2))
        mean, error = self._pooled(moments)
        return float(mean), float(error)

    @cached_property
    def _tables(self) -> tuple[RealArray, RealArray]:
        shape = [readout.plain.bound for readout in self._readouts]
        # Interpolating takes several complex arrays of up to four times this size.
        most, advice = 1 << limits.SIMULATED_QUBITS - 2, "ask for each k with `probability_of`"
        limits.check("outcomes to interpolate at once", math.prod(shape), most, advice)

        def moments(setting: Setting) -> tuple[RealArray, RealArray]:
            run, histogram = self._runs[setting], np.zeros(shape)
            histogram[tuple(zip(*run, strict=True))] = np.array(list(run.values())) / run.total()
            mean = over_k(self._readouts, setting, histogram)
            return mean, over_k(self._readouts, setting, histogram, squared=True)

        return self._pooled(map(moments, self._runs))

    def _pooled(
        self, moments: Iterable[tuple[RealArray, RealArray]]
    ) -> tuple[RealArray, RealArray]:
        """The mean over the offsets and its standard error, however the shots were shared out."""
        total = variance = np.zeros(())
        for run, (mean, square) in zip(self._runs.values(), moments, strict=True):
            # One shot shows no spread, so its square stands in for that.
            spread = (square - mean**2) / (run.total() - 1) if run.total() > 1 else square
            total, variance = total + mean, variance + np.maximum(spread, 0)
        return total / len(self._runs), np.sqrt(variance) / len(self._runs)


def _weight(readout: Readout, offset: int, outcome: int, k: int) -> float:
    """What one shot adds to k: sin((2N − 1)πd)/(N·sin πd), if its frequency is d from k/N."""
    sweep, size = readout.sweep, readout.bound
    if sweep is None or sweep.offsets == 1:
        return float(outcome == k)
    points = sweep.points(size)
    whole = size * points
    gap = k * points - (outcome * sweep.offsets + offset) * size
    gap = (gap + whole // 2) % whole - whole // 2
    if abs(gap) << _ON_THE_BIN < points:
        return (2 * size - 1) / size
    top = math.sin(math.pi * ((2 * size - 1) * gap % (2 * whole) / whole))
    return top * (points / gap) / (math.pi * float(np.sinc(gap / whole)))


def nearest_distribution(values: RealArray) -> RealArray:
    """The distribution nearest to `values`: they are lowered by one amount, and cut off at zero."""
    falling = np.sort(values, axis=None)[::-1]
    floor = ((np.cumsum(falling) - 1) / np.arange(1, len(falling) + 1)).max()
    return np.asarray(np.maximum(values - floor, 0))
