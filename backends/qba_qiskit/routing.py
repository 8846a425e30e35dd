"""Fitting a circuit to a backend's gates and couplings with Qiskit's transpiler."""

import math
from collections.abc import Iterator
from typing import Any

from qiskit.circuit import QuantumCircuit
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.providers import BackendV2
from qiskit.transpiler import (
    InstructionProperties,
    Target,
    TranspilerError,
    generate_preset_pass_manager,
)

from qba_ir import Program, QbaError
from qba_ir.adapter import Chip, check_width, has_small_angles, routing_seeds
from qba_qiskit.lowering import to_circuit


def chip_of(target: Target) -> Chip | None:
    couplers = {
        pair: min((_error(gate[pair]) for gate in target.values() if pair in gate), default=0.0)
        for pair in target.build_coupling_map() or ()
    }
    measurements = target.get("measure", {}).items()
    readout = {qubits[0]: _error(known) for qubits, known in measurements if qubits}
    return Chip(couplers, readout) if couplers else None


def route(gates: Program, backend: BackendV2) -> QuantumCircuit:
    """Of several routings, the one that the backend's calibration says is least likely to fail."""
    circuit, target = to_circuit(gates, measure=True), backend.target
    chip = chip_of(target)
    check_width(gates, len(chip.graph()) if chip else target.num_qubits or gates.num_qubits)
    level = 1 if has_small_angles(gates) else 3
    seeds = routing_seeds(gates) if chip else [0]
    machine = _machine(backend) if chip else {"backend": backend}
    try:
        candidates = [
            generate_preset_pass_manager(level, seed_transpiler=seed, **machine).run(circuit)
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


def _machine(backend: BackendV2) -> dict[str, Any]:
    """What to transpile for. Aer offers gates on three qubits, which Qiskit cannot route."""
    target = backend.target
    widths = {name: target.operation_from_name(name).num_qubits for name in target}
    if not any(isinstance(width, int) and width > 2 for width in widths.values()):
        return {"backend": backend}
    standard = get_standard_gate_name_mapping()
    names = [name for name in target if name in standard and widths[name] <= 2]
    names += ["if_else"] * ("if_else" in target)
    return {"basis_gates": names, "coupling_map": target.build_coupling_map()}


def _error(known: InstructionProperties | None) -> float:
    return 0.0 if known is None else known.error or 0.0


def _cost(circuit: QuantumCircuit, target: Target) -> tuple[float, int]:
    """The expected number of faults and, for a device without calibration, of two-qubit gates."""
    faults = math.fsum(_error(target[name].get(qubits)) for name, qubits in _placed(circuit))
    return faults, circuit.num_nonlocal_gates()


def _placed(circuit: QuantumCircuit) -> Iterator[tuple[str, tuple[int, ...]]]:
    index = {qubit: position for position, qubit in enumerate(circuit.qubits)}
    for instruction in circuit.data:
        yield instruction.name, tuple(index[qubit] for qubit in instruction.qubits)
