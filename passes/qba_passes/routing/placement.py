"""Which wires of a graph to use."""

from collections.abc import Iterable, Iterator, Sequence

from qba_ir.pipeline.coupling import Graph
from qba_passes.routing.region import Region, each

# A depth-first search gives up after this many steps for each wire that it wants.
_PATIENCE = 20
# How many patches are grown, and the mean degree up to which one counts as thin.
_SEEDS, _THIN = 6, 2.4


def free_regions(graph: Graph, size: int, is_regular: bool) -> list[Region]:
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
    patches = (Region(graph, _patch(graph, s, size)) for s in seeds[:: 1 + len(seeds) // _SEEDS])
    patch = min(patches, key=lambda region: region.distances.sum())
    degrees = [near.bit_count() for near in patch.neighbours.values()]
    is_thin = max(degrees) <= 3 and sum(degrees) <= _THIN * size
    if not is_thin:
        return [patch] if is_regular else [patch, stretched]
    is_line = patch.distances.max() == size - 1
    return [stretched] if is_regular or is_line else [patch, stretched]


def fixed_region(graph: Graph, wires: Sequence[int], size: int) -> Region:
    """`wires`, those that connect them, and the nearest others up to `size`."""
    whole = Region(graph, list(graph))
    gaps = whole.gaps(sum(1 << whole.place[wire] for wire in wires))
    return Region(graph, _grown(graph, [*map(whole.wire, each(gaps)), *wires], size))


def embedding(graph: Graph, partners: Sequence[set[int]]) -> list[int] | None:
    """A wire for each qubit that puts it next to all its `partners`, if a short search finds it."""
    needs, offers = (sorted(map(len, near), reverse=True) for near in (partners, graph.values()))
    if any(need > offer for need, offer in zip(needs, offers, strict=False)):
        return None
    order = list(_spreading(partners))
    wire_of: dict[int, int] = {}

    def candidates(qubit: int) -> Iterator[int]:
        seated = [graph[wire_of[other]] for other in partners[qubit] if other in wire_of]
        near = set(seated[0]).intersection(*seated) if seated else set(graph)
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


def _patch(graph: Graph, seed: int, size: int) -> list[int]:
    """From `seed`, each time the wire with most neighbours inside. The last is on the rim."""
    taken: dict[int, None] = {}
    frontier = {seed: 0}
    while len(taken) < size:
        wire = max(frontier, key=frontier.__getitem__)
        taken[wire] = None
        del frontier[wire]
        for other in graph[wire]:
            if other not in taken:
                frontier[other] = frontier.get(other, 0) + 1
    return list(taken)[::-1]


def _grown(graph: Graph, wires: list[int], size: int) -> list[int]:
    """`wires`, and up to `size` of others, added depth first from the last of them."""
    taken, stack = dict.fromkeys(wires), wires.copy()
    while len(taken) < size:
        new = [wire for wire in graph[stack.pop()] if wire not in taken][: size - len(taken)]
        taken.update(dict.fromkeys(new))
        stack += new
    return list(taken)
