"""Fitting a circuit to a backend's gates and couplings with Qiskit's transpiler."""

from typing import Any

from qiskit.circuit import QuantumCircuit
from qiskit.circuit.equivalence_library import SessionEquivalenceLibrary
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.providers import BackendV2
from qiskit.transpiler import PassManager, Target, TranspilerError, generate_preset_pass_manager
from qiskit.transpiler.passes import BasisTranslator, Optimize1qGatesDecomposition

from qba_ir import Program, QbaError
from qba_ir.adapter import (
    Chip,
    Outline,
    check_width,
    has_small_angles,
    refuse_feed_forward,
    routing_seeds,
)
from qba_qiskit.calibration import chip_of, faults, placed, table_of, two_qubit_gates, with_table
from qba_qiskit.lowering import append_outline


def route(gates: Program, backend: BackendV2, target: Target) -> tuple[QuantumCircuit, list[int]]:
    """Of several attempts, the least likely to fail, and the qubit on which each IR qubit ends.

    `target` is the backend's, completed. Virtual qubit i is the one on which IR qubit i starts.
    """
    if chip := chip_of(target):
        chip.check_width(gates.num_qubits)
    else:
        check_width(gates, target.num_qubits or gates.num_qubits)
    if "if_else" not in target:
        refuse_feed_forward(gates, backend.name)
    circuit = QuantumCircuit(gates.num_qubits)
    places = dict(zip(gates.input_layout, circuit.qubits, strict=True))
    append_outline(circuit, Outline.of(gates, measure=True), places)
    # The higher levels make RZZ gates of any angle, which IBM refuses.
    level = 1 if has_small_angles(gates) or (chip and "rzz" in target) else 3
    machine, last_stage = _machine(backend, target) if chip else ({"backend": backend}, None)
    candidates = []
    for attempt in _attempts(gates, chip):
        manager = generate_preset_pass_manager(level, **attempt, **machine)
        manager.post_optimization = last_stage
        try:
            candidates.append(manager.run(circuit))
        except TranspilerError as error:
            raise QbaError(f"Qiskit cannot fit the circuit to {backend.name}: {error}") from error
    best = min(candidates, key=lambda candidate: faults(candidate, target))
    # An offline device would run a gate on uncoupled qubits without complaint.
    offered = backend.target
    for name, qubits in placed(best):
        if not offered.instruction_supported(name, qubits):
            raise QbaError(f"Qiskit left {name} on qubits {qubits}, which {backend.name} lacks")
    ends = best.layout.final_index_layout() if best.layout else range(gates.num_qubits)
    end_of = dict(zip(gates.input_layout, ends, strict=True))
    return best, [end_of[wire] for wire in gates.output_layout]


def _attempts(gates: Program, chip: Chip | None) -> list[dict[str, Any]]:
    if chip and not gates.layout:
        return [{"seed_transpiler": seed} for seed in routing_seeds(gates)]
    attempts: list[dict[str, Any]] = [{"seed_transpiler": 0}]
    if chip and set(gates.input_layout) <= set(chip.graph()):
        # It needs no swaps, so the first attempt only looks for better qubits of the same shape.
        attempts.append({"seed_transpiler": 0, "initial_layout": list(gates.input_layout)})
    return attempts


def _machine(backend: BackendV2, target: Target) -> tuple[dict[str, Any], PassManager | None]:
    """What to transpile for, and the passes that turn the result into the device's own gates."""
    widths = {name: target.operation_from_name(name).num_qubits for name in target}
    if any(isinstance(width, int) and width > 2 for width in widths.values()):
        # Aer offers gates on three qubits, which Qiskit cannot route.
        standard = get_standard_gate_name_mapping()
        names = [name for name in target if name in standard and widths[name] <= 2]
        names += ["if_else"] * ("if_else" in target)
        return {"basis_gates": names, "coupling_map": target.build_coupling_map()}, None
    table = table_of(target)
    kinds = [table.pop(name) for name in two_qubit_gates(target)]
    couplers = {pair: known for kind in kinds for pair, known in kind.items()}
    if not kinds or len(couplers) in map(len, kinds):
        return {"backend": backend, "target": target}, None
    # Qiskit cannot turn a gate round where couplers differ in kind, so they all stand in as CX.
    last_stage = [
        BasisTranslator(SessionEquivalenceLibrary, None, target),
        Optimize1qGatesDecomposition(target=target),
    ]
    return {"target": with_table(target, table | {"cx": couplers})}, PassManager(last_stage)
