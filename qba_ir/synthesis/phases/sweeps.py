"""Choosing which waves of a parity network to sweep, for a sparse graph.

The all-to-all network takes any short cut, which a graph then pays for. A sweep takes none.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from qba_ir.ir import Gate
from qba_ir.synthesis.phases.regular import FoldedSweep, Sweep
from qba_ir.synthesis.phases.route import EventOrCX, Route
from qba_ir.synthesis.phases.schedule import Event, Schedule, Stage
from qba_ir.synthesis.phases.search import find_route
from qba_ir.synthesis.phases.waves import Pairs, Wave, cut_waves

# A wave is dense with this many rotations for each qubit.
_DENSE = 3
# A sweep needs this many qubits, and may have this many meetings for each rotation.
_NARROW, _SPARSE = 4, 3
# On a graph a wave this dense is swept even at this price, as routing its short cuts costs more.
_VERY_DENSE = 8
# A band is many times deeper than a full sweep, so it is kept only if it cuts the cost to this
# share: in a lone QFT, where that is all the depth there is, and elsewhere.
_WORTH_BANDING_ALONE, _WORTH_BANDING = 0.75, 1 / 1.1
# A fold adds some depth to a full sweep, so it must cut the cost to this share.
_WORTH_FOLDING = 0.85
# A band with this many meetings for each qubit is as shallow as a full sweep.
_THIN = 2
_MOST_REGULARS = 8


def route_for_graph(
    schedule: Schedule, narrowest: int, shallow: bool = False, may_fold: bool = False
) -> Iterator[EventOrCX]:
    """Sweeps for a lone band, or if a dense wave has `narrowest` qubits. Otherwise `find_route`.

    Args:
        shallow: Whether to cut the depth of each sweep, whatever that costs.
        may_fold: Whether the router may choose the layout, which a folded sweep needs.
    """
    sweeps = _sweeps(schedule, for_graph=True)
    is_lone = _is_lone_band(schedule, sweeps)
    dense = (s for s in sweeps.values() if s and s.rotations >= _DENSE * len(s.order))
    if not is_lone and not any(len(sweep.order) >= narrowest for sweep in dense):
        return find_route(schedule)
    share = 0 if shallow else _WORTH_BANDING_ALONE if is_lone else _WORTH_BANDING
    return _swept(
        schedule, {w: s and _shallower(s, share, is_lone and may_fold) for w, s in sweeps.items()}
    )


def route_for_measuring(
    schedule: Schedule, shallow: bool = False, may_fold: bool = False
) -> Iterator[EventOrCX]:
    """Sweeps if some QFT has lost its small rotations, and otherwise `find_route`.

    The network decides what the measured bits mean. So that one decoder serves every graph, it is
    the same with or without one, unless it is to be `shallow`.
    """
    sweeps = _sweeps(schedule, for_graph=False)
    if not any(s and s.events and any(s.first) for s in sweeps.values()):
        return find_route(schedule)
    if shallow:
        return route_for_graph(schedule, _NARROW, shallow, may_fold)
    return _swept(schedule, sweeps)


def _is_lone_band(schedule: Schedule, sweeps: Mapping[Wave, Sweep | None]) -> bool:
    """Whether nothing joins any qubits but one QFT, which has lost its small rotations."""
    only, *others = [sweep for wave, sweep in sweeps.items() if wave.qubits] or [None]
    if others or not (only and only.events and any(only.first) and only.hubs == only.order[:-1]):
        return False
    return all(len(event.reads + event.ends) == 1 for event in schedule.events)


def _shallower(sweep: Sweep, share: float, may_fold: bool = False) -> Sweep | FoldedSweep:
    """A form of `sweep` whose hubs all walk, unless `sweep` costs under `share` of a full one."""
    full = sweep.full()
    is_shallow = bool(sweep.events) and sweep.cost <= _THIN * len(sweep.order) < full.cost / 2
    if is_shallow or sweep.cost < share * full.cost:
        return sweep
    if may_fold and (folded := sweep.folded()).cost <= _WORTH_FOLDING * full.cost:
        return folded
    return full


def _swept(
    schedule: Schedule, sweeps: Mapping[Wave, Sweep | FoldedSweep | None]
) -> Iterator[EventOrCX]:
    """Each wave by its sweep, and those that have none by the usual moves."""
    stages, opening = schedule.first_stages.copy(), next(iter(sweeps))
    for _, run in groupby(sweeps, lambda wave: sweeps[wave] is None):
        route = Route(stages)
        for wave in run:
            if sweep := sweeps[wave]:
                steps = list(sweep.steps())
                # Run backwards, the first sweep leaves a line in the order that the next one needs.
                yield from steps[::-1] if wave is opening and not wave.events else steps
            else:
                route.follow(wave, math.inf)
            _update_stages(stages, wave)
        route.restore(range(len(stages)))
        yield from route.steps()


def _sweeps(schedule: Schedule, for_graph: bool) -> dict[Wave, Sweep | None]:
    stages, sweeps = schedule.first_stages.copy(), {}
    for wave in _waves(schedule):
        sweeps[wave] = _sweep(wave, stages, for_graph)
        _update_stages(stages, wave)
    return sweeps


def _update_stages(stages: list[Stage], wave: Wave) -> None:
    for event in wave.events:
        for stage in event.starts:
            stages[stage.qubit] = stage


def _waves(schedule: Schedule) -> Iterator[Wave]:
    """The rounds. Before each comes one wave of the rotations that cannot wait, and their like."""
    rounds, between = cut_waves(schedule, hurry=False)
    born, due = defaultdict(list), defaultdict(list)
    for wave in between:
        born[wave.born].append(wave)
        due[0 if wave.born < 0 else wave.due].append(wave.born)
    for index, current in enumerate(rounds):
        merged = Wave()
        for wave in (wave for birth in due[index] for wave in born.pop(birth, ())):
            merged.qubits |= wave.qubits
            _add_pairs(merged.pairs, wave.pairs)
        yield from (wave for wave in (merged, current) if wave.qubits or wave.events)


def _sweep(wave: Wave, stages: Sequence[Stage], for_graph: bool) -> Sweep | None:
    """The cheapest sweep that serves `wave`, unless it is narrow, sparse or irregular."""
    if len(wave.qubits) < _NARROW:
        return None
    pairs, events = wave.pairs.copy(), list(wave.events)
    if events:
        for released in wave.events.values():
            _add_pairs(pairs, released)
        orders = [[stage.qubit for event in events for stage in event.ends]]
        if set(orders[0]) != wave.qubits or not all(_acts_on_leaf(e, wave) for e in events):
            return None
    else:
        order = sorted(wave.qubits, key=lambda qubit: (_urgency(stages[qubit]), -qubit))
        orders = [order, order[::-1]]
    # On a graph, regulars leave the line in an order that the next wave pays for.
    regulars = _MOST_REGULARS if events and not for_graph else 0
    found = (Sweep.along(order, pairs, events, regulars) for order in orders)
    sweep = min(found, key=lambda sweep: sweep.cost)
    is_very_dense = for_graph and sweep.rotations >= _VERY_DENSE * len(sweep.order)
    price = _VERY_DENSE if is_very_dense else _SPARSE
    return sweep if sweep.cost <= price * sweep.rotations else None


def _acts_on_leaf(event: Event, wave: Wave) -> bool:
    """Whether it commutes with the XOR on its wire, and reads no wire of the sweep."""
    return (
        isinstance(event.action, Gate)
        and event.action.name in ("rx", "x", "cx")
        and not any(stage.qubit in wave.qubits for stage in event.reads)
    )


def _urgency(stage: Stage) -> tuple[float, int]:
    """Sorts first the qubits that change soonest, and then those that changed last."""
    return stage.deadline, -stage.start.order if stage.start else 1


def _add_pairs(total: Pairs, pairs: Pairs) -> None:
    for qubit, others in pairs.items():
        total[qubit] |= others
