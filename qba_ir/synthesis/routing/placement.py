"""Which wires of a graph to use."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from qba_ir.synthesis.routing.coupling import Graph
from qba_ir.synthesis.routing.region import LayoutArray, Region, each

# A depth-first search gives up after this many steps for each wire that it wants.
_PATIENCE = 20
# How many patches and combs are grown, to keep the best of each.
_PATCHES, _COMBS = 6, 60
# The mean degree up to which a patch counts as thin.
_THIN = 2.4


class Site(NamedTuple):
    """A region, and a first guess at where each qubit should start in it."""

    region: Region
    layout: LayoutArray


def free_sites(
    graph: Graph, width: int, busy: Sequence[int], is_regular: bool, thorough: bool
) -> Iterator[Site]:
    """The sites worth trying. The `busy` qubits get the best wires, and the others any near."""
    for core in _cores(graph, max(len(busy), 1), is_regular, thorough):
        region = core if len(busy) == width else Region(graph, _grown(graph, core.wires, width))
        yield _site(region, dict(zip(busy, core.wires, strict=False)))


def fixed_site(graph: Graph, width: int, wires: Sequence[int]) -> Site:
    """The first qubits on `wires`, and the rest on those that connect them, or on the nearest."""
    whole = Region(graph, list(graph))
    gaps = whole.gaps(sum(1 << whole.place[wire] for wire in wires))
    region = Region(graph, _grown(graph, [*map(whole.wire, each(gaps)), *wires], width))
    return _site(region, dict(enumerate(wires)))


def _site(region: Region, wire_of: dict[int, int]) -> Site:
    taken = set(wire_of.values())
    free = (wire for wire in region.wires if wire not in taken)
    wires = [wire_of[q] if q in wire_of else next(free) for q in range(len(region.wires))]
    return Site(region, np.array([region.place[wire] for wire in wires]))


def _cores(graph: Graph, size: int, is_regular: bool, thorough: bool) -> list[Region]:
    """The regions of `size` wires that are worth trying: a tight patch, a row and a comb.

    A comb is a row with wires hanging from it. A hub that walks by serves those for one CX each.
    But the branches of a thin graph, such as heavy-hex, disturb the order of a regular circuit's
    qubits, so it gains nothing from a patch, and from a comb only after a thorough search.
    """
    path = _long_path(graph, size)
    steps = {wire: path[max(place - 1, 0) : place + 2] for place, wire in enumerate(path)}
    if len(path) == size:
        row = Region({wire: [w for w in steps[wire] if w != wire] for wire in path}, path)
    else:
        row = Region(graph, _grown(graph, path, size))
    most = max(map(len, graph.values()))
    seeds = [wire for wire in graph if len(graph[wire]) == most]
    cores = [[seed] for seed in seeds[:: 1 + len(seeds) // _PATCHES]]
    cores.append(_ring(graph, seeds[len(seeds) // 2], size))
    patch = max((_patch(graph, core, size) for core in cores), key=partial(_tightness, graph))
    degrees = _degrees(graph, patch)
    if max(degrees) > 3 or sum(degrees) > _THIN * size:
        return [Region(graph, patch), row]
    if max(degrees) <= 2 and sum(degrees) < 2 * size:
        return [row]
    shapes = {} if is_regular else {_tightness(graph, patch): patch}
    if thorough:
        combs = (_grown(graph, [seed], size) for seed in seeds[:: 1 + len(seeds) // _COMBS])
        comb = max(combs, key=lambda wires: _degrees(graph, wires).count(1))
        shapes.setdefault(_tightness(graph, comb), comb)
    return [*(Region(graph, wires) for wires in shapes.values()), row]


def embedding(graph: Graph, partners: Sequence[set[int]]) -> list[int] | None:
    """A wire for each qubit that puts it next to all its `partners`, if a short search finds it."""
    needs, degrees = (sorted(map(len, near), reverse=True) for near in (partners, graph.values()))
    if any(need > degree for need, degree in zip(needs, degrees, strict=False)):
        return None
    order = list(_spreading(partners))
    position = {qubit: index for index, qubit in enumerate(order)}

    def choices(taken: list[int]) -> list[int]:
        wanted = partners[order[len(taken)]]
        placed = [graph[taken[position[q]]] for q in wanted if position[q] < len(taken)]
        near = set(placed[0]).intersection(*placed) if placed else set(graph)
        fitting = (wire for wire in near.difference(taken) if len(graph[wire]) >= len(wanted))
        return sorted(fitting, key=lambda wire: (len(graph[wire]), wire))

    wires = _backtrack(choices, len(order), _PATIENCE * len(graph))
    return [wires[position[q]] for q in range(len(order))] if len(wires) == len(order) else None


def _spreading(partners: Sequence[set[int]]) -> Iterable[int]:
    """Each group of qubits breadth first from its least connected one, and loners last."""
    order: dict[int, None] = {}
    for root in sorted(range(len(partners)), key=lambda q: len(partners[q]) or len(partners)):
        queue = [root]
        for qubit in queue:
            if qubit not in order:
                order[qubit] = None
                queue += sorted(partners[qubit])
    return order


def _long_path(graph: Graph, size: int) -> list[int]:
    """The longest path, up to `size` wires, that a short search finds by hugging the rim."""

    def choices(path: list[int]) -> list[int]:
        taken = set(path)
        free = (wire for wire in (graph[path[-1]] if path else graph) if wire not in taken)
        return sorted(free, key=lambda wire: sum(other not in taken for other in graph[wire]))

    return _backtrack(choices, size, _PATIENCE * size)


def _backtrack(choices: Callable[[list[int]], list[int]], size: int, steps: int) -> list[int]:
    """The longest run of `choices`, up to `size`, that a depth-first search finds in `steps`.

    networkx's searches for paths and subgraphs have no such limit, and can take exponential time.
    """
    best, taken, untried = list[int](), list[int](), [iter(choices([]))]
    for _ in range(steps):
        if (wire := next(untried[-1], None)) is not None:
            taken.append(wire)
            if len(taken) == size:
                break
            untried.append(iter(choices(taken)))
        elif taken:
            best = taken.copy() if len(taken) > len(best) else best
            taken.pop()
            untried.pop()
    return max(best, taken, key=len)


def _ring(graph: Graph, seed: int, size: int) -> list[int]:
    """A shortest cycle through `seed`, or `seed` alone if none has at most `size` wires."""
    queue = [[wire] for wire in graph[seed]]
    reached = {path[0]: path for path in queue}
    for path in queue:
        for wire in graph[path[-1]]:
            if wire != seed and wire not in reached:
                queue.append(reached.setdefault(wire, [*path, wire]))
            elif wire != seed and reached[wire][0] != path[0]:
                ring = [seed, *path, *reached[wire]]
                return ring if len(ring) <= size else [seed]
    return [seed]


def _patch(graph: Graph, core: list[int], size: int) -> list[int]:
    """From `core`, each time the wire with most neighbours inside. The first is on the rim."""
    taken: dict[int, None] = {}
    frontier = dict.fromkeys(core, size)
    while len(taken) < size:
        wire = max(frontier, key=frontier.__getitem__)
        taken[wire] = None
        del frontier[wire]
        for other in graph[wire]:
            if other not in taken:
                frontier[other] = frontier.get(other, 0) + 1
    return list(taken)[::-1]


def _tightness(graph: Graph, wires: list[int]) -> tuple[int, int]:
    """More edges are better, and then edges that meet."""
    degrees = _degrees(graph, wires)
    return sum(degrees), sum(degree * degree for degree in degrees)


def _degrees(graph: Graph, wires: list[int]) -> list[int]:
    inside = set(wires)
    return [len(inside.intersection(graph[wire])) for wire in wires]


def _grown(graph: Graph, wires: list[int], size: int) -> list[int]:
    """`wires`, and up to `size` of others, added depth first from the last of them."""
    taken, stack = dict.fromkeys(wires), wires.copy()
    while len(taken) < size:
        new = [wire for wire in graph[stack.pop()] if wire not in taken][: size - len(taken)]
        taken.update(dict.fromkeys(new))
        stack += new
    return list(taken)
