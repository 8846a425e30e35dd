"""A parity network whose wide waves are regular, so that each CX costs two on a line.

The all-to-all network takes any short cut, which a graph then pays for. Here the qubits of a wide
wave stand in one order, and each in turn is the hub of a fan-out to an unbroken run of later ones.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, groupby, pairwise

from qba_ir.ir import Gate
from qba_ir.synthesis.phases.gray_code import set_bits
from qba_ir.synthesis.phases.route import EventOrCX, Route
from qba_ir.synthesis.phases.schedule import Event, Schedule, Stage
from qba_ir.synthesis.phases.search import find_route
from qba_ir.synthesis.phases.waves import Pairs, Wave, cut_waves

# A wave is dense with this many rotations for each qubit.
_DENSE = 3
# A sweep needs this many qubits, and may have this many CX for each rotation.
_NARROW, _SPARSE = 4, 3
# On a graph a wave this dense is swept even at this price, as routing its short cuts costs more.
_VERY_DENSE = 8
# How much dearer a sweep may become, to cut its depth.
_FILLING = 1.1
_MOST_RIDERS = 8


@dataclass(frozen=True)
class _Sweep:
    """Hubs are counted along `order`. The qubit `order[i]` meets those `first[i]` to `last[i]`."""

    order: list[int]
    hubs: list[int]
    first: list[int]
    last: list[int]
    events: list[Event]
    #: How many of the pairs that meet have a rotation.
    wanted: int
    #: So many qubits at the end of the order meet every hub, out of turn.
    riders: int = 0

    @property
    def cost(self) -> int:
        return sum(self.last) - sum(self.first) + len(self.order)

    def filled(self) -> _Sweep:
        """If it is cheap, every hub meets all that follow it. Then their walks overlap in time."""
        full = replace(self, first=[0] * len(self.order), last=_hubs_before(self.order, self.hubs))
        return full if full.cost <= _FILLING * self.cost else self

    def steps(self) -> Iterator[EventOrCX]:
        order, first, last = self.order, self.first, self.last
        queue_end = len(order) - self.riders
        joined = first[:queue_end].count(0)
        # Latecomers wait in a chain, so that each can join from its neighbour.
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
        children: defaultdict[int, list[int]] = defaultdict(list)
        for qubit, turn in zip(order[1:], last[1:], strict=True):
            children[turn].append(qubit)
        for turn, hub in enumerate(self.hubs):
            yield from ((hub, child) for child in children[turn])


def route_for_graph(schedule: Schedule, narrowest: int) -> Iterator[EventOrCX]:
    """`find_route`, unless some dense wave has `narrowest` qubits or more."""
    sweeps = _sweeps(schedule, for_graph=True)
    if not any(s and narrowest <= len(s.order) <= s.wanted / _DENSE for s in sweeps.values()):
        return find_route(schedule)
    return _swept(schedule, {wave: sweep and sweep.filled() for wave, sweep in sweeps.items()})


def route_for_measuring(schedule: Schedule) -> Iterator[EventOrCX]:
    """`find_route`, unless some QFT has lost its small rotations, where that is most irregular.

    The network fixes what the measured bits mean, so this one must suit every graph.
    """
    sweeps = _sweeps(schedule, for_graph=False)
    if not any(s and s.events and any(s.first) for s in sweeps.values()):
        return find_route(schedule)
    return _swept(schedule, sweeps)


def _swept(schedule: Schedule, sweeps: dict[Wave, _Sweep | None]) -> Iterator[EventOrCX]:
    """Each wave by its sweep, and those that have none by the usual moves."""
    stages, opening = schedule.first_stages.copy(), next(iter(sweeps))
    for _, run in groupby(sweeps, lambda wave: sweeps[wave] is None):
        route = Route(stages)
        for wave in run:
            if sweep := sweeps[wave]:
                steps = list(sweep.steps())
                # Backwards, the line may start in any order, and it ends in this one.
                yield from steps[::-1] if wave is opening and not wave.events else steps
            else:
                route.follow(wave, math.inf)
            _advance(stages, wave)
        route.restore(range(len(stages)))
        yield from route.steps()


def _sweeps(schedule: Schedule, for_graph: bool) -> dict[Wave, _Sweep | None]:
    stages, sweeps = schedule.first_stages.copy(), {}
    for wave in _waves(schedule):
        sweeps[wave] = _sweep(wave, stages, for_graph)
        _advance(stages, wave)
    return sweeps


def _advance(stages: list[Stage], wave: Wave) -> None:
    for event in wave.events:
        for stage in event.starts:
            stages[stage.qubit] = stage


def _waves(schedule: Schedule) -> Iterator[Wave]:
    """The rounds, each after one wave of all that falls due by it or was born with such."""
    rounds, between = cut_waves(schedule, hurry=False)
    born, due = defaultdict(list), defaultdict(list)
    for wave in between:
        born[wave.born].append(wave)
        due[0 if wave.born < 0 else wave.due].append(wave.born)
    for index, current in enumerate(rounds):
        merged = Wave()
        for wave in (wave for birth in due[index] for wave in born.pop(birth, ())):
            merged.qubits |= wave.qubits
            _add(merged.pairs, wave.pairs)
        yield from (wave for wave in (merged, current) if wave.qubits or wave.events)


def _sweep(wave: Wave, stages: Sequence[Stage], for_graph: bool) -> _Sweep | None:
    """The cheapest sweep that serves `wave`, unless it is narrow, sparse or irregular."""
    if len(wave.qubits) < _NARROW:
        return None
    pairs, events = wave.pairs.copy(), list(wave.events)
    if events:
        for released in wave.events.values():
            _add(pairs, released)
        orders = [[stage.qubit for event in events for stage in event.ends]]
        if set(orders[0]) != wave.qubits or not all(_acts_on_leaf(e, wave) for e in events):
            return None
    else:
        order = sorted(wave.qubits, key=lambda qubit: (_age(stages[qubit]), -qubit))
        orders = [order, order[::-1]]
    # On a graph, riders leave the line in an order that the next wave pays for.
    riders = _MOST_RIDERS if events and not for_graph else 0
    found = (sweep for order in orders for sweep in _along(order, pairs, events, riders))
    sweep = min(found, key=lambda sweep: sweep.cost)
    is_very_dense = for_graph and sweep.wanted >= _VERY_DENSE * len(sweep.order)
    price = _VERY_DENSE if is_very_dense else _SPARSE
    return sweep if sweep.cost <= price * sweep.wanted else None


def _along(order: list[int], pairs: Pairs, events: list[Event], most: int) -> Iterator[_Sweep]:
    hubs: list[int] = []
    later = sum(1 << qubit for qubit in order)
    met: dict[int, list[int]] = {qubit: [] for qubit in order}
    for qubit in order:
        later ^= 1 << qubit
        if partners := pairs[qubit] & later:
            for partner in set_bits(partners):
                met[partner].append(len(hubs))
            hubs.append(qubit)
    before, is_hub = _hubs_before(order, hubs), set(hubs)
    # Each run is unbroken: a qubit stays while a later one is wanted, and joins before it.
    stay = [before[i] if q in is_hub else met[q][-1] for i, q in enumerate(order)]
    last = list(map(min, before, list(accumulate(reversed(stay), max))[::-1]))
    needed = [min([*met[q][:1], last[i], max(last[i - 1], 0)]) for i, q in enumerate(order)]
    wanted = sum(map(len, met.values()))
    for riders in range(min(most, len(order) - 1) + 1):
        queue = needed[: len(order) - riders]
        first = [max(turn, 0) for turn in accumulate(reversed(queue), min)][::-1]
        yield _Sweep(order, hubs, first + [0] * riders, last, events, wanted, riders)


def _hubs_before(order: list[int], hubs: list[int]) -> list[int]:
    """For each qubit, the count of the last hub before it."""
    is_hub = set(hubs)
    return list(accumulate((qubit in is_hub for qubit in order[:-1]), initial=-1))


def _acts_on_leaf(event: Event, wave: Wave) -> bool:
    """Whether it commutes with the XOR on its wire, and reads no wire of the sweep."""
    return (
        isinstance(event.action, Gate)
        and event.action.name in ("rx", "x", "cx")
        and not any(stage.qubit in wave.qubits for stage in event.reads)
    )


def _age(stage: Stage) -> tuple[float, int]:
    return stage.deadline, -stage.start.order if stage.start else 1


def _add(total: Pairs, pairs: Pairs) -> None:
    for qubit, others in pairs.items():
        total[qubit] |= others
