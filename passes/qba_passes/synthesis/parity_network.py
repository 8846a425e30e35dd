"""Routing parities over the wires so that nearly every CX brings a wanted one into view.

The router makes two kinds of move on a `WireTree`. A useful move lands on a parity that still
needs its rotation. When there is none, it returns one wire to its plain value. Only a useful move
can make a wire that is not plain, so a pair term never costs more than two CX. In a dense block
nearly every move is useful, and the tree that one block leaves is where the next begins.
"""

from fractions import Fraction

from qba_ir.ir import Gate, Operation
from qba_passes.synthesis.gray_code import gray_network, set_bits
from qba_passes.synthesis.schedule import Event, Schedule, Stage
from qba_passes.synthesis.tables import Table
from qba_passes.synthesis.wire_tree import WireTree


def route(schedule: Schedule) -> list[Operation]:
    """Gates for the whole schedule, which this uses up."""
    return _Router(schedule).run()


class _Router:
    def __init__(self, schedule: Schedule) -> None:
        self._schedule = schedule
        self._stages = schedule.first_stages.copy()
        self._tree = WireTree(len(self._stages))
        self._output: list[Operation] = []
        self._fractions: dict[int, Fraction] = {}
        #: For each qubit, a mask of those with which it has a rotation that could be applied now.
        self._wanted = [0] * len(self._stages)
        #: Qubits around which something changed, so that an event may have become possible.
        self._stirred: set[int] = set()
        self._busy: set[int] = set()

    def run(self) -> list[Operation]:
        for stage in self._stages:
            self._enter(stage)
        for event in self._schedule.events:
            while self._fire_events() or not event.done:
                if not (event.done or self._lift_usefully() or self._lower_usefully()):
                    self._make_way(event)
        while self._lift_usefully() or self._lower_usefully() or self._restore_any():
            pass
        if self._schedule.global_phase % 1:
            self._output.append(Gate("gphase", [], self._schedule.global_phase))
        return self._output

    # Moves

    def _lift_usefully(self) -> bool:
        parent, ground, moved = self._tree.parent, self._tree.ground, False
        for qubit in sorted(self._busy, key=self._deadline):
            if parent[qubit] != ground and self._wanted[qubit] >> parent[parent[qubit]] & 1:
                self._lift(qubit)
                moved = True
        return moved

    def _lower_usefully(self) -> bool:
        tree = self._tree
        best, best_key, movers = -1, (), 0
        for qubit in self._busy:
            if siblings := self._wanted[qubit] & tree.children[tree.parent[qubit]]:
                key = POLICY(self, qubit, siblings)
                if key > best_key:
                    best, best_key, movers = qubit, key, siblings
        for qubit in sorted(set_bits(movers), key=self._deadline, reverse=True):
            self._output.append(tree.lower(qubit, best))
            self._rotate(qubit)
        return bool(movers)

    def _make_way(self, event: Event) -> None:
        tree = self._tree
        if isinstance(event.action, Table) and self._fold(event.action):
            return
        for stage in [*event.ends, *event.reads]:
            qubit = stage.qubit
            involved = [qubit]
            if stage in event.ends:
                involved += [*set_bits(self._wanted[qubit] | tree.children[qubit])]
            if any(map(self._restore_above, involved)):
                return
        raise AssertionError("stuck")

    def _fold(self, table: Table) -> bool:
        tree = self._tree
        if not table.folded or not all(map(tree.is_plain, table.qubits)):
            return False
        hub = max(table.folded, key=self._deadline)
        for qubit in table.folded:
            if qubit != hub:
                self._output.append(tree.lower(qubit, hub))
                self._rotate(qubit)
        return True

    def _restore_any(self) -> bool:
        return any(map(self._restore_above, range(len(self._stages))))

    def _restore_above(self, qubit: int) -> bool:
        if self._tree.is_plain(qubit):
            return False
        self._lift(list(self._tree.path(qubit))[-2])
        return True

    def _lift(self, qubit: int) -> None:
        self._stirred.add(self._tree.parent[qubit])
        self._output.append(self._tree.lift(qubit))
        self._rotate(qubit)

    def _deadline(self, qubit: int) -> tuple[int, int]:
        end = self._stages[qubit].end
        return end.order if end else len(self._schedule.events), qubit

    # Rotations

    def _enter(self, stage: Stage) -> None:
        qubit = stage.qubit
        self._stages[qubit] = stage
        stage.own_angle %= self._schedule.denominator
        for other in stage.pair_angles:
            if self._stages[other.qubit] is other:
                self._wanted[qubit] |= 1 << other.qubit
                self._wanted[other.qubit] |= 1 << qubit
                self._busy.update((qubit, other.qubit))
        self._rotate(qubit)

    def _rotate(self, qubit: int) -> None:
        """Apply the rotation, if any, for the parity that this wire now holds."""
        stage, parent = self._stages[qubit], self._tree.parent[qubit]
        self._stirred.add(qubit)
        if parent == self._tree.ground:
            angle, stage.own_angle = stage.own_angle, 0
        elif self._wanted[qubit] >> parent & 1:
            angle = stage.pair_angles.pop(self._stages[parent])
            del self._stages[parent].pair_angles[stage]
            self._stirred.add(parent)
            for one, other in (qubit, parent), (parent, qubit):
                self._wanted[one] ^= 1 << other
                if not self._wanted[one]:
                    self._busy.discard(one)
        else:
            return
        if angle:
            if angle not in self._fractions:
                self._fractions[angle] = Fraction(angle, self._schedule.denominator)
            self._output.append(Gate("p", (qubit,), self._fractions[angle]))

    # Events

    def _fire_events(self) -> bool:
        fired = False
        while self._stirred:
            stage = self._stages[self._stirred.pop()]
            event = stage.readers[0] if stage.readers else stage.end
            if event and self._is_possible(event):
                self._fire(event)
                fired = True
        return fired

    def _is_possible(self, event: Event) -> bool:
        tree = self._tree
        for stage in event.ends:
            if stage.pair_angles or stage.own_angle or stage.readers or tree.children[stage.qubit]:
                return False
        if any(self._stages[stage.qubit] is not stage for stage in [*event.reads, *event.ends]):
            return False
        match event.action:
            case Table(_, qubits, folded):
                anchors = [q for q in folded if tree.parent[q] not in folded]
                others = [q for q in qubits if q not in folded]
                return len(anchors) <= 1 and all(
                    tree.is_plain(q) or tree.parent[q] in others for q in others
                )
            case Gate("rx" | "x" | "cx"):
                return all(tree.is_plain(stage.qubit) for stage in event.reads)
            case operation:
                return all(map(tree.is_plain, operation.qubits))

    def _fire(self, event: Event) -> None:
        event.done = True
        if isinstance(event.action, Table):
            wires = {q: sum(1 << w for w in self._tree.path(q)) for q in event.action.qubits}
            angles = {}
            for mask, turns in event.action.angles.items():
                on_wires = 0
                for qubit in set_bits(mask):
                    on_wires ^= wires[qubit]
                angles[on_wires] = turns
            self._output += gray_network(angles)
        else:
            self._output.append(event.action)
        for stage in event.reads:
            stage.readers.remove(event)
            self._stirred.add(stage.qubit)
        for stage in event.ends:
            assert stage.next
            self._enter(stage.next)


def POLICY(self, qubit, siblings):
    return (bool(self._tree.children[qubit]), siblings.bit_count(), self._deadline(qubit))
