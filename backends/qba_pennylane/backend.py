"""The PennyLane backend, which runs on `default.qubit`."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pennylane as qml
from pennylane.tape import QuantumScript

from qba_ir import Operation, Program
from qba_ir.adapter import ComplexArray, in_batches, takes
from qba_pennylane.device import PennyLaneDevice, is_dynamic
from qba_pennylane.lifting import from_tape
from qba_pennylane.lowering import WIDEST_MATRIX, Template, to_circuit


class PennyLaneBackend:
    """Lowers to a `QuantumScript` on the wires 0, 1, 2, …, or with parameters to a `Template`."""

    interface = 2
    takes_parameters = takes_rzz = True

    def supports(self, operation: Operation) -> bool:
        return takes(operation)

    def lower(self, program: Program, *, measure: bool = False) -> QuantumScript | Template:
        if program.parameters:
            return Template(program, measure)
        return to_circuit(program, measure, range(program.num_wires))

    def lift(self, circuit: QuantumScript) -> Program:
        return from_tape(circuit)

    def statevector(self, circuit: QuantumScript, state: ComplexArray) -> ComplexArray:
        wires = range(len(state).bit_length() - 1)[::-1]
        with qml.QueuingManager.stop_recording():
            operators = [qml.StatePrep(state, wires), *_narrowed(circuit.operations)]
            script = QuantumScript(operators, [qml.state()])
        if is_dynamic(script):
            return _one_branch(script, wires)
        (final,) = qml.execute([script], qml.device("default.qubit", wires=wires))
        return np.asarray(final, dtype=np.complex128)

    def sample(self, circuit: QuantumScript, shots: int, seed: int | None) -> Mapping[int, int]:
        with qml.QueuingManager.stop_recording():
            script = circuit.copy(operations=list(_narrowed(circuit.operations)))

        device = PennyLaneDevice("default.qubit")
        return in_batches(partial(device.sample, script), shots, seed)

    def open_device(self, device: Any) -> PennyLaneDevice:
        return PennyLaneDevice(device)


def _one_branch(script: QuantumScript, wires: Sequence[int]) -> ComplexArray:
    """The state after one run. Without shots a device would add a wire for each measurement."""
    order = {wire: position for position, wire in enumerate(wires)}
    (placed,), _ = qml.map_wires(script, order)
    (simple,), _ = qml.devices.preprocess.decompose(
        placed, qml.devices.default_qubit.stopping_condition
    )
    state, _ = qml.devices.qubit.get_final_state(simple, mid_measurements={})
    return np.asarray(state, dtype=np.complex128).ravel()


def _narrowed(operators: Iterable[Any]) -> Iterator[Any]:
    for operator in operators:
        if len(operator.wires) <= WIDEST_MATRIX:
            yield operator
        elif operator.name == "C(PhaseShift)":
            yield from _controlled_phase(operator.data[0], operator.wires)
        else:
            yield from _narrowed(operator.decomposition())


def _controlled_phase(angle: float, wires: Any) -> Iterator[Any]:
    """A phase where all of `wires` are set. PennyLane's own decomposition loses small angles."""
    for count in range(len(wires), 1, -1):
        angle /= 2
        for sign in (1, -1):
            yield qml.PhaseShift(sign * angle, [wires[count - 1]])
            yield qml.MultiControlledX(wires[:count])
    yield qml.PhaseShift(angle, wires[:1])
