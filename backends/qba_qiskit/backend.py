"""The Qiskit backend, which runs on Aer."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from qiskit.circuit import QuantumCircuit, Qubit
from qiskit.circuit.library import UCGate

from qba_ir import BlockEncodedDiag, Operation, Program
from qba_ir.adapter import ComplexArray, count_outcomes, in_batches, require, takes
from qba_qiskit.device import QiskitDevice, branched_shots
from qba_qiskit.lifting import from_circuit
from qba_qiskit.lowering import Box, to_circuit


class QiskitBackend:
    """Lowers to a `QuantumCircuit`, and lifts one."""

    interface = 2
    takes_parameters = takes_rzz = True

    def supports(self, operation: Operation) -> bool:
        return takes(operation)

    def lower(self, program: Program, *, measure: bool = False) -> QuantumCircuit:
        return to_circuit(program, measure)

    def lift(self, circuit: QuantumCircuit) -> Program:
        return from_circuit(circuit)

    def statevector(self, circuit: QuantumCircuit, state: ComplexArray) -> ComplexArray:
        simulator, flat = _aer(), circuit.copy_empty_like()
        flat.set_statevector(state)
        phase = _unroll(circuit, flat, flat.qubits, set(simulator.target))
        flat.save_statevector()
        # Setting the state overwrites the phase that Aer starts from, so it is applied here.
        flat.global_phase = 0
        final = simulator.run(flat, shots=1).result().get_statevector()
        return np.asarray(final.data * np.exp(1j * phase))

    def sample(self, circuit: QuantumCircuit, shots: int, seed: int | None) -> Mapping[int, int]:
        simulator, flat = _aer(), circuit.copy_empty_like()
        _unroll(circuit, flat, flat.qubits, set(simulator.target))
        size = branched_shots(flat)
        simulator.set_options(shot_branching_enable=size > 0)

        def batch(shots: int, seed: int) -> dict[int, int]:
            result = simulator.run(flat, shots=shots, seed_simulator=seed).result()
            return count_outcomes(result)

        return in_batches(batch, shots, seed, size)

    def open_device(self, device: Any) -> QiskitDevice:
        return QiskitDevice(device)


def _aer() -> Any:
    return require("qiskit_aer", "aer").AerSimulator(method="statevector")


def _unroll(
    circuit: QuantumCircuit, flat: QuantumCircuit, qubits: Sequence[Qubit], native: set[str]
) -> float:
    """Append `circuit` to `flat` in `native` gates, and return its global phase.

    Qiskit's transpiler is no use here: it drops small angles and leaves swaps in the layout.
    """
    place, phase = dict(zip(circuit.qubits, qubits, strict=True)), float(circuit.global_phase)
    for instruction in circuit.data:
        targets = [place[qubit] for qubit in instruction.qubits]
        if instruction.name in native:
            flat._append(instruction.replace(qubits=targets))
        elif isinstance(box := instruction.operation, Box) and isinstance(
            box.operation, BlockEncodedDiag
        ):
            flat.append(_multiplexer(box.operation), [targets[-1], *targets[:-1]])
        else:
            phase += _unroll(instruction.operation.definition, flat, targets, native)
    return phase


def _multiplexer(diagonal: BlockEncodedDiag) -> UCGate:
    """Aer applies a table in one sweep, where its gates would take one for each entry."""
    phi, theta = diagonal.angles()
    cos, sin = np.cos(theta), np.sin(theta)
    blocks = np.exp(1j * phi) * np.array([[cos, sin], [sin, -cos]])
    return UCGate(list(np.moveaxis(blocks, -1, 0).copy()), mux_simp=False)
