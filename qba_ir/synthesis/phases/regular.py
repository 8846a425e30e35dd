"""A sweep: the regular parity network of one wave, in which each CX costs two on a line.

The qubits stand in one order, and take turns as the *hub*. A hub's turn is a fan-out to an unbroken
run of later qubits, after which each of their wires holds its own qubit XOR the hub. At the end,
each wire is restored by one CX from the last hub that it met.

If every hub meets all later qubits, the sweep is *full*. On a line each hub then walks to the far
end, close behind the one before it, so that depth is about four layers for each qubit. A QFT that
has lost its small rotations needs only a *band* of those meetings. That takes fewer CX, but a hub
that stopped halfway would block the next, so its hubs must stay put and act one at a time.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise, product

from qba_ir.synthesis.phases.gray_code import set_bits
from qba_ir.synthesis.phases.route import EventOrCX
from qba_ir.synthesis.phases.schedule import Event
from qba_ir.synthesis.phases.waves import Pairs


@dataclass(frozen=True)
class Sweep:
    """The qubit `order[i]` meets the hubs of the turns `first[i]` to `last[i]`."""

    order: list[int]
    hubs: list[int]
    first: list[int]
    last: list[int]
    #: Nothing, or for each qubit what it undergoes just before its turn, such as a Hadamard.
    events: list[Event]
    #: How many of the pairs that meet have a rotation.
    rotations: int
    #: So many qubits at the end of the order meet every hub, though those before them join late.
    regulars: int = 0

    @classmethod
    def along(
        cls, order: list[int], pairs: Pairs, events: list[Event], most_regulars: int
    ) -> Sweep:
        """The cheapest sweep in this order in which all of `pairs` meet."""
        hubs: list[int] = []
        later = sum(1 << qubit for qubit in order)
        turns: dict[int, list[int]] = {qubit: [] for qubit in order}
        for qubit in order:
            later ^= 1 << qubit
            if partners := pairs[qubit] & later:
                for partner in set_bits(partners):
                    turns[partner].append(len(hubs))
                hubs.append(qubit)
        before, is_hub = _turns_before(order, hubs), set(hubs)
        # For unbroken runs, a qubit leaves no sooner and joins no later than any after it.
        leaves = [before[i] if q in is_hub else turns[q][-1] for i, q in enumerate(order)]
        last = list(map(min, before, list(accumulate(reversed(leaves), max))[::-1]))
        joins = [min([*turns[q][:1], last[i], max(last[i - 1], 0)]) for i, q in enumerate(order)]
        rotations = sum(map(len, turns.values()))

        def sweep(regulars: int) -> Sweep:
            queue = joins[: len(order) - regulars]
            first = [max(turn, 0) for turn in accumulate(reversed(queue), min)][::-1]
            return cls(order, hubs, first + [0] * regulars, last, events, rotations, regulars)

        return min(map(sweep, range(min(most_regulars + 1, len(order)))), key=lambda s: s.cost)

    @property
    def cost(self) -> int:
        """About how many meetings it has."""
        return sum(self.last) - sum(self.first) + len(self.order)

    def full(self) -> Sweep:
        return replace(self, first=[0] * len(self.order), last=_turns_before(self.order, self.hubs))

    def folded(self) -> FoldedSweep:
        """The cut that spares most meetings. Every qubit but the last must be a hub."""
        cut = max(range(1, len(self.order)), key=lambda i: self.first[i] * (len(self.order) - i))
        return FoldedSweep(self.order, self.events, self.first[cut], cut)

    def steps(self) -> Iterator[EventOrCX]:
        order, first, last = self.order, self.first, self.last
        queue_end = len(order) - self.regulars
        joined = first[:queue_end].count(0)
        # Latecomers wait in a chain, so that each can join by one CX from its neighbour.
        yield from reversed(list(pairwise(order[joined - 1 : queue_end])))
        turn = 0
        for place, qubit in enumerate(order):
            yield from self.events[place : place + 1]
            if turn < len(self.hubs) and qubit == self.hubs[turn]:
                present = *range(place + 1, joined), *range(max(place + 1, queue_end), len(order))
                yield from ((qubit, order[i]) for i in present if last[i] >= turn)
                while joined < queue_end and first[joined] == turn:
                    yield order[joined - 1], order[joined]
                    joined += 1
                turn += 1
        leavers: defaultdict[int, list[int]] = defaultdict(list)
        for qubit, turn in zip(order[1:], last[1:], strict=True):
            leavers[turn].append(qubit)
        for turn, hub in enumerate(self.hubs):
            yield from ((hub, qubit) for qubit in leavers[turn])


@dataclass(frozen=True)
class FoldedSweep:
    """A band at the depth of a full sweep, in which the first qubits never meet the last.

    Cut the order into A, B and C, so that no rotation joins A to C. On a line, C waits *behind* the
    other two. A full sweep of A and B reverses them, which leaves B next to C. Then B walks through
    C, and C has a full sweep of its own.
    """

    order: list[int]
    events: list[Event]
    #: Where B and C start in the order.
    b_start: int
    c_start: int

    @property
    def cost(self) -> int:
        width, spared = len(self.order), self.b_start * (len(self.order) - self.c_start)
        # The chain of B is made and unmade, which costs as much as a meeting for each.
        return width * (width - 1) // 2 - spared + self.c_start - self.b_start

    def steps(self) -> Iterator[EventOrCX]:
        order, cut = self.order, self.c_start
        yield from self._turns(0, cut)
        yield from pairwise(order[:cut])
        # B's wires become a chain, as if each qubit had met the one before it in this new order.
        walkers = order[self.b_start : cut][::-1]
        yield from reversed(list(pairwise(walkers)))
        yield from product(walkers, order[cut:])
        yield from self._turns(cut, len(order))
        yield from pairwise(walkers + order[cut:])

    def _turns(self, start: int, stop: int) -> Iterator[EventOrCX]:
        for place in range(start, stop):
            yield self.events[place]
            yield from ((self.order[place], qubit) for qubit in self.order[place + 1 : stop])


def _turns_before(order: list[int], hubs: list[int]) -> list[int]:
    """For each qubit, the turn of the last hub before it."""
    is_hub = set(hubs)
    return list(accumulate((qubit in is_hub for qubit in order[:-1]), initial=-1))
