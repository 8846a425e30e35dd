"""Fitting a circuit to a backend's gates and couplings with Qiskit's transpiler."""

from collections.abc import Iterator, Sequence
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
from qba_ir.adapter import (
    Chip,
    Outline,
    check_width,
    has_small_angles,
    refuse_feed_forward,
    routing_seeds,
)
from qba_qiskit.lowering import append_outline

# About how long a transform that is worth running holds its qubits, in seconds.
_TYPICAL_DURATION = 1e-5
# What a two-qubit gate counts for where its error is unknown.
_UNCALIBRATED = 1e-6


def chip_of(target: Target) -> Chip | None:
    couplers = {
        pair: min((_error(gate[pair]) for gate in target.values() if pair in gate), default=0.0)
        for pair in target.build_coupling_map() or ()
    }
    wires = {
        wire: _error(target.get("measure", {}).get((wire,)))
        + _TYPICAL_DURATION * _decay(target, wire)
        for pair in couplers
        for wire in pair
    }
    return Chip(couplers, wires) if couplers else None


def route(gates: Program, backend: BackendV2) -> tuple[QuantumCircuit, list[int]]:
    """Of several attempts, the least likely to fail, and the qubit on which each IR qubit ends.

    The circuit's virtual qubit i is the one on which IR qubit i starts.
    """
    target, chip = backend.target, chip_of(backend.target)
    check_width(gates, len(chip.graph()) if chip else target.num_qubits or gates.num_qubits)
    if "if_else" not in target:
        refuse_feed_forward(gates, backend.name)
    circuit = QuantumCircuit(gates.num_qubits)
    places = dict(zip(gates.input_layout, circuit.qubits, strict=True))
    append_outline(circuit, Outline.of(gates, measure=True), places)
    attempts: list[dict[str, Any]] = [{"seed_transpiler": 0}]
    if chip and not gates.layout:
        attempts = [{"seed_transpiler": seed} for seed in routing_seeds(gates)]
    elif chip and all(wire in chip.graph() for wire in gates.input_layout):
        # It needs no swaps, so the first attempt only looks for better qubits of the same shape.
        attempts.append({"seed_transpiler": 0, "initial_layout": list(gates.input_layout)})
    level = 1 if has_small_angles(gates) else 3
    machine = _machine(backend) if chip else {"backend": backend}
    try:
        candidates = [
            generate_preset_pass_manager(level, **attempt, **machine).run(circuit)
            for attempt in attempts
        ]
    except TranspilerError as error:
        raise QbaError(f"Qiskit cannot fit the circuit to {backend.name}: {error}") from error
    best = min(candidates, key=lambda candidate: faults(candidate, target))
    # An offline device would run a gate on uncoupled qubits without complaint.
    for name, qubits in _placed(best):
        if not target.instruction_supported(name, qubits):
            raise QbaError(f"Qiskit left {name} on qubits {qubits}, which {backend.name} lacks")
    ends = best.layout.final_index_layout() if best.layout else range(gates.num_qubits)
    end_of = dict(zip(gates.input_layout, ends, strict=True))
    return best, [end_of[wire] for wire in gates.output_layout]


def faults(circuit: QuantumCircuit, target: Target) -> float:
    """The expected number of faults in a shot: those of its gates, and of waiting for them."""
    total, free = 0.0, dict[int, float]()
    for name, qubits in _placed(circuit):
        known = target.get(name, {}).get(qubits)
        total += _error(known) or _UNCALIBRATED * (len(qubits) > 1)
        start = max(free.get(qubit, 0.0) for qubit in qubits)
        total += sum((start - free.get(qubit, start)) * _decay(target, qubit) for qubit in qubits)
        free.update(dict.fromkeys(qubits, start + ((known and known.duration) or 0.0)))
    return total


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


def _decay(target: Target, qubit: int) -> float:
    """The faults of an idle qubit in a second, or 0 if they are unknown."""
    known = target.qubit_properties[qubit] if target.qubit_properties else None
    return 1 / (4 * known.t1) + 1 / (2 * known.t2) if known and known.t1 and known.t2 else 0.0


def _placed(
    circuit: QuantumCircuit, wires: Sequence[int] | None = None
) -> Iterator[tuple[str, tuple[int, ...]]]:
    """Every instruction with its qubits' numbers, those in conditioned blocks included."""
    index = dict(zip(circuit.qubits, wires or range(circuit.num_qubits), strict=True))
    for instruction in circuit.data:
        qubits = tuple(index[qubit] for qubit in instruction.qubits)
        if instruction.is_control_flow():
            yield from _placed(instruction.operation.blocks[0], qubits)
        else:
            yield instruction.name, qubits
