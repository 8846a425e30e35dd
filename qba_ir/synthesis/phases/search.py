"""A beam search for a cheap route. The choices are where each wave starts from, and when."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import reduce

from qba_ir.synthesis.phases.route import EventOrCX, Route
from qba_ir.synthesis.phases.schedule import Schedule
from qba_ir.synthesis.phases.waves import Wave, cut_waves

_BEAM = 4
# Searching saves a few CX for each qubit, which past this many is not worth its time.
_WIDEST_SEARCH = 64


def find_route(schedule: Schedule) -> Iterator[EventOrCX]:
    """Steps that bring every rotation into view, fire every event and restore every wire."""
    rounds, between = cut_waves(schedule)
    born, due = defaultdict(list), defaultdict(list)
    for wave in between:
        born[wave.born].append(wave)
        due[wave.due].append(wave)
    routes = [Route(schedule.first_stages)]
    for index, current in enumerate(rounds):
        for wave in born[index - 1]:
            if wave.due > index:
                routes = _best([*routes, *_taken_early(routes, wave)])
        orders = [due[index], due[index][::-1]] if len(due[index]) > 1 else [due[index]]
        routes = _best(route for order in orders for route in reduce(_advance, order, routes))
        routes = _advance(routes, current)
    routes[0].restore(range(len(schedule.first_stages)))
    return routes[0].steps()


def _advance(routes: list[Route], wave: Wave) -> list[Route]:
    """Follow `wave` from each route's tree, both restored and as it stands."""
    found: list[Route] = []
    hopeless = math.inf
    for route in routes:
        if wave in route.ahead:
            found.append(route.branch())
            found[-1].ahead -= {wave}
            continue
        is_plain = all(map(route.tree.is_plain, wave.qubits))
        for restored in [()] if is_plain else [wave.qubits, ()]:
            branch = route.branch()
            branch.restore(restored)
            if branch.follow(wave, most_waste=hopeless):
                found.append(branch)
                hopeless = min(hopeless, branch.cost + route.tree.ground)
    return _best(found)


def _taken_early(routes: list[Route], wave: Wave) -> Iterator[Route]:
    """The routes for which `wave`, though not yet due, is the way to untangle their wires."""
    for route in routes:
        if not all(map(route.tree.is_plain, wave.qubits)):
            branch = route.branch()
            branch.ahead |= {wave}
            if branch.follow(wave, most_waste=route.waste) and branch.cost < route.cost:
                yield branch


def _best(routes: Iterable[Route]) -> list[Route]:
    distinct: dict[object, Route] = {}
    for route in sorted(routes, key=lambda route: route.cost):
        distinct.setdefault((tuple(route.tree.parent), route.unrotated, route.ahead), route)
    best = list(distinct.values())
    return best[: _BEAM if best[0].tree.ground <= _WIDEST_SEARCH else 1]
