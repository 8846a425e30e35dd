"""The ways to make one fan-out on a graph, and what they cost.

The hub walks a path. Passing a target takes two CX, which serve it too, and passing any other wire
takes three. From the path, one CX serves a target next to it, and a ladder of CX carries the hub's
value further for two more on each target and four on each other wire.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from qba_ir.synthesis.routing.region import LayoutArray, Region, lowest

# How many ends of a wide fan-out the hub may walk to, and how many ways a distant pair may meet.
_ENDS = 3
_MEETINGS = 4
# A table remembers this many fan-outs, divided by the wires of its region.
_REMEMBERED = 1 << 18


class Move(NamedTuple):
    #: Its CX gates.
    cost: int
    #: The wires that a lone target is swapped along first, and those that the hub then walks.
    approach: list[int]
    walk: list[int]
    #: The wires other than the hub's that the fan-out may use.
    tree: int
    #: A charge, in CX, for the depth of its ladders. Walks overlap in time, and ladders cannot.
    delay: float = 0.0

    def shift(self, size: int) -> LayoutArray:
        """The new place of what each wire held: a walker goes last, and the others step back."""
        source = list(range(size))
        for path in self.approach, self.walk:
            for a, b in pairwise(wire.bit_length() - 1 for wire in path):
                source[a], source[b] = source[b], source[a]
        return np.array(source).argsort()


class MoveTable:
    """The moves on one region. `ladder_charge` is the `delay` of a very long ladder."""

    def __init__(self, region: Region, ladder_charge: float) -> None:
        self.region, self._ladder_charge = region, ladder_charge
        self.lookup = lru_cache(maxsize=_REMEMBERED // len(region.wires))(self._lookup)

    def _lookup(self, hub: int, targets: int) -> tuple[list[Move], LayoutArray]:
        """The moves that are worth trying, and the `shift` of each as a row."""
        if targets == lowest(targets):
            moves = list(_meetings(self.region.path(hub, targets)))
        else:
            moves = list(_walks(self.region, hub, targets, self._ladder_charge))
        return moves, np.array([move.shift(len(self.region.wires)) for move in moves])


def _meetings(path: list[int]) -> Iterator[Move]:
    """A pair comes together anywhere on `path`, or bridges its last gap."""
    gaps = len(path) - 2
    for steps in sorted({gaps * share // (_MEETINGS - 1) for share in range(_MEETINGS)}):
        approach, tree = path[:steps:-1], sum(path[1 : steps + 2])
        yield Move(3 * gaps + 1, approach, path[: steps + 1], tree)
        yield Move(3 * gaps + 2, approach, path[: steps + 2], tree)
        if steps:
            yield Move(3 * gaps + 1, approach, path[:steps], tree)


def _walks(region: Region, hub: int, targets: int, ladder_charge: float) -> Iterator[Move]:
    """The hub stays, or walks to an end of the tree that joins its targets, or next to one."""
    gaps = region.gaps(hub | targets)
    tree = targets | gaps
    full_price = 2 * targets.bit_count() + 4 * gaps.bit_count()
    neighbours = region.neighbours
    # For each wire: the one before it, the whole path from the hub, and all that the path touches.
    reached = {hub: (0, 0, neighbours[hub] & tree)}
    queue, unseen, ends = [hub], tree, []
    for wire in queue:
        _, path, touched = reached[wire]
        onward = neighbours[wire] & unseen
        if not onward:
            ends.append(wire)
        unseen ^= onward
        while onward:
            step = onward & -onward
            onward ^= step
            reached[step] = wire, path | step, touched | neighbours[step] & tree
            queue.append(step)

    def delay(wire: int) -> float:
        far = (tree ^ reached[wire][2]).bit_count()
        return ladder_charge * far / (far + 3)

    def cost(wire: int) -> int:
        _, path, touched = reached[wire]
        saved = (touched ^ path).bit_count() + (touched & gaps).bit_count()
        return full_price - saved

    ends = sorted(ends, key=lambda end: cost(end) + delay(end))[:_ENDS]
    for stop in {hub, *ends, *(reached[end][0] for end in ends)}:
        walk = [stop]
        while walk[-1] != hub:
            walk.append(reached[walk[-1]][0])
        yield Move(cost(stop), [], walk[::-1], tree, delay(stop))
