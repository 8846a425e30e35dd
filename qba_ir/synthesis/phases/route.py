"""Moving parities over the wires so that nearly every CX brings a wanted one into view.

A useful move lands on a parity that still needs its rotation. When there is none, one wire is
restored. Only useful moves tangle wires, so a pair term never costs more than two CX. In a dense
block nearly every move is useful, and the tree that one block leaves is where the next begins.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from copy import copy

from qba_ir.ir import Gate
from qba_ir.synthesis.phases.gray_code import set_bits
from qba_ir.synthesis.phases.schedule import Event, Stage
from qba_ir.synthesis.phases.tables import Table
from qba_ir.synthesis.phases.waves import Pairs, Wave, batches
from qba_ir.synthesis.phases.wire_tree import WireTree

#: An event, or a CX as its control and target.
EventOrCX = Event | tuple[int, int]


class Route:
    """Steps through the waves so far. A branch shares its history with the route it left."""

    def __init__(self, stages: list[Stage]) -> None:
        self.tree = WireTree(len(stages))
        #: The number of CX, less the number of pair rotations that they have served.
        self.waste = 0
        #: Waves that were taken before they fell due.
        self.ahead: frozenset[Wave] = frozenset()
        #: A mask of the qubits that must be plain once more, for a rotation of their own.
        self.unrotated = 0
        self._history: Route | None = None
        self._steps: list[EventOrCX] = []
        self._wanted: dict[int, int] = {}
        # When each qubit next changes. Those that change last make the best hubs.
        self._deadlines = [stage.deadline for stage in stages]

    @property
    def cost(self) -> int:
        """The waste there would be after restoring every wire."""
        return self.waste + self.tree.tangled

    def branch(self) -> Route:
        twin = copy(self)
        twin.tree, twin._history, twin._steps, twin._wanted = self.tree.copy(), self, [], {}
        twin._deadlines = self._deadlines.copy()
        return twin

    def steps(self) -> Iterator[EventOrCX]:
        legs: list[Route] = [self]
        while legs[-1]._history:
            legs.append(legs[-1]._history)
        for leg in reversed(legs):
            yield from leg._steps

    def restore(self, qubits: Iterable[int]) -> None:
        for qubit in qubits:
            while self._restore_one([qubit]):
                pass

    def follow(self, wave: Wave, most_waste: float) -> bool:
        """Serve all of `wave`, or give up on passing `most_waste`."""
        for batch in batches(wave.pairs):
            self._want(batch)
            if not self._serve_all(most_waste):
                return False
        for event, released in wave.events.items():
            while not self._is_possible(event):
                if not self._move_usefully():
                    self._make_way(event)
                if self.waste > most_waste:
                    return False
            self._steps.append(event)
            for stage in event.starts:
                self._deadlines[stage.qubit] = stage.deadline
                if stage.own_angle and not self.tree.is_plain(stage.qubit):
                    self.unrotated |= 1 << stage.qubit
            self._want(released)
        return self._serve_all(most_waste)

    def _serve_all(self, most_waste: float) -> bool:
        while self._wanted:
            if not self._move_usefully():
                self._restore_one(self._by_deadline(self._wanted))
            if self.waste > most_waste:
                return False
        return True

    def _move_usefully(self) -> bool:
        return self._lift(leaves=True) or self._lower() or self._lift(leaves=False) or self._adopt()

    def _lift(self, leaves: bool) -> bool:
        """Climb past wanted ancestors, which takes a chain apart."""
        parent, children, moved = self.tree.parent, self.tree.children, False
        for qubit in self._by_deadline(self._wanted):
            while (
                not (leaves and children[qubit])
                and parent[qubit] != self.tree.ground
                and self._wanted.get(qubit, 0) >> parent[parent[qubit]] & 1
            ):
                self._move(parent[qubit], qubit)
                moved = True
        return moved

    def _lower(self) -> bool:
        """Gather siblings under one hub, which builds a chain that later lifts can take apart."""
        parent, children = self.tree.parent, self.tree.children
        hubs = [
            (bool(children[qubit]), siblings.bit_count(), self._deadlines[qubit], qubit, siblings)
            for qubit, wanted in self._wanted.items()
            if (siblings := wanted & children[parent[qubit]])
        ]
        if hubs:
            *_, hub, siblings = max(hubs)
            # Moving the next hub first lets its sweep overlap this one, which keeps depth linear.
            movers = self._by_deadline(set_bits(siblings))
            if any(self._wanted[qubit] & siblings for qubit in movers):
                movers.sort(key=lambda qubit: (self._wanted[qubit] & siblings).bit_count())
                movers.reverse()
            for qubit in movers:
                below = 1 << hub
                while below:  # On down any chain that already hangs from the hub.
                    host = below.bit_length() - 1
                    self._move(host, qubit)
                    below = self._wanted.get(qubit, 0) & children[host] & ~siblings
        return bool(hubs)

    def _adopt(self) -> bool:
        """Hand a hub's children to its sibling: two CX wasted, to save one on each child."""
        parent, children = self.tree.parent, self.tree.children
        choices = []
        for qubit, wanted in self._wanted.items():
            hub = parent[wanted.bit_length() - 1]
            adopted = wanted & children[hub]
            if (
                adopted.bit_count() > 1
                and not children[qubit]
                and children[parent[qubit]] >> hub & 1
            ):
                choices.append((adopted.bit_count(), self._deadlines[qubit], qubit, hub, adopted))
        if choices:
            *_, qubit, hub, adopted = max(choices)
            self._move(qubit, hub)
            for child in self._by_deadline(set_bits(adopted)):
                self._move(hub, child)
        return bool(choices)

    def _make_way(self, event: Event) -> None:
        """Restore a wire that holds up `event`. When none does, it is a table yet to be folded."""
        in_the_way = [stage.qubit for stage in event.reads]
        for stage in event.ends:
            others = self._wanted.get(stage.qubit, 0) | self.tree.children[stage.qubit]
            in_the_way += [stage.qubit, *set_bits(others)]
        if self._restore_one(in_the_way) or not isinstance(event.action, Table):
            return
        folded = [stage for stage in event.reads if stage.qubit in event.action.folded]
        *spokes, hub = sorted(folded, key=lambda stage: stage.deadline)
        for spoke in spokes:
            self._move(hub.qubit, spoke.qubit)

    def _is_possible(self, event: Event) -> bool:
        tree = self.tree
        for stage in event.ends:
            qubit = stage.qubit
            if qubit in self._wanted or self.unrotated >> qubit & 1 or tree.children[qubit]:
                return False
        match event.action:
            case Gate("rx" | "x" | "cx"):
                # These commute with the XOR on their wire, so it may stay as it is.
                return all(tree.is_plain(stage.qubit) for stage in event.reads)
            case Table(angles, qubits, folded) if folded or 2 * len(angles) >= 1 << len(qubits):
                # Then its own wires span its parities, and no other wire is needed. A sparse
                # table waits for plain wires instead, since tangles would lengthen its parities.
                others = {tree.ground, *qubits}.difference(folded)
                return sum(tree.parent[qubit] not in folded for qubit in folded) <= 1 and all(
                    tree.parent[qubit] in others for qubit in qubits if qubit not in folded
                )
            case operation:
                return all(map(tree.is_plain, operation.qubits))

    def _restore_one(self, qubits: Iterable[int]) -> bool:
        """Take one step towards restoring the first of `qubits` that is not plain."""
        for qubit in qubits:
            if not self.tree.is_plain(qubit):
                *_, below_top, top = self.tree.path(qubit)
                self._move(top, below_top)
                return True
        return False

    def _move(self, control: int, target: int) -> None:
        self.tree.apply(control, target)
        self._steps.append((control, target))
        self.waste += 1
        self._serve(target)

    def _want(self, pairs: Pairs) -> None:
        for qubit, others in pairs.items():
            self._wanted[qubit] = self._wanted.get(qubit, 0) | others
        for qubit in pairs:
            self._serve(qubit)

    def _serve(self, qubit: int) -> None:
        """Tick off the rotation, if any, on the parity that this wire holds."""
        parent, wanted = self.tree.parent[qubit], self._wanted
        if parent == self.tree.ground:
            self.unrotated &= ~(1 << qubit)
        elif wanted.get(qubit, 0) >> parent & 1:
            self.waste -= 1
            for one, other in (qubit, parent), (parent, qubit):
                wanted[one] ^= 1 << other
                if not wanted[one]:
                    del wanted[one]

    def _by_deadline(self, qubits: Iterable[int]) -> list[int]:
        return sorted(qubits, key=self._deadlines.__getitem__)
