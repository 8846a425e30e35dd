"""Exact gates for what an SDK's exporters cannot write."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from qba_ir.ir import Gate, Operation, Program
from qba_ir.ir.operations import localized
from qba_ir.pipeline.compiler import compile


def elementary_gates(operation: Operation) -> Program:
    """`operation` in CX and one-qubit gates, on qubits 0, 1, … that stand for its own in order."""
    return compile(Program([localized(operation)], len(operation.qubits) or 1))


def phase_as_gates(turns: Fraction, qubit: int = 0) -> list[Gate]:
    """A global phase as gates. Exporters drop the phase itself, or write what no importer reads."""
    phase = Gate("p", [qubit], turns)
    return [phase, Gate("x", [qubit])] * 2 if phase.turns else []


def without_global_phase(operations: Iterable[Operation]) -> Iterator[Operation]:
    """The same operator, with each `gphase` as gates on qubit 0."""
    for operation in operations:
        if isinstance(operation, Gate) and not operation.qubits:
            yield from phase_as_gates(operation.turns)
        else:
            yield operation
