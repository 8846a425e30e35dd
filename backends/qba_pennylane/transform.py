"""Our compiler as a PennyLane transform."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

import pennylane as qml
from pennylane.tape import QuantumScript

from qba_ir import Gate, Operation, Program
from qba_ir.adapter import Optimizer
from qba_pennylane.lifting import MARKERS, Lifter
from qba_pennylane.lowering import to_operators


@qml.transform  # type: ignore[untyped-decorator]
def optimize(
    tape: QuantumScript, epsilon: float | None = None
) -> tuple[list[QuantumScript], Callable[[Sequence[Any]], Any]]:
    """The same circuit, with each stretch of gates compiled if that leaves fewer CNOTs.

    Trainable gates, state preparations, barriers, measurements, conditioned gates and channels
    stay where they are. The wires, their order and the global phase are kept.

    Args:
        tape: A tape, a QNode or a quantum function.
        epsilon: The error that dropping small rotations may cause, in spectral norm. By default
            none is dropped.
    """
    wires, steps, chosen = list(tape.wires), tape.operations, _chosen_as_trainable(tape)
    pinned = [_is_pinned(step) or id(step) in chosen for step in steps]
    with qml.QueuingManager.stop_recording():
        better = _PennyLaneOptimizer(wires).optimized(steps, pinned, len(wires), epsilon)
        if better is None:
            return [tape], _only
        if list(tape.copy(operations=better).wires) != wires:
            # A device without wires of its own takes them in the order that they appear.
            start = int(bool(better) and better[0] is steps[0] and pinned[0])
            better.insert(start, qml.Identity(wires))
    result = tape.copy(operations=better)
    if chosen:
        result.trainable_params = [
            index
            for index, entry in enumerate(result.par_info)
            if entry["p_idx"] in chosen.get(id(entry["op"]), ())
        ]
    return [result], _only


def _only(results: Sequence[Any]) -> Any:
    return results[0]


def _chosen_as_trainable(tape: QuantumScript) -> dict[int, list[int]]:
    """The trainable parameters of each operator, by its id. By default a tape calls all so."""
    chosen: dict[int, list[int]] = {}
    if len(tape.trainable_params) < len(tape.par_info):
        for entry in (tape.par_info[index] for index in tape.trainable_params):
            chosen.setdefault(id(entry["op"]), []).append(entry["p_idx"])
    return chosen


def _is_pinned(step: Any) -> bool:
    if isinstance(step, (*MARKERS, qml.operation.StatePrepBase)):
        return True
    return any(qml.math.is_abstract(x) or qml.math.requires_grad(x) for x in step.data)


class _PennyLaneOptimizer(Optimizer[Any]):
    def __init__(self, wires: Sequence[Hashable]) -> None:
        self._wires, self._numbers = wires, {wire: i for i, wire in enumerate(wires)}

    def qubits(self, step: Any) -> Sequence[int]:
        # A snapshot sees every wire, whichever it names.
        is_global = isinstance(step, qml.Snapshot) or (isinstance(step, MARKERS) and not step.wires)
        wires = (
            self._wires if is_global else [*step.wires, *(getattr(step, "work_wires", None) or ())]
        )
        return [self._numbers[wire] for wire in dict.fromkeys(wires) if wire in self._numbers]

    def lift(self, step: Any) -> list[Operation]:
        return Lifter(self._numbers).unitary(step)

    def lower(self, gates: Program) -> Iterable[Any]:
        phases = [gate for gate in gates if isinstance(gate, Gate) and not gate.qubits]
        operators = to_operators((gate for gate in gates if gate.qubits), self._wires)
        return [*operators, *(qml.GlobalPhase(-phase.radians) for phase in phases)]

    def decompose(self, step: Any) -> Iterable[Any] | None:
        return step.decomposition() if step.has_decomposition else None
