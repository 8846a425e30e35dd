"""Our compiler as a Cirq transformer."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

import cirq

from qba_cirq.lifting import Lifter
from qba_cirq.lowering import to_operations
from qba_ir import Gate, Operation, Program, QbaError
from qba_ir.adapter import Optimizer, phase_as_gates


@cirq.transformer
def optimize(
    circuit: cirq.AbstractCircuit,
    *,
    context: cirq.TransformerContext | None = None,
    epsilon: float | None = None,
) -> cirq.Circuit:
    """The same circuit, with each stretch of gates compiled if that leaves fewer CX.

    Measurements, conditioned and tagged operations, subcircuits and channels stay where they
    are. The qubits and the global phase are kept.

    Args:
        circuit: It is not changed.
        context: With `deep=True`, subcircuits are optimised too, exactly.
        epsilon: The error that dropping small rotations may cause, in spectral norm. By default
            none is dropped.
    """
    if not isinstance(circuit, cirq.AbstractCircuit):
        raise QbaError(f"expected a cirq.Circuit, not {type(circuit).__name__}")
    if context is not None and context.deep:
        circuit = circuit.map_operations(lambda step: _with_inner_optimized(step, context))
    qubits, steps = sorted(circuit.all_qubits()), list(circuit.all_operations())
    pinned = [bool(step.tags) or isinstance(step, cirq.CircuitOperation) for step in steps]
    optimizer = _CirqOptimizer(qubits)
    better = optimizer.optimized(steps, pinned, len(qubits), epsilon)
    if better is None:
        return circuit.unfreeze(copy=True)
    better[:0] = optimizer.global_phase()
    # A circuit has only the qubits that it acts on, and gates may have cancelled.
    used = {qubit for step in better for qubit in step.qubits}
    result = cirq.Circuit([cirq.I(qubit) for qubit in qubits if qubit not in used], better)
    return result.with_tags(*tags) if (tags := getattr(circuit, "tags", ())) else result


def _with_inner_optimized(step: cirq.Operation, context: cirq.TransformerContext) -> cirq.Operation:
    inner = step.untagged
    if not isinstance(inner, cirq.CircuitOperation) or set(step.tags) & set(context.tags_to_ignore):
        return step
    better = optimize(inner.circuit, context=context).freeze()
    return inner.replace(circuit=better).with_tags(*step.tags)


class _CirqOptimizer(Optimizer[cirq.Operation]):
    def __init__(self, qubits: Sequence[cirq.Qid]) -> None:
        self._qubits, self._numbers = qubits, {qubit: i for i, qubit in enumerate(qubits)}
        self._turns: Any = Fraction(0)

    def qubits(self, step: cirq.Operation) -> Sequence[int]:
        return [self._numbers[qubit] for qubit in step.qubits if qubit in self._numbers]

    def lift(self, step: cirq.Operation) -> list[Operation]:
        return Lifter(self._numbers).unitary(step)

    def lower(self, gates: Program) -> Iterable[cirq.Operation]:
        self._turns += sum(g.turns for g in gates if isinstance(g, Gate) and not g.qubits)
        return to_operations((gate for gate in gates if gate.qubits), self._qubits)

    def decompose(self, step: cirq.Operation) -> Iterable[cirq.Operation] | None:
        return cirq.decompose_once(step, None)

    def global_phase(self) -> list[cirq.Operation]:
        """That of all lowered gates, on a qubit: Cirq's density-matrix simulator needs one."""
        qubit = next(qubit for qubit in self._qubits if qubit.dimension == 2)
        if not isinstance(self._turns, Fraction):
            return list(to_operations(phase_as_gates(self._turns), [qubit]))
        shift = float(self._turns % 1)
        return [cirq.ZPowGate(exponent=2, global_shift=shift).on(qubit)] if shift else []
