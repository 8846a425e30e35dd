"""Remove what has no effect."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from qba_ir.ir import Gate, Operation, PhasePoly, Postselect, Program
from qba_ir.ir.gate import GATE_SHAPES
from qba_ir.ir.operations import changed_qubits


@dataclass(frozen=True)
class DropTrivial:
    """Drop identities, and terms on qubits that start at zero or are postselected to zero."""

    def __call__(self, program: Program) -> Program:
        start = range((program.size - 1).bit_length(), program.num_qubits)
        forward = list(_without_zero_qubits(program, set(start)))
        # What a postselection discards never mattered, so the same reasoning runs backwards.
        backward = list(_without_zero_qubits(reversed(forward), set()))
        return program.with_operations(reversed(backward))


def _without_zero_qubits(operations: Iterable[Operation], zero: set[int]) -> Iterator[Operation]:
    for operation in operations:
        if isinstance(operation, PhasePoly) and not zero.isdisjoint(operation.qubits):
            _, operation = operation.split(zero)
        if _is_identity(operation, zero):
            continue
        yield operation
        zero.difference_update(changed_qubits(operation))
        if isinstance(operation, Postselect):
            zero.update(operation.zeroed_qubits)


def _is_identity(operation: Operation, zero: set[int]) -> bool:
    match operation:
        case PhasePoly(terms):
            return not terms
        case Postselect(qubits, bound):
            return sum(1 << bit for bit, qubit in enumerate(qubits) if qubit not in zero) < bound
        case Gate("cx" | "p", (first, *_)) if first in zero:
            return True
        case Gate(name, _, turns):
            return bool(GATE_SHAPES[name][1]) and not turns
    return False
