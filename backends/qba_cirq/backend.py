"""The Cirq backend."""

from collections.abc import Mapping
from typing import Any

import cirq
import numpy as np

from qba_cirq.device import CirqDevice
from qba_cirq.lowering import to_circuit
from qba_ir import Operation, Program
from qba_ir.adapter import KEY, ComplexArray, count_rows, in_batches


class CirqBackend:
    """Lowers to a `cirq.Circuit` on `LineQubit`s."""

    def supports(self, operation: Operation) -> bool:
        return True

    def lower(self, program: Program, *, measure: bool = False) -> cirq.Circuit:
        return to_circuit(program, measure)

    def statevector(self, circuit: cirq.Circuit, state: ComplexArray) -> ComplexArray:
        order = cirq.LineQubit.range(len(state).bit_length() - 1)[::-1]
        result = _simulator().simulate(circuit, qubit_order=order, initial_state=state)
        return np.asarray(result.final_state_vector)

    def sample(self, circuit: cirq.Circuit, shots: int, seed: int | None) -> Mapping[int, int]:
        def batch(shots: int, seed: int) -> dict[int, int]:
            return count_rows(_simulator(seed).run(circuit, repetitions=shots).measurements[KEY])

        return in_batches(batch, shots, seed)

    def open_device(self, device: Any) -> CirqDevice:
        return CirqDevice(device)


def _simulator(seed: int | None = None) -> cirq.Simulator:
    return cirq.Simulator(dtype=np.complex128, seed=seed, split_untangled_states=False)
