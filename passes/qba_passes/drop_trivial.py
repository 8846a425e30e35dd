"""Remove what has no effect."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from qba_ir.kit import (
    GATE_SHAPES,
    Conditioned,
    Fourier,
    Gate,
    Operation,
    PhasePoly,
    Postselect,
    Program,
)


@dataclass(frozen=True)
class DropTrivial:
    """Drop identities, and terms on qubits that start at zero or are postselected to zero."""

    def __call__(self, program: Program) -> Program:
        kept = list(_effective(program, set(program.input_ranges().zeros())))
        if program.postselections:
            # What a postselection discards never mattered, so the same reasoning runs backwards.
            kept = list(_effective(reversed(kept), set()))[::-1]
        return program.with_operations(kept)


def _effective(operations: Iterable[Operation], zero: set[int]) -> Iterator[Operation]:
    """What is left of `operations`, tracking the qubits known to be |0⟩ or |+⟩."""
    plus: set[int] = set()
    for operation in operations:
        if isinstance(operation, PhasePoly) and not zero.isdisjoint(operation.qubits):
            _, operation = operation.split(zero)
        if _is_identity(operation, zero, plus):
            continue
        yield operation
        if zero or plus:
            is_hadamard = isinstance(operation, Gate) and operation.name == "h"
            now_plus = zero.intersection(operation.qubits) if is_hadamard else ()
            zero.difference_update(operation.changed)
            plus.difference_update(operation.qubits)
            plus.update(now_plus)
        if isinstance(operation, Postselect):
            zero.update(operation.zeroed_qubits)


def _is_identity(operation: Operation, zero: set[int], plus: set[int]) -> bool:
    match operation:
        case Gate():
            name, qubits = operation.name, operation.qubits
            if name == "cx":
                return qubits[0] in zero or qubits[1] in plus
            if name == "p" and qubits[0] in zero:
                return True
            return bool(GATE_SHAPES[name][1]) and not operation.turns
        case PhasePoly(terms):
            return not terms
        case Postselect(qubits, bound):
            return sum(1 << bit for bit, qubit in enumerate(qubits) if qubit not in zero) < bound
        case Conditioned(_, gate):
            return _is_identity(gate, zero, plus)
        case Fourier(size=size, controls=controls):
            return size == 1 or not zero.isdisjoint(controls)
        case _:
            return False
