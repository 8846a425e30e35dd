"""The gates of a schedule: its route replayed, with each rotation where its parity first shows."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache, reduce
from operator import xor

from qba_ir.ir import Gate, Operation
from qba_ir.ir.gate import cx
from qba_ir.ir.numbers import divided
from qba_ir.synthesis.phases.gray_code import gray_network, set_bits
from qba_ir.synthesis.phases.route import EventOrCX
from qba_ir.synthesis.phases.schedule import Event, Schedule
from qba_ir.synthesis.phases.tables import Table
from qba_ir.synthesis.phases.wire_tree import WireTree


def parity_network(schedule: Schedule, steps: Iterable[EventOrCX]) -> Iterator[Operation]:
    """Gates for the whole schedule, which this uses up."""
    stages = schedule.first_stages.copy()
    tree = WireTree(len(stages))

    @cache
    def turns(angle: int) -> Fraction:
        return divided(angle, schedule.denominator)

    def rotation(qubit: int) -> list[Gate]:
        stage, parent = stages[qubit], tree.parent[qubit]
        if parent == tree.ground:
            angle, stage.own_angle = stage.own_angle % schedule.denominator, 0
        else:
            angle = stage.pair_angles.pop(stages[parent], 0)
            stages[parent].pair_angles.pop(stage, 0)
        return [Gate("p", (qubit,), turns(angle))] if angle else []

    if schedule.global_phase % 1:
        yield Gate("gphase", [], schedule.global_phase)
    for qubit in range(len(stages)):
        yield from rotation(qubit)
    for step in steps:
        if not isinstance(step, Event):
            tree.apply(*step)
            yield cx(*step)
            yield from rotation(step[1])
        elif isinstance(step.action, Table):
            yield from gray_network(_on_wires(step.action, tree))
        else:
            yield step.action
            for stage in step.starts:
                stages[stage.qubit] = stage
            for stage in step.starts:
                yield from rotation(stage.qubit)


def _on_wires(table: Table, tree: WireTree) -> dict[int, Fraction]:
    """The table's parities of qubits, as parities of the wires that now hold them."""
    wires = {qubit: sum(1 << wire for wire in tree.path(qubit)) for qubit in table.qubits}
    return {
        reduce(xor, map(wires.__getitem__, set_bits(mask))): angle
        for mask, angle in table.angles.items()
    }
