"""The CX gates of a move, and those that put every qubit back in its place."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from qba_passes.routing.moves import Move
from qba_passes.routing.region import Region, each, lowest

#: The wires of a CX: its control and its target.
Link = tuple[int, int]


def move_links(region: Region, move: Move, targets: int) -> Iterator[Link]:
    for here, onward in pairwise(move.approach):
        yield from _swap(here, onward)
        targets = onward
    unreached = move.tree & ~sum(move.walk)
    sides = []
    for wire in move.walk:
        sides.append(region.neighbours[wire] & unreached)
        unreached ^= sides[-1]
    for here, onward, side in zip(move.walk, [*move.walk[1:], 0], sides, strict=True):
        for root in each(side):
            layers = list(region.layers(root, unreached))
            unreached &= ~sum(layers)
            yield from _branch(region, here, layers, targets)
        if onward & targets:
            yield from ((onward, here), (here, onward))
        elif onward:
            yield from _swap(here, onward)


def _branch(region: Region, hub: int, layers: list[int], targets: int) -> list[Link]:
    """Flip the targets of one branch: fold their flips into one on its root, make that, unfold."""
    root = layers[0]
    ladder, flipped = [], targets | root
    for layer, inner in pairwise(reversed(layers)):
        for wire in each(layer & flipped):
            parent = lowest(region.neighbours[wire] & inner)
            if not parent & flipped:
                ladder.append((wire, parent))
                flipped |= parent
            ladder.append((parent, wire))
    links = [*ladder, (hub, root), *reversed(ladder)]
    return links if root & targets else [*links, (hub, root)]


def homeward_links(region: Region, seating: Sequence[int], homes: Sequence[int]) -> Iterator[Link]:
    """Fill the outermost wire first, so that the rest stay connected. On a line it is optimal."""
    wire_of = dict(zip(homes, seating, strict=True))
    bound_for = dict(zip(seating, homes, strict=True))
    unsettled = sum(homes)
    for layer in reversed(list(region.layers(1, unsettled))):
        for home in each(layer):
            for here, onward in pairwise(region.path(wire_of[home], home, unsettled)):
                yield from _swap(here, onward)
                displaced = bound_for[here] = bound_for[onward]
                wire_of[displaced] = here
            unsettled ^= home


def _swap(a: int, b: int) -> tuple[Link, ...]:
    return (a, b), (b, a), (a, b)
