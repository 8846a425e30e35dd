"""The CX gates of a move, and those that put every qubit back in its place."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from qba_ir import limits
from qba_ir.ir import Operation
from qba_ir.ir.gate import cx
from qba_ir.synthesis.routing.circuit import Placed
from qba_ir.synthesis.routing.moves import Move
from qba_ir.synthesis.routing.region import LayoutArray, Region, each, lowest

#: The wires of a CX: its control and its target.
Link = tuple[int, int]


class Writer:
    """Collects operations on the places of a region. A CX that follows its twin cancels it."""

    def __init__(self, region: Region) -> None:
        self.wires = region.wires
        self._slots: list[Placed | Link | None] = []
        self._history = {wire: [-1] for wire in region.neighbours}

    def place(self, circuit: Iterable[Placed], layout: LayoutArray) -> None:
        for operation, qubits in circuit:
            places = [layout.item(qubit) for qubit in qubits]
            for place in places:
                self._history[1 << place].append(len(self._slots))
            self._slots.append(Placed(operation, places))

    def link(self, links: Iterable[Link]) -> None:
        for link in links:
            first, second = self._history[link[0]], self._history[link[1]]
            if first[-1] == second[-1] >= 0 and self._slots[first[-1]] == link:
                self._slots[first.pop()] = self._slots[second.pop()] = None
            else:
                first.append(len(self._slots))
                second.append(len(self._slots))
                self._slots.append(link)
        limits.check("gates after routing", len(self._slots), limits.GATES)

    def cx_and_depth(self) -> tuple[int, int]:
        links = [slot for slot in self._slots if slot and not isinstance(slot, Placed)]
        depth = dict.fromkeys(self._history, 0)
        for a, b in links:
            depth[a] = depth[b] = 1 + max(depth[a], depth[b])
        return len(links), max(depth.values())

    def operations(self) -> Iterator[Operation]:
        """What has been written, on the graph's own wires."""
        for slot in self._slots:
            if isinstance(slot, Placed):
                wires = map(self.wires.__getitem__, slot.qubits)
                yield slot.operation.relabel(dict(zip(slot.operation.qubits, wires, strict=True)))
            elif slot:
                yield cx(*(self.wires[wire.bit_length() - 1] for wire in slot))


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


def homeward_links(region: Region, layout: Sequence[int], homes: Sequence[int]) -> Iterator[Link]:
    """Fill the outermost wire first, so that the rest stay connected. On a line it is optimal."""
    wire_of = dict(zip(homes, layout, strict=True))
    bound_for = dict(zip(layout, homes, strict=True))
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
