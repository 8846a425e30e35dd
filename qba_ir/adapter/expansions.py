"""Exact gates for what an SDK's exporters cannot write."""

from fractions import Fraction

from qba_ir.ir import Gate, Operation, Program
from qba_ir.ir.operations import localized
from qba_ir.pipeline.compiler import compile


def elementary_gates(operation: Operation) -> Program:
    """`operation` in CX and one-qubit gates, on qubits 0, 1, … that stand for its own in order."""
    return compile(Program([localized(operation)], len(operation.qubits)))


def phase_as_gates(turns: Fraction, qubit: int = 0) -> list[Gate]:
    """A global phase as gates. Exporters drop the phase itself, or write what no importer reads."""
    phase = Gate("p", [qubit], turns)
    return [phase, Gate("x", [qubit])] * 2 if phase.turns else []
