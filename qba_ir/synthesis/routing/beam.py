"""A beam search for one move for each fan-out."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qba_ir.synthesis.routing.fanouts import FanOut
from qba_ir.synthesis.routing.moves import Move, moves
from qba_ir.synthesis.routing.region import LayoutArray, Region

# What a layout is charged, in CX, for each step of a round trip through the next fan-out, and for
# each step between a qubit and its home. Both fade with the distance in time.
_TRIP, _HOMING = 0.6, 1.0

_History = tuple[Move, "_History"] | None


class Effort(NamedTuple):
    #: How many states are kept, and how many fan-outs ahead they look.
    width: int
    horizon: int


class BeamState(NamedTuple):
    """The moves so far, as the last one and those before it."""

    cost: float
    layout: LayoutArray
    start: LayoutArray
    history: _History = None

    def moves(self) -> list[Move]:
        found, history = [], self.history
        while history:
            move, history = history
            found.append(move)
        return found[::-1]


def search(
    region: Region,
    fanouts: Sequence[FanOut],
    starts: Iterable[LayoutArray],
    effort: Effort,
    homes: LayoutArray | None = None,
) -> list[BeamState]:
    """The states that are left after keeping the most promising at each fan-out.

    One more is kept, the steady one, whose hubs walk all the way. That keeps a line in order,
    which pays only after a run of narrowing fan-outs, further ahead than the others look.

    Args:
        homes: For each qubit, the one on whose first wire it should end, if that matters.
    """

    @lru_cache(maxsize=1024)
    def options(hub: int, targets: int) -> list[tuple[Move, LayoutArray]]:
        return [(move, move.shift(len(region.wires))) for move in moves(region, hub, targets)]

    def followers(state: BeamState, qubits: LayoutArray) -> list[BeamState]:
        cost, layout, start, history = state
        hub, *targets = region.bits(layout[qubits])
        return [
            BeamState(cost + move.cost, shift[layout], start, (move, history))
            for move, shift in options(hub, sum(targets))
        ]

    sizes, members = [len(fanout.qubits) for fanout in fanouts], _padded(fanouts)
    fading = 1 - 2 / effort.horizon
    foresight = _TRIP * fading ** np.arange(effort.horizon)
    states = [BeamState(0, layout, layout) for layout in starts]
    steady = states[0]
    for index, size in enumerate(sizes):
        if index and size > sizes[index - 1] + 1:
            steady = states[0]
        qubits = members[index, :size].astype(np.intp)
        own = followers(steady, qubits)
        candidates = own + [
            new for old in states if old is not steady for new in followers(old, qubits)
        ]

        ahead = slice(index + 1, index + 1 + effort.horizon)
        coming = members[ahead, : max(sizes[ahead], default=1)]
        layouts = np.array([state.layout for state in candidates])
        outlook = np.array([state.cost for state in candidates], float)
        outlook += region.round_trips(layouts.take(coming, axis=1)) @ foresight[: len(coming)]
        if homes is not None:
            goals = np.array([state.start for state in candidates])[:, homes]
            weight = _HOMING * fading ** (len(sizes) - index)
            outlook += weight * region.distances[layouts, goals].sum(axis=1)

        states = _distinct(
            map(candidates.__getitem__, outlook.argsort(kind="stable")), effort.width
        )
        if size > 2 or sizes[index - 1] == 3:
            steady = max(own, key=_steps_walked)
        else:
            steady = own[outlook[: len(own)].argmin()]
    return [*states, steady]


def _padded(fanouts: Sequence[FanOut]) -> NDArray[np.int16]:
    """A row of qubits for each fan-out, filled up with its hub."""
    longest = max((len(fanout.qubits) for fanout in fanouts), default=1)
    rows = np.empty((len(fanouts), longest), np.int16)
    for row, fanout in zip(rows, fanouts, strict=True):
        row[:] = fanout.qubits[0]
        row[: len(fanout.qubits)] = fanout.qubits
    return rows


def _distinct(states: Iterable[BeamState], count: int) -> list[BeamState]:
    kept: dict[bytes, BeamState] = {}
    for state in states:
        kept.setdefault(state.layout.tobytes(), state)
        if len(kept) == count:
            break
    return list(kept.values())


def _steps_walked(state: BeamState) -> int:
    return len(state.history[0].walk) if state.history else 0
