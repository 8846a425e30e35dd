"""Whole routings of a circuit on one site: where the searches start, and what they end in."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from qba_ir.synthesis.routing.beam import BeamState, Effort, search
from qba_ir.synthesis.routing.fanouts import FanOut
from qba_ir.synthesis.routing.moves import MoveTable
from qba_ir.synthesis.routing.networks import Link, Writer, homeward_links, move_links
from qba_ir.synthesis.routing.region import LayoutArray

_SHUFFLES, _LONG = 6, 1_000
# The opening of a circuit, which decides the best layout to start from, in fan-outs for each qubit.
_OPENING = 3


class Candidate(NamedTuple):
    """A routed circuit, and the layouts before and after it."""

    gates: Writer
    start: LayoutArray
    end: LayoutArray
    cx: int
    depth: int


@dataclass(frozen=True)
class Problem:
    """Fan-outs to be made on one region."""

    table: MoveTable
    fanouts: list[FanOut]
    #: A first guess at the layout to start from. The first `fixed` qubits must keep to it.
    guess: LayoutArray
    fixed: int
    #: If none is fixed, the qubits that have a CX.
    busy: list[int]
    #: For each qubit, the one on whose first wire it ends if the layout is restored.
    homes: LayoutArray
    restore: bool

    @property
    def is_long(self) -> bool:
        """Whether more searches would gain too little for their time."""
        return len(self.fanouts) > _LONG

    def quick(self, effort: Effort) -> Iterator[Candidate]:
        """From the guess, and from other layouts that often suit."""
        guess, greedy = self.guess, effort._replace(width=1)
        opening = self.fanouts[: _OPENING * len(self.busy)]
        if self.fixed:
            other = np.concatenate([guess[: self.fixed], guess[self.fixed :][::-1]])
        else:  # Where the opening ends when it is run backwards is a good place for it to start.
            other = search(self.table, opening[::-1], [guess], greedy)[0].layout
        starts = [([guess, other], effort)]
        if opening and len(opening) == len(self.fanouts):
            starts.append(([self._for_lone_qft()], greedy))
        aims = [self.homes if self.restore else None]
        if not self.restore and self.table.region.is_line and not self.is_long:
            # Steering the qubits homewards keeps a line in order, which may pay even if they need
            # not get there. So a free layout tries all that a restored one does.
            aims.append(self.homes)
        for homes, (layouts, each) in product(aims, starts):
            yield self._best(search(self.table, self.fanouts, layouts, each, homes), homes)

    def thorough(self, effort: Effort) -> Iterator[Candidate]:
        """Round after round, from seeded shuffles. Each runs backwards to find its start."""
        if self.fixed:
            yield from self.quick(effort)
            return
        homes, random = self.homes if self.restore else None, np.random.default_rng(0)
        ends = [self.guess.copy() for _ in range(1 + _SHUFFLES)]
        for layout in ends[1:]:
            layout[self.busy] = random.permutation(self.guess[self.busy])
        while True:
            starts = [
                state.layout for state in search(self.table, self.fanouts[::-1], ends, effort)
            ]
            states = search(self.table, self.fanouts, starts, effort, homes)
            ends = [state.layout for state in states]
            yield self._best(states, homes)

    def _for_lone_qft(self) -> LayoutArray:
        """The first fan-out in a row, and the other qubits waiting behind its hub.

        If there are no others, its last target waits there, which spares every hub one step.
        """
        order = list(dict.fromkeys(qubit for fanout in self.fanouts for qubit in fanout.qubits))
        ahead = min(len(self.fanouts[0].qubits), len(order) - 1)
        layout = self.guess.copy()
        layout[order[:ahead][::-1] + order[ahead:]] = self.guess[self.busy]
        return layout

    def _best(self, states: list[BeamState], homes: LayoutArray | None) -> Candidate:
        """The gates of the cheapest result of a search that steered for `homes`."""

        def cost(state: BeamState) -> float:
            # The search takes a ladder in the hope of saving CX later. At the end there is no such
            # hope, so its delay is charged a second time.
            delay = sum(move.delay for move in state.moves())
            return state.cost + delay + (0 if homes is None else len(self._closing(state)))

        best, region = min(states, key=cost), self.table.region
        layout, gates = best.start, Writer(region)
        for fanout, move in zip(self.fanouts, best.moves(), strict=True):
            gates.place(fanout.before, layout)
            gates.link(move_links(region, move, sum(region.bits(layout[fanout.qubits[1:]]))))
            layout = move.shift(len(layout))[layout]
        if self.restore:
            gates.link(self._closing(best))
            layout = best.start[self.homes]
        return Candidate(gates, best.start, layout, *gates.cx_and_depth())

    def _closing(self, state: BeamState) -> list[Link]:
        """The swaps that take every qubit home."""
        region = self.table.region
        homes = region.bits(state.start[self.homes])
        return list(homeward_links(region, region.bits(state.layout), homes))
