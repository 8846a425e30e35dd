"""The runs of a sweep: their offsets, and what their outcomes add to each k.

A setting is the offset of each readout. A run's shots are tallied by the value of each readout,
which for a swept one is the outcome u of its QFT.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir import Program, Readout
from qba_ir.ir.operations import RealArray
from qba_ir.ir.program import require_bound, require_programs
from qba_ir.ir.sweep import Sweep
from qba_ir.runtime.result import Rejection, Tally

Setting = tuple[int, ...]
_WORD_BITS = 62


def settings(readouts: Sequence[Readout]) -> list[Setting]:
    """Every combination of offsets, with the last readout's changing fastest."""
    counts = [readout.sweep.offsets if readout.sweep else 1 for readout in readouts]
    advice = "those of a grid's axes multiply; allow a larger epsilon, or interpolate"
    limits.check("offsets", math.prod(counts), limits.OFFSETS, advice)
    return list(product(*map(range, counts)))


def parameter_values(readouts: Sequence[Readout]) -> dict[str, list[float]]:
    """The value of each swept parameter in each of the `settings`."""
    if not any(readout.sweep for readout in readouts):
        return {}
    return {
        readout.sweep.parameter: [offset / readout.sweep.offsets for offset in offsets]
        for readout, offsets in zip(readouts, zip(*settings(readouts), strict=True), strict=True)
        if readout.sweep and readout.sweep.offsets > 1
    }


def require_bound_or_swept(program: Program, task: str) -> Program:
    """`program` for a `task` that needs a value for every parameter which it does not sweep."""
    require_programs(program)
    if not (swept := parameter_values(program.readouts)):
        return require_bound(program, task)
    require_bound(program.bind(dict.fromkeys(swept, 0)), task)
    return replace(program, parameters=())


def interpolates(readouts: Iterable[Readout]) -> bool:
    return any(readout.sweep and readout.sweep.reach is None for readout in readouts)


def at_epsilon(readouts: Sequence[Readout], error: float, epsilon: float) -> tuple[Readout, ...]:
    """Readouts that keep as many shots as `epsilon` allows, for a program with this `error`."""
    if not any(readout.sweep and readout.sweep.reach for readout in readouts):
        raise QbaError("only a dithered program can be decoded at another epsilon")
    axes = [(r.sweep, r.bound) for r in readouts if r.sweep and r.sweep.error(r.bound)]
    # What the circuit itself has lost weighs more where fewer shots are kept.
    circuit_error = max(error - sum(sweep.error(size) for sweep, size in axes), 0.0)
    circuit_error *= math.prod(max(s.acceptance / (2 * s.spacing(n)), 1) ** 0.5 for s, n in axes)
    share = max(epsilon - circuit_error, 0.0)
    share = math.log1p(share) / len(axes) if len(axes) > 1 else share
    changed = {sweep: sweep.within(size, share) for sweep, size in axes}
    if None in changed.values():
        floor = max(replace(s, reach=s.spacing(n)).error(n) for s, n in axes) * len(axes)
        raise QbaError(
            f"this run has too few offsets for epsilon={epsilon}: it reaches about "
            f"{1.05 * (floor + circuit_error):.2g}. Build the program with the smaller epsilon"
        )
    return tuple(replace(r, sweep=r.sweep and changed.get(r.sweep, r.sweep)) for r in readouts)


