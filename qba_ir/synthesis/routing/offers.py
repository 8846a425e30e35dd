"""Where the searches start, and what their plans cost in the end."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from qba_ir.synthesis.routing.beam import Effort, Plan, search
from qba_ir.synthesis.routing.fanouts import FanOut
from qba_ir.synthesis.routing.networks import Link, homeward_links
from qba_ir.synthesis.routing.placement import Site
from qba_ir.synthesis.routing.region import Region, Seating

_ROUNDS, _SHUFFLES = 2, 6


class Offer(NamedTuple):
    """A whole way to route a circuit."""

    region: Region
    fanouts: list[FanOut]
    plan: Plan
    #: The swaps that take every qubit home, if they must be, and where the qubits are then.
    closing: list[Link]
    final: Seating

    def price(self) -> float:
        """With nothing left to gain from a ladder, its delay counts twice."""
        return self.plan.cost + len(self.closing) + sum(move.delay for move in self.plan.moves())


@dataclass(frozen=True)
class Task:
    fanouts: list[FanOut]
    #: How many qubits, from the first, must start where a site has them.
    fixed: int
    #: If none must, those that have a CX.
    busy: list[int]
    #: For each qubit, the one on whose first wire it must end, if that matters.
    homes: Seating | None

    def quick(self, site: Site, effort: Effort) -> list[Offer]:
        """From the site's guess, and from where running the opening backwards leaves that."""
        region, guess = site
        if self.fixed:
            other = np.concatenate([guess[: self.fixed], guess[self.fixed :][::-1]])
        else:
            opening = self.fanouts[: 3 * len(self.busy)][::-1]
            other = search(region, opening, [guess], effort._replace(width=1))[0].seating
        offers = list(self._offers(region, [guess, other], effort))
        if not self.fixed and len(self.fanouts) <= 3 * len(self.busy):
            # In a lone QFT each hub walks one step less if the last qubit waits behind the first.
            turned = guess.copy()
            turned[self.busy] = np.roll(guess[self.busy], 1)
            offers += self._offers(region, [turned], effort._replace(width=1))
        return offers

    def thorough(self, site: Site, effort: Effort) -> Iterator[Offer]:
        """From seeded shuffles, and to and fro: where one run ends, the next one starts."""
        region, guess = site
        if self.fixed:
            yield from self.quick(site, effort)
            return
        ends, random = [guess.copy() for _ in range(1 + _SHUFFLES)], np.random.default_rng(0)
        for seating in ends[1:]:
            seating[self.busy] = random.permutation(guess[self.busy])
        for _ in range(_ROUNDS):
            starts = [plan.seating for plan in search(region, self.fanouts[::-1], ends, effort)]
            offers = list(self._offers(region, starts, effort))
            ends = [offer.plan.seating for offer in offers]
            yield from offers

    def _offers(self, region: Region, starts: list[Seating], effort: Effort) -> Iterator[Offer]:
        for plan in search(region, self.fanouts, starts, effort, self.homes):
            closing, final = list[Link](), plan.seating
            if self.homes is not None:
                final = plan.start[self.homes]
                closing += homeward_links(region, region.bits(plan.seating), region.bits(final))
            yield Offer(region, self.fanouts, plan, closing, final)
