"""The wires that a circuit may use. A set of them is a bit mask, and one wire is a single bit."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from qba_ir.synthesis.routing.coupling import Graph

#: For each qubit, the place of its wire in a region.
LayoutArray = NDArray[np.intp]


class Region:
    """A connected part of a graph, in depth-first order. The wire `wires[i]` is the bit 2^i."""

    def __init__(self, graph: Graph, wires: Sequence[int]) -> None:
        self.wires = _depth_first(graph, wires)
        self.place = {wire: place for place, wire in enumerate(self.wires)}
        self._near = [
            [self.place[w] for w in graph[wire] if w in self.place] for wire in self.wires
        ]
        self._bits = [1 << place for place in range(len(wires))]
        self.neighbours = {
            bit: sum(self._bits[place] for place in near)
            for bit, near in zip(self._bits, self._near, strict=True)
        }

    def wire(self, bit: int) -> int:
        return self.wires[bit.bit_length() - 1]

    def bits(self, places: LayoutArray) -> list[int]:
        return list(map(self._bits.__getitem__, places.tolist()))

    @cached_property
    def is_line(self) -> bool:
        """Whether it is a path that starts at one of its ends."""
        return all(abs(i - other) == 1 for i, near in enumerate(self._near) for other in near)

    @cached_property
    def distances(self) -> NDArray[np.int16]:
        """Between any two places. Relaxing along the order and back converges in a few rounds."""
        found = np.full((len(self.wires),) * 2, len(self.wires), np.int16)
        np.fill_diagonal(found, 0)
        rows = [(row, near) for row, near in zip(found, self._near, strict=True) if near]
        total = -1
        while total != (total := found.sum()):
            for row, near in rows + rows[::-1]:
                np.minimum(row, found[near].min(axis=0) + 1, out=row)
        return found

    def round_trips(self, layouts: LayoutArray, groups: NDArray[np.int16]) -> NDArray[np.intp]:
        """For each layout and each row of qubits, the length of a tour of their wires.

        It visits them in depth-first order, so on a tree it is twice the edges that join them.
        """
        if self.is_line:
            places = layouts.T.astype(np.int16, order="C").take(groups.T, axis=0)
            return np.asarray(2 * (places.max(axis=0) - places.min(axis=0)).T)
        stops = np.sort(layouts.take(groups, axis=1))
        legs = stops * len(self.wires)
        legs[..., :-1] += stops[..., 1:]
        legs[..., -1] += stops[..., 0]
        return np.asarray(self.distances.take(legs).sum(axis=-1))

    def layers(self, start: int, within: int) -> Iterator[int]:
        """`start`, and then the wires of `within` at each distance from it."""
        while start:
            yield start
            within &= ~start
            start = (self.neighbours.get(start) or self._around(start)) & within

    def path(self, start: int, goal: int, within: int = -1) -> list[int]:
        """A shortest path from one of the wires `start` to one of the wires `goal`."""
        layers = []
        for layer in self.layers(start, within):
            if layer & goal:
                break
            layers.append(layer)
        path = [lowest(layer & goal)]
        for layer in reversed(layers):
            path.append(lowest(layer & self.neighbours[path[-1]]))
        return path[::-1]

    def gaps(self, wires: int) -> int:
        """Other wires, few if not the fewest, with which `wires` are connected."""
        joined, start = 0, lowest(wires)
        while True:
            joined |= sum(self.layers(start, wires & ~joined))
            if not wires & ~joined:
                return joined ^ wires
            *bridge, start = self.path(joined, wires & ~joined)[1:]
            joined |= sum(bridge)

    def _around(self, wires: int) -> int:
        found = 0
        for bit in each(wires):
            found |= self.neighbours[bit]
        return found


def lowest(wires: int) -> int:
    return wires & -wires


def each(wires: int) -> Iterator[int]:
    while wires:
        yield wires & -wires
        wires &= wires - 1


def _depth_first(graph: Graph, wires: Sequence[int]) -> list[int]:
    """From the first of `wires`, with dead ends before the way on."""
    order, stack, unseen = [], [wires[0]], set(wires[1:])
    while stack:
        order.append(stack.pop())
        new = [wire for wire in graph[order[-1]] if wire in unseen]
        unseen.difference_update(new)
        stack += sorted(new, key=lambda wire: -len(unseen.intersection(graph[wire])))
    return order
