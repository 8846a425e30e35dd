"""A beam search that picks one move for each fan-out.

The cheapest move for one fan-out may leave the qubits badly placed for the next. So the search
keeps several states, and ranks each by its cost so far plus an estimate of the cost to come.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import repeat
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qba_ir.synthesis.routing.fanouts import FanOut
from qba_ir.synthesis.routing.moves import Move, MoveTable
from qba_ir.synthesis.routing.region import LayoutArray

# The estimate, in CX, for each edge of a round trip through the qubits of a coming fan-out, and
# for each edge between a qubit and its home. Both count for less the further ahead they lie.
_PER_TRIP_EDGE, _PER_HOME_EDGE = 0.6, 1.0

_History = tuple[Move, "_History"] | None


class Effort(NamedTuple):
    #: How many states are kept, and how many fan-outs ahead the estimate looks.
    width: int
    horizon: int


class BeamState(NamedTuple):
    """The moves so far, which took the qubits from the layout `start` to `layout`."""

    cost: float
    layout: LayoutArray
    start: LayoutArray
    #: The last move, and the history before it. States share what they have in common.
    history: _History = None

    def moves(self) -> list[Move]:
        found, history = [], self.history
        while history:
            move, history = history
            found.append(move)
        return found[::-1]


def search(
    table: MoveTable,
    fanouts: Sequence[FanOut],
    starts: Iterable[LayoutArray],
    effort: Effort,
    homes: LayoutArray | None = None,
) -> list[BeamState]:
    """The states that are left after the last fan-out, the most promising first.

    The beam always holds one more state, the *walker*, whose hubs walk as far as they can. That
    keeps the qubits of a QFT in order, which pays off further ahead than the estimate looks.

    Args:
        homes: For each qubit, the one on whose first wire it should end, if that matters.
    """
    region, members = table.region, _padded(fanouts)
    sizes = [len(fanout.qubits) for fanout in fanouts]
    fading = 1 - 2 / effort.horizon
    # Short weights sum exactly in any order, so ties break the same way on every machine.
    trip_weights = np.round(_PER_TRIP_EDGE * fading ** np.arange(effort.horizon) * 2**20) / 2**20

    beam = [BeamState(0, layout, layout) for layout in starts]
    walker = beam[0]
    for index, size in enumerate(sizes):
        if index and size > sizes[index - 1] + 1:  # A new block: go on from the best state.
            walker = beam[0]
        parents = [walker, *(state for state in beam if state is not walker)]
        options, layouts = _options(table, parents, members[index, :size].astype(np.intp))

        ahead = slice(index + 1, index + 1 + effort.horizon)
        coming = members[ahead, : max(sizes[ahead], default=1)]
        costs = [parent.cost + move.cost + move.delay for parent, move in options]
        ranks = costs + region.round_trips(layouts, coming) @ trip_weights[: len(coming)]
        if homes is not None:
            goals = np.array([parent.start for parent, _ in options])[:, homes]
            weight = _PER_HOME_EDGE * fading ** (len(sizes) - index)
            ranks += weight * region.distances[layouts, goals].sum(axis=1)

        own = [i for i, (parent, _) in enumerate(options) if parent is walker]
        # A lone CX needs no walk, unless it ends a run of narrowing fan-outs.
        walks = size > 2 or sizes[index - 1] == 3
        walked = min(own, key=lambda i: -len(options[i][1].walk) if walks else ranks[i])
        *beam, walker = (
            BeamState(costs[i], layouts[i], parent.start, (move, parent.history))
            for i in (*_best_distinct(ranks, layouts, effort.width), walked)
            for parent, move in [options[i]]
        )
    return [*beam, walker]


def _options(
    table: MoveTable, states: list[BeamState], qubits: LayoutArray
) -> tuple[list[tuple[BeamState, Move]], LayoutArray]:
    """Each state with each move for the fan-out on `qubits`, and the layouts that they lead to."""
    options, layouts = list[tuple[BeamState, Move]](), []
    for state in states:
        hub, *targets = table.region.bits(state.layout[qubits])
        moves, shifts = table.lookup(hub, sum(targets))
        options += zip(repeat(state), moves)
        layouts.append(shifts.take(state.layout, axis=1))
    return options, np.concatenate(layouts)


def _padded(fanouts: Sequence[FanOut]) -> NDArray[np.int16]:
    """A row of qubits for each fan-out, filled up with its hub."""
    longest = max((len(fanout.qubits) for fanout in fanouts), default=1)
    rows = np.empty((len(fanouts), longest), np.int16)
    for row, fanout in zip(rows, fanouts, strict=True):
        row[:] = fanout.qubits[0]
        row[: len(fanout.qubits)] = fanout.qubits
    return rows


def _best_distinct(ranks: NDArray[np.floating], layouts: LayoutArray, count: int) -> list[int]:
    """The positions of the `count` lowest ranks whose layouts differ."""
    kept: dict[bytes, int] = {}
    for position in ranks.argsort(kind="stable").tolist():
        kept.setdefault(layouts[position].tobytes(), position)
        if len(kept) == count:
            break
    return list(kept.values())
