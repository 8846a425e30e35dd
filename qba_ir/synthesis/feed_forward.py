"""Measuring early, so that a bit can stand in for its qubit (Griffiths and Niu, 1996)."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from qba_ir.ir import (
    QFT,
    Conditioned,
    Gate,
    Measure,
    Operation,
    PhasePoly,
    Program,
    Register,
    decompose,
)
from qba_ir.ir.decompose import without_swaps
from qba_ir.ir.gate import is_swap


def semiclassical(program: Program) -> Program:
    """`program` with each qubit measured as soon as all that it does is control other qubits."""
    if not program.is_measured:
        return program
    unplaced = program.unplaced()
    operations, _ = without_swaps(_open_closing_qfts(unplaced.operations), program.num_qubits)
    last_change = {q: index for index, op in enumerate(operations) for q in op.changed}
    circuit = _Circuit(
        {
            qubit: bit
            for index, operation in reversed(list(enumerate(operations)))
            if isinstance(operation, Measure)
            for qubit, bit in zip(operation.qubits, operation.bits, strict=True)
            if last_change.get(qubit, -1) < index
        }
    )
    for index, operation in enumerate(operations):
        settled = {q for q in operation.qubits if last_change.get(q, -1) < index}
        circuit.add(operation, settled & circuit.final_bits.keys())
    return unplaced.with_operations(chain.from_iterable(circuit.slots))


def before_feed_forward(program: Program) -> Program:
    """`program` up to the closing QFTs and phases that `semiclassical` leaves without a CX."""
    operations, changed = list(program), set[int]()
    while operations and changed.isdisjoint((last := operations[-1]).changed):
        if not isinstance(last, Measure | PhasePoly | QFT) and len(last.qubits) > 1:
            break
        changed.update(operations.pop().changed)
    return replace(program, operations=tuple(operations), readouts=(), heralds=())


def _open_closing_qfts(operations: Sequence[Operation]) -> list[Operation]:
    """Expand each QFT that is the last to change one of its qubits."""
    backwards: list[Operation] = []
    changed: set[int] = set()
    for operation in reversed(operations):
        if isinstance(operation, QFT) and not changed.issuperset(operation.qubits):
            backwards += reversed(decompose(operation))
        else:
            backwards.append(operation)
        if not is_swap(operation):
            changed.update(operation.changed)
        elif len(changed.intersection(operation.qubits)) == 1:
            changed.symmetric_difference_update(operation.qubits)
    return backwards[::-1]


class _Circuit:
    """Operations in slots, so that all the phases of one bit can follow its measurement."""

    def __init__(self, final_bits: dict[int, int]) -> None:
        #: For each qubit whose last value is measured, the bit that gets it.
        self.final_bits = final_bits
        self.slots: list[list[Operation]] = []
        self._written_in: dict[int, int] = {}
        self._changed_in: dict[int, int] = {}

    def add(self, operation: Operation, settled: set[int]) -> None:
        """`settled` are those of its qubits that already hold what will be measured."""
        if isinstance(operation, Measure):
            pairs = zip(operation.qubits, operation.bits, strict=True)
            if left := [(qubit, bit) for qubit, bit in pairs if bit not in self._written_in]:
                self._append(Measure(*zip(*left, strict=True)))
        elif isinstance(operation, PhasePoly) and settled:
            self._add_phase(operation, settled)
        elif isinstance(operation, Gate) and operation.name == "cx" and settled:
            control, target = operation.qubits
            self._append(Conditioned(self._bit(control), Gate("x", [target])))
        else:
            self._append(operation)

    def _add_phase(self, phase: PhasePoly, settled: set[int]) -> None:
        # A phase on settled qubits alone cannot be seen.
        touching, ignoring = phase.split(set(phase.qubits) - settled)[0].split(settled)
        kept = list(ignoring.terms)
        for qubits, turns in touching.bit_terms().items():
            controls, targets = settled.intersection(qubits), set(qubits) - settled
            if len(controls) == len(targets) == 1:
                bit, target = self._bit(*controls), targets.pop()
                slot = max(self._written_in[bit], self._changed_in.get(target, 0))
                self.slots[slot].append(Conditioned(bit, Gate("p", [target], turns)))
            else:
                kept.append((turns, tuple(Register([qubit]) for qubit in qubits)))
        if kept:
            self._append(PhasePoly(kept))

    def _bit(self, qubit: int) -> int:
        if (bit := self.final_bits[qubit]) not in self._written_in:
            self._append(Measure([qubit], [bit]))
        return bit

    def _append(self, operation: Operation) -> None:
        if isinstance(operation, Measure):
            self._written_in |= dict.fromkeys(operation.bits, len(self.slots))
        self._changed_in |= dict.fromkeys(operation.changed, len(self.slots))
        self.slots.append([operation])
