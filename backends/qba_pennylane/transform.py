"""Our compiler as a PennyLane transform."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any

import pennylane as qml
from pennylane.tape import QuantumScript

from qba_ir import Gate, Operation, Parameter, Program, QbaError
from qba_ir.adapter import Optimizer
from qba_pennylane.lifting import MARKERS, Lifter, is_rotation
from qba_pennylane.lowering import to_operators


@qml.transform  # type: ignore[untyped-decorator]
def optimize(
    tape: QuantumScript, epsilon: float | None = None
) -> tuple[list[QuantumScript], Callable[[Sequence[Any]], Any]]:
    """The same circuit, with each stretch of gates compiled if that leaves fewer CNOTs.

    State preparations, barriers, measurements, conditioned gates, channels and trainable templates
    stay where they are. The wires, their order, the global phase and all gradients are kept.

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
    if len(tape.trainable_params) < len(tape.par_info):
        result.trainable_params = [
            index
            for index, entry in enumerate(result.par_info)
            if entry["p_idx"] in chosen.get(id(entry["op"]), ())
            or (not chosen and _is_traced(entry["op"].data[entry["p_idx"]]))
        ]
    return [result], _only


def _only(results: Sequence[Any]) -> Any:
    return results[0]


def _chosen_as_trainable(tape: QuantumScript) -> dict[int, list[int]]:
    """The trainable parameters of each operator, by its id, if they were chosen by hand.

    By default a tape calls all so, and a QNode those that are traced.
    """
    chosen: dict[int, list[int]] = {}
    values = tape.get_parameters(trainable_only=False)
    traced = [index for index, value in enumerate(values) if _is_traced(value)]
    if list(tape.trainable_params) not in (traced, list(range(len(values)))):
        for entry in (tape.par_info[index] for index in tape.trainable_params):
            chosen.setdefault(id(entry["op"]), []).append(entry["p_idx"])
    return chosen


def _is_pinned(step: Any) -> bool:
    return isinstance(step, (*MARKERS, qml.operation.StatePrepBase))


def _is_traced(value: Any) -> bool:
    return bool(qml.math.is_abstract(value) or qml.math.requires_grad(value))


class _TracingLifter(Lifter):
    """Lifts each traced angle as a parameter, so that the compiled gates are functions of it."""

    def __init__(self, numbers: Mapping[Hashable, int]) -> None:
        super().__init__(numbers)
        self.values: dict[str, Any] = {}
        self._names: dict[int, str] = {}

    def unitary(self, operator: Any) -> list[Operation]:
        if not is_rotation(operator) and any(map(_is_traced, operator.data)):
            raise QbaError("its matrix would lose its gradient")
        return super().unitary(operator)

    def angle(self, value: Any) -> Any:
        if not _is_traced(value):
            return value
        name = self._names.setdefault(id(value), str(len(self._names)))
        self.values[name] = value
        return Parameter(name)


class _PennyLaneOptimizer(Optimizer[Any]):
    def __init__(self, wires: Sequence[Hashable]) -> None:
        self._wires, self._numbers = wires, {wire: i for i, wire in enumerate(wires)}
        self._lifter = _TracingLifter(self._numbers)

    def qubits(self, step: Any) -> Sequence[int]:
        # A snapshot sees every wire, whichever it names.
        is_global = isinstance(step, qml.Snapshot) or (isinstance(step, MARKERS) and not step.wires)
        wires = (
            self._wires if is_global else [*step.wires, *(getattr(step, "work_wires", None) or ())]
        )
        return [self._numbers[wire] for wire in dict.fromkeys(wires) if wire in self._numbers]

    def lift(self, step: Any) -> list[Operation]:
        return self._lifter.unitary(step)

    def lower(self, gates: Program) -> Iterable[Any]:
        phases = [g for g in gates if isinstance(g, Gate) and not (g.qubits or g.parameter_names)]
        others = (gate for gate in gates if gate.qubits or gate.parameter_names)
        operators = to_operators(others, self._wires, self._lifter.values.__getitem__)
        return [*operators, *(qml.GlobalPhase(-phase.radians) for phase in phases)]

    def decompose(self, step: Any) -> Iterable[Any] | None:
        return step.decomposition() if step.has_decomposition else None
