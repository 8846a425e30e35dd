"""Fitting a circuit to a backend's gates and couplings with Qiskit's transpiler."""

import math
from collections.abc import Iterator
from typing import Any

from qiskit.circuit import QuantumCircuit
from qiskit.providers import BackendV2
from qiskit.transpiler import Target, TranspilerError, generate_preset_pass_manager

from qba_ir import Program, QbaError
from qba_ir.adapter import check_width, has_small_angles, routing_seeds
from qba_qiskit.lowering import to_circuit


def route(gates: Program, backend: BackendV2) -> QuantumCircuit:
    """Of several routings, the one that the backend's calibration says is least likely to fail."""
    circuit, target = to_circuit(gates, measure=True), backend.target
    check_width(gates, target.num_qubits or gates.num_qubits)
    level = 1 if has_small_angles(gates) else 3
    seeds = routing_seeds(gates) if target.build_coupling_map() else [0]
    try:
        candidates = [
            generate_preset_pass_manager(level, backend, seed_transpiler=seed).run(circuit)
            for seed in seeds
        ]
    except TranspilerError as error:
        raise QbaError(f"Qiskit cannot fit the circuit to {backend.name}: {error}") from error
    best = min(candidates, key=lambda candidate: _cost(candidate, target))
    # An offline device would run a gate on uncoupled qubits without complaint.
    for name, qubits in _placed(best):
        if not target.instruction_supported(name, qubits):
            raise QbaError(f"Qiskit left {name} on qubits {qubits}, which {backend.name} lacks")
    return best


def _cost(circuit: QuantumCircuit, target: Target) -> tuple[float, int]:
    """The expected number of faults and, for a device without calibration, of two-qubit gates."""
    properties: list[Any] = [target[name].get(qubits) for name, qubits in _placed(circuit)]
    faults = math.fsum(known.error or 0.0 for known in properties if known is not None)
    return faults, circuit.num_nonlocal_gates()


def _placed(circuit: QuantumCircuit) -> Iterator[tuple[str, tuple[int, ...]]]:
    index = {qubit: position for position, qubit in enumerate(circuit.qubits)}
    for instruction in circuit.data:
        yield instruction.name, tuple(index[qubit] for qubit in instruction.qubits)
