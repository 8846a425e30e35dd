"""Which wires of a graph to use."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from qba_ir.synthesis.routing.coupling import Graph
from qba_ir.synthesis.routing.region import LayoutArray, Region, each

# A depth-first search gives up after this many steps for each wire that it wants.
_PATIENCE = 20
# How many patches are grown, and the mean degree up to which one counts as thin.
_SEEDS, _THIN = 6, 2.4


class Site(NamedTuple):
    """A region, and a first guess at where each qubit should start in it."""

    region: Region
    layout: LayoutArray


def free_sites(graph: Graph, width: int, busy: Sequence[int], is_regular: bool) -> Iterator[Site]:
    """The sites worth trying. The `busy` qubits get the best wires, and the others any near."""
    for core in _cores(graph, max(len(busy), 1), is_regular):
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


def _cores(graph: Graph, size: int, is_regular: bool) -> list[Region]:
    """The regions of `size` wires that are worth trying: a long path, a tight patch, or both.

    The wide fan-outs of a regular circuit gain nothing from the branches of a thin graph, which
    only disturb the order of the qubits. Where wires have more neighbours, the patch is better.
    """
    path = _long_path(graph, size)
    stretched = Region(graph, _grown(graph, path, size))
    if len(path) == size:
        steps = {wire: path[max(place - 1, 0) : place + 2] for place, wire in enumerate(path)}
        stretched = Region({w: [o for o in steps[w] if o != w] for w in path}, path)
    busiest = sorted(graph, key=lambda wire: -len(graph[wire]))
    seeds = [wire for wire in busiest if len(graph[wire]) == len(graph[busiest[0]])]
    cores = [[seed] for seed in seeds[:: 1 + len(seeds) // _SEEDS]]
    cores.append(_ring(graph, seeds[len(seeds) // 2], size))
    patches = [_patch(graph, core, size) for core in cores]
    patch = Region(graph, max(patches, key=lambda wires: _tightness(graph, wires)))
    degrees = [near.bit_count() for near in patch.neighbours.values()]
    is_thin = max(degrees) <= 3 and sum(degrees) <= _THIN * size
    if not is_thin:
        return [patch] if is_regular else [patch, stretched]
    is_line = max(degrees) <= 2 and sum(degrees) < 2 * size
    return [stretched] if is_regular or is_line else [patch, stretched]


def embedding(graph: Graph, partners: Sequence[set[int]]) -> list[int] | None:
    """A wire for each qubit that puts it next to all its `partners`, if a short search finds it."""
    needs, degrees = (sorted(map(len, near), reverse=True) for near in (partners, graph.values()))
    if any(need > degree for need, degree in zip(needs, degrees, strict=False)):
        return None
    order = list(_spreading(partners))
    wire_of: dict[int, int] = {}

    def candidates(qubit: int) -> Iterator[int]:
        placed = [graph[wire_of[other]] for other in partners[qubit] if other in wire_of]
        near = set(placed[0]).intersection(*placed) if placed else set(graph)
        near.difference_update(wire_of.values())
        fitting = (wire for wire in near if len(graph[wire]) >= len(partners[qubit]))
        return iter(sorted(fitting, key=lambda wire: (len(graph[wire]), wire)))

    choices = [candidates(order[0])]
    for _ in range(_PATIENCE * len(graph)):
        if (wire := next(choices[-1], None)) is not None:
            wire_of[order[len(wire_of)]] = wire
            if len(wire_of) == len(order):
                return [wire_of[qubit] for qubit in range(len(order))]
            choices.append(candidates(order[len(wire_of)]))
        elif wire_of:
            wire_of.popitem()
            choices.pop()
    return None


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
    best: list[int] = []
    path: dict[int, None] = {}

    def exits(wire: int) -> int:
        return sum(other not in path for other in graph[wire])

    choices = [iter(sorted(graph, key=exits))]
    for _ in range(_PATIENCE * size):
        if (wire := next((wire for wire in choices[-1] if wire not in path), None)) is not None:
            path[wire] = None
            if len(path) == size:
                break
            choices.append(iter(sorted(graph[wire], key=exits)))
        elif path:
            best = list(path) if len(path) > len(best) else best
            path.popitem()
            choices.pop()
    return max(best, list(path), key=len)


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
    inside = set(wires)
    degrees = [len(inside.intersection(graph[wire])) for wire in wires]
    return sum(degrees), sum(degree * degree for degree in degrees)


def _grown(graph: Graph, wires: list[int], size: int) -> list[int]:
    """`wires`, and up to `size` of others, added depth first from the last of them."""
    taken, stack = dict.fromkeys(wires), wires.copy()
    while len(taken) < size:
        new = [wire for wire in graph[stack.pop()] if wire not in taken][: size - len(taken)]
        taken.update(dict.fromkeys(new))
        stack += new
    return list(taken)