def dither(
    readouts: Sequence[Readout], tallies: Sequence[Tally]
) -> list[dict[Any, tuple[Any, int]]]:
    """For each setting and each value in its tally, the k that it gives and how many are kept.

    Chance decides at the edges of the reach, and evens out offsets that have unequal shots. It is
    seeded by the tallies, so that the same shots always give the same result.
    """
    if not (fewest := min(tally.total() for tally in tallies)):
        raise QbaError("every offset needs at least one shot")
    rows = [sorted((u, n) for u, n in tally.items() if isinstance(u, tuple)) for tally in tallies]
    coins, found = np.random.default_rng(abs(hash(tuple(map(tuple, rows))))), []
    is_dithered = any(r.sweep and r.sweep.error(r.bound) for r in readouts)
    for setting, tally, row in zip(settings(readouts), tallies, rows, strict=True):
        chances = np.full(len(row), fewest / tally.total() if is_dithered else 1.0)
        values = np.array([u for u, _ in row], dtype=object).reshape(len(row), len(readouts))
        for readout, offset, column in zip(readouts, setting, values.T, strict=True):
            if readout.sweep and readout.sweep.error(readout.bound):
                column[:], share = _nearest(readout.sweep, readout.bound, offset, column)
                chances *= share
        kept = coins.binomial([times for _, times in row], chances).tolist()
        pairs = zip(map(tuple, values.tolist()), kept, strict=True)
        found.append(dict(zip((u for u, _ in row), pairs, strict=True)))
    return found


def dither_shots(readouts: Sequence[Readout], runs: Sequence[Sequence[Any]]) -> list[list[Any]]:
    """`dither` for the shots of each setting in order: each one's k, or why it is rejected."""
    found, coins = [], np.random.default_rng(0)
    for run, kept in zip(runs, dither(readouts, list(map(Counter, runs))), strict=True):
        shots, left = list(run), {value: times for value, (_, times) in kept.items()}
        for index in coins.permutation(len(run)):
            if (value := run[index]) in kept:
                left[value] -= 1
                shots[index] = kept[value][0] if left[value] >= 0 else Rejection.POSTSELECTION
        found.append(shots)
    return found


def _nearest(sweep: Sweep, size: int, offset: int, outcomes: Any) -> tuple[Any, RealArray]:
    """The k nearest to each outcome, and the chance that a shot with that outcome is kept."""
    points = sweep.points(size)
    kind = np.int64 if (size * points).bit_length() < _WORD_BITS else object
    scaled = (outcomes.astype(kind) * sweep.offsets + offset) * size
    k = (scaled + points // 2) // points
    # In units of the spacing: how far an outcome is from k, and the reach.
    distance = ((scaled - k * points) / size).astype(np.float64)
    reach = sweep.acceptance / 2 / sweep.spacing(size)

    def below(edge: RealArray) -> RealArray:
        """The area below `edge` of a triangle from −1 to 1."""
        edge = np.clip(edge, -1, 1)
        return 0.5 + edge - edge * np.abs(edge) / 2

    return k % size, np.clip(below(reach - distance) - below(-reach - distance), 0, 1)


def over_k(
    readouts: Sequence[Readout], setting: Setting, weights: RealArray, squared: bool = False
) -> RealArray:
    """What one setting's outcomes, with these weights, add to each k; or the sum of the squares."""
    for axis, (readout, offset) in enumerate(zip(readouts, setting, strict=True)):
        sweep, size = readout.sweep, readout.bound
        if sweep is None or sweep.offsets == 1:
            continue
        rows: Any = np.moveaxis(weights, axis, -1)
        span = rows.shape[-1]
        if sweep.reach:
            places, factors = _nearest(sweep, size, offset, np.arange(span))
        else:
            # The transform of a histogram is the input's autocorrelation, which folds modulo N.
            width = 2 * size - 1
            lags = np.arange(1 - width, width) if squared else np.arange(1 - size, size)
            factors = np.exp(-2j * np.pi * lags * offset / sweep.points(size))
            factors *= (width - np.abs(lags)) / size if squared else 1
            rows, places = np.fft.fft(rows)[..., lags % span], lags % size
        folded = np.zeros((*rows.shape[:-1], size), rows.dtype)
        np.add.at(folded.T, places.astype(np.int64), (rows * factors).T)
        weights = np.moveaxis(folded if sweep.reach else np.fft.ifft(folded).real, -1, axis)
    return weights
