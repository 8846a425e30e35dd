"""Fitting a circuit to a device's gates and couplings with Cirq's transformers."""

import random
from collections.abc import Iterator
from typing import Any

import cirq
import networkx as nx

from qba_cirq.lowering import to_circuit
from qba_ir import Program
from qba_ir.adapter import Chip, check_width, has_small_angles, routing_seeds

#: An unmeasured circuit, and where it leaves each IR qubit.
Routed = tuple[cirq.Circuit, list[cirq.Qid]]


def chip_of(metadata: cirq.DeviceMetadata) -> Chip:
    wire = {qubit: index for index, qubit in enumerate(sorted(metadata.qubit_set))}
    return Chip({(wire[a], wire[b]): 0.0 for a, b in metadata.nx_graph.edges})


def route(gates: Program, metadata: cirq.DeviceMetadata | None) -> Routed:
    """Of several routings, the one with the fewest two-qubit gates."""
    keep_angles = has_small_angles(gates)
    candidates = (
        (_translated(circuit, metadata, keep_angles), layout)
        for circuit, layout in _routings(gates, metadata)
    )
    return min(candidates, key=lambda routed: _two_qubit_gates(routed[0]))


def _routings(gates: Program, metadata: cirq.DeviceMetadata | None) -> Iterator[Routed]:
    """Cirq's router has no seed, so each attempt shuffles the places that it first chose."""
    circuit = to_circuit(gates)
    qubits = sorted(circuit.all_qubits())
    if metadata is None:
        yield circuit, qubits
        return
    graph = nx.relabel_nodes(chip_of(metadata).graph(), dict(enumerate(sorted(metadata.qubit_set))))
    check_width(gates, len(graph))
    router = cirq.RouteCQC(graph)
    chosen = cirq.LineInitialMapper(graph).initial_mapping(circuit)
    places = [chosen[qubit] for qubit in qubits]
    for seed in routing_seeds(gates):
        mapper = cirq.HardCodedInitialMapper(dict(zip(qubits, places, strict=True)))
        routed, _, moved = router.route_circuit(circuit, initial_mapper=mapper)
        yield routed.unfreeze(), [moved[place] for place in places]
        random.Random(seed).shuffle(places)


def _translated(circuit: cirq.Circuit, metadata: Any, keep_angles: bool) -> cirq.Circuit:
    """In whole CZs, which cost one for each CX, unless the device asks for something else."""
    offered: Any = getattr(metadata, "compilation_target_gatesets", ())
    uses_cz = not offered or cirq.CZ in metadata.gateset
    gateset = cirq.CZTargetGateset() if uses_cz else offered[0]
    if not keep_angles:
        return cirq.optimize_for_target_gateset(circuit, gateset=gateset)
    # One gate at a time, the optimiser never sees a small angle.
    native = {
        op: [*cirq.optimize_for_target_gateset(cirq.Circuit(op), gateset=gateset).all_operations()]
        for op in set(circuit.all_operations())
        if len(op.qubits) == 2
    }
    expanded = cirq.Circuit(native.get(op, op) for op in circuit.all_operations())
    return cirq.merge_k_qubit_unitaries(
        expanded,
        k=1,
        rewriter=lambda run: cirq.PhasedXZGate.from_matrix(cirq.unitary(run)).on(*run.qubits),
    )


def _two_qubit_gates(circuit: cirq.Circuit) -> int:
    return sum(len(operation.qubits) == 2 for operation in circuit.all_operations())
