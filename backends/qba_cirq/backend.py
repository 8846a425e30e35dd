"""The Cirq backend."""

from collections.abc import Mapping
from typing import Any

import cirq
import numpy as np

from qba_cirq.device import CirqDevice
from qba_cirq.lifting import from_circuit
from qba_cirq.lowering import to_circuit
from qba_ir import Operation, Program
from qba_ir.adapter import ComplexArray, count_outcomes, in_batches, takes

# A batch of the shots that Cirq simulates one at a time takes a second or so.
_SHOTS_ONE_BY_ONE = 256


class CirqBackend:
    """Lowers to a `cirq.Circuit` on `LineQubit`s."""

    interface = 2
    takes_parameters = takes_rzz = True

    def supports(self, operation: Operation) -> bool:
        return takes(operation)

    def lower(self, program: Program, *, measure: bool = False) -> cirq.Circuit:
        return to_circuit(program, measure)

    def lift(self, circuit: cirq.AbstractCircuit) -> Program:
        return from_circuit(circuit)

    def statevector(self, circuit: cirq.Circuit, state: ComplexArray) -> ComplexArray:
        order = cirq.LineQubit.range(len(state).bit_length() - 1)[::-1]
        result = _simulator().simulate(circuit, qubit_order=order, initial_state=state)
        return np.asarray(result.final_state_vector)

    def sample(self, circuit: cirq.Circuit, shots: int, seed: int | None) -> Mapping[int, int]:
        circuit = _deferred(circuit)

        def batch(shots: int, seed: int) -> dict[int, int]:
            return count_outcomes(_simulator(seed).run(circuit, repetitions=shots))

        is_once = circuit.are_all_measurements_terminal()
        return in_batches(batch, shots, seed, None if is_once else _SHOTS_ONE_BY_ONE)

    def open_device(self, device: Any) -> CirqDevice:
        return CirqDevice(device)


def _simulator(seed: int | None = None) -> cirq.Simulator:
    return cirq.Simulator(dtype=np.complex128, seed=seed, split_untangled_states=False)


def _deferred(circuit: cirq.Circuit) -> cirq.Circuit:
    """With quantum controls for classical ones, if no measured qubit is used again.

    Cirq then simulates once and not once for each shot. Its own deferral adds qubits.
    """
    gates: list[cirq.Operation] = []
    last: dict[cirq.Qid, cirq.Operation] = {}
    holders: dict[cirq.MeasurementKey, cirq.Qid] = {}
    for step in circuit.all_operations():
        if not last.keys().isdisjoint(step.qubits):
            return circuit
        if isinstance(step.gate, cirq.MeasurementGate):
            last.update(dict.fromkeys(step.qubits, step))
            holders[step.gate.mkey] = step.qubits[0]
        elif keys := cirq.control_keys(step):
            gates.append(
                step.without_classical_controls().controlled_by(*(holders[k] for k in keys))
            )
        else:
            gates.append(step)
    return cirq.Circuit(gates, cirq.Moment(dict.fromkeys(last.values()).keys()))
