"""The Cirq backend."""

from collections.abc import Mapping

import cirq
import numpy as np

from qba_cirq.lowering import to_operations
from qba_ir.ir import Operation, Program
from qba_ir.ir.operations import ComplexArray
from qba_ir.shots import count_rows, in_batches

_KEY = "c"


class CirqBackend:
    """Lowers to a `cirq.Circuit` on `LineQubit`s."""

    def supports(self, operation: Operation) -> bool:
        return True

    def lower(self, program: Program, *, measure: bool = False) -> cirq.Circuit:
        qubits = cirq.LineQubit.range(program.num_qubits)
        circuit = cirq.Circuit(to_operations(program, qubits))
        # A Cirq circuit has only the qubits that it acts on.
        circuit.append(cirq.I.on_each(sorted(set(qubits) - circuit.all_qubits())))
        if measure:
            circuit.append(cirq.Moment(cirq.measure(*qubits, key=_KEY)))
        return circuit

    def statevector(self, circuit: cirq.Circuit, state: ComplexArray) -> ComplexArray:
        order = cirq.LineQubit.range(len(state).bit_length() - 1)[::-1]
        result = _simulator().simulate(circuit, qubit_order=order, initial_state=state)
        return np.asarray(result.final_state_vector)

    def sample(self, circuit: cirq.Circuit, shots: int, seed: int | None) -> Mapping[int, int]:
        def batch(shots: int, seed: int) -> dict[int, int]:
            return count_rows(_simulator(seed).run(circuit, repetitions=shots).measurements[_KEY])

        return in_batches(batch, shots, seed)


def _simulator(seed: int | None = None) -> cirq.Simulator:
    return cirq.Simulator(dtype=np.complex128, seed=seed, split_untangled_states=False)
