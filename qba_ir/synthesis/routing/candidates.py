"""Where the searches start, and what their states cost in the end."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from qba_ir.synthesis.routing.beam import BeamState, Effort, search
from qba_ir.synthesis.routing.fanouts import FanOut
from qba_ir.synthesis.routing.networks import Link, homeward_links
from qba_ir.synthesis.routing.placement import Site
from qba_ir.synthesis.routing.region import LayoutArray, Region

_ROUNDS, _SHUFFLES = 2, 6


class Candidate(NamedTuple):
    """A whole way to route a circuit."""

    region: Region
    fanouts: list[FanOut]
    state: BeamState
    #: The swaps that take every qubit home, if they must be, and where the qubits are then.
    closing: list[Link]
    final: LayoutArray

    def price(self) -> float:
        """With nothing left to gain from a ladder, its delay counts twice."""
        return self.state.cost + len(self.closing) + sum(move.delay for move in self.state.moves())


@dataclass(frozen=True)
class Task:
    fanouts: list[FanOut]
    #: How many qubits, from the first, must start where a site has them.
    fixed: int
    #: If none must, those that have a CX.
    busy: list[int]
    #: For each qubit, the one on whose first wire it must end, if that matters.
    homes: LayoutArray | None

    def quick(self, site: Site, effort: Effort) -> list[Candidate]:
        """From the site's guess, and from where running the opening backwards leaves that."""
        region, guess = site
        if self.fixed:
            other = np.concatenate([guess[: self.fixed], guess[self.fixed :][::-1]])
        else:
            opening = self.fanouts[: 3 * len(self.busy)][::-1]
            other = search(region, opening, [guess], effort._replace(width=1))[0].layout
        candidates = list(self._candidates(region, [guess, other], effort))
        if not self.fixed and len(self.fanouts) <= 3 * len(self.busy):
            # In a lone QFT each hub walks one step less if the last qubit waits behind the first.
            turned = guess.copy()
            turned[self.busy] = np.roll(guess[self.busy], 1)
            candidates += self._candidates(region, [turned], effort._replace(width=1))
        return candidates

    def thorough(self, site: Site, effort: Effort) -> Iterator[Candidate]:
        """From seeded shuffles, and to and fro: where one run ends, the next one starts."""
        region, guess = site
        if self.fixed:
            yield from self.quick(site, effort)
            return
        ends, random = [guess.copy() for _ in range(1 + _SHUFFLES)], np.random.default_rng(0)
        for layout in ends[1:]:
            layout[self.busy] = random.permutation(guess[self.busy])
        for _ in range(_ROUNDS):
            starts = [state.layout for state in search(region, self.fanouts[::-1], ends, effort)]
            candidates = list(self._candidates(region, starts, effort))
            ends = [candidate.state.layout for candidate in candidates]
            yield from candidates

    def _candidates(
        self, region: Region, starts: list[LayoutArray], effort: Effort
    ) -> Iterator[Candidate]:
        for state in search(region, self.fanouts, starts, effort, self.homes):
            closing, final = list[Link](), state.layout
            if self.homes is not None:
                final = state.start[self.homes]
                closing += homeward_links(region, region.bits(state.layout), region.bits(final))
            yield Candidate(region, self.fanouts, state, closing, final)
