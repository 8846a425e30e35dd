"""Fitting a circuit to a device's gates and couplings with Cirq's transformers."""

import random
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import cirq
import networkx as nx

from qba_cirq.lowering import from_outline
from qba_ir import Program, QbaError
from qba_ir.adapter import Chip, Outline, has_small_angles, routing_seeds

#: A circuit on a device, and the qubit on which each wire of the program's circuit ends.
_Routed = tuple[cirq.Circuit, Mapping[int, cirq.Qid]]

# What a two-qubit gate counts for where its error is unknown.
_UNCALIBRATED = 1e-6
# Google's names for its calibrations.
_GATE_ERROR = "two_qubit_parallel_{}_gate_xeb_pauli_error_per_cycle"
_READOUT_ERROR = "single_qubit_p11_error"


def native_gateset(metadata: Any, calibration: Mapping[str, Any]) -> tuple[str, Any]:
    """The gate to translate into, by name and as a gateset. A calibrated one comes first.

    A noise model gives any other gate no error at all. Without a calibration we prefer √iSWAP,
    since the Google devices that offer it calibrate no CZ.
    """
    offered: Any = getattr(metadata, "compilation_target_gatesets", ())
    # The device's own gatesets would keep a CZ, so we use plain ones where it has their gate.
    gatesets: dict[str, Any] = {}
    if not offered or cirq.CZ in metadata.gateset:
        gatesets["cz"] = cirq.CZTargetGateset()
    if offered and cirq.SQRT_ISWAP in metadata.gateset:
        gatesets["sqrt_iswap"] = cirq.SqrtIswapTargetGateset()
    for own in offered:
        if "Sycamore" in type(own).__name__:
            gatesets["sycamore"] = own
    calibrated = [name for name in gatesets if _GATE_ERROR.format(name) in calibration]
    for name in (*calibrated, "sqrt_iswap", *gatesets):
        if name in gatesets:
            return name, gatesets[name]
    return "", offered[0]


def chip_of(metadata: cirq.DeviceMetadata, calibration: Mapping[str, Any], gate: str) -> Chip:
    """The device's qubits are numbered in order, which on a grid is row by row."""
    wire = {qubit: index for index, qubit in enumerate(sorted(metadata.qubit_set))}

    def errors(metric: str) -> Mapping[frozenset[cirq.Qid], float]:
        known = {frozenset(at): error for at, (error, *_) in calibration.get(metric, {}).items()}
        assumed = Chip.assumed_error(known.values())
        return defaultdict(lambda: assumed, known)

    couplers, readouts = errors(_GATE_ERROR.format(gate)), errors(_READOUT_ERROR)
    return Chip(
        {(wire[a], wire[b]): couplers[frozenset((a, b))] for a, b in metadata.nx_graph.edges},
        {index: readouts[frozenset([qubit])] for qubit, index in wire.items()},
    )


def route(
    gates: Program, metadata: Any, chip: Chip | None, gateset: cirq.CompilationTargetGateset
) -> tuple[cirq.Circuit, list[cirq.Qid]]:
    """Of several routings the one with the fewest swaps, and the qubit where each IR qubit ends."""
    outline = Outline.of(gates, measure=True)
    routings = _routings(gates, replace(outline, final=()), metadata, chip)
    circuit, ends = min(routings, key=lambda routed: sum(map(len, routed[0])))
    native = _translated(circuit, gateset, has_small_angles(gates))
    if measured := [ends[wire] for wire in outline.final]:
        native.append(cirq.Moment(cirq.measure(measured, key=outline.key)))
    return native, [ends[wire] for wire in gates.output_layout]


def faults(circuit: cirq.Circuit, metadata: Any, chip: Chip | None) -> float:
    """The expected number of faults in a shot, from its two-qubit gates and its measurements."""
    wire = {qubit: index for index, qubit in enumerate(sorted(metadata.qubit_set))} if chip else {}
    couplers = {frozenset(pair): error for pair, error in chip.couplers.items()} if chip else {}
    total = 0.0
    for step in circuit.all_operations():
        wires = [wire.get(qubit, -1) for qubit in step.qubits]
        if cirq.is_measurement(step):
            total += sum(chip.wires.get(index, 0.0) for index in wires) if chip else 0.0
        elif len(wires) == 2:
            total += couplers.get(frozenset(wires)) or _UNCALIBRATED
    return total


def _routings(
    gates: Program, outline: Outline, metadata: Any, chip: Chip | None
) -> Iterator[_Routed]:
    """Cirq's router has no seed, so each attempt shuffles the places that it first chose."""
    line = cirq.LineQubit.range(gates.num_wires)
    if chip is None:
        yield from_outline(outline, line), dict(enumerate(line))
        return
    qubits, graph = dict(enumerate(sorted(metadata.qubit_set))), chip.graph()
    chip.check_width(gates.num_qubits)
    if gates.layout and chip.holds(gates):
        yield from_outline(outline, qubits), qubits
        return
    if gates.num_qubits == 1:
        alone = {gates.input_layout[0]: qubits[min(graph, key=lambda w: chip.wires.get(w, 0.0))]}
        yield from_outline(outline, alone), alone
        return
    if outline.early_bits:
        raise QbaError("Cirq's router cannot keep gates behind the measurements that they read")
    circuit, wires = from_outline(outline, line), gates.input_layout
    named = nx.relabel_nodes(graph, qubits)
    router, chosen = cirq.RouteCQC(named), cirq.LineInitialMapper(named).initial_mapping(circuit)
    places = [chosen[line[wire]] for wire in wires]
    for seed in routing_seeds(gates):
        start = dict(zip(wires, places, strict=True))
        mapper = cirq.HardCodedInitialMapper({line[wire]: start[wire] for wire in wires})
        routed, _, moved = router.route_circuit(circuit, initial_mapper=mapper)
        yield routed.unfreeze(), {wire: moved[start[wire]] for wire in wires}
        random.Random(seed).shuffle(places)


def _translated(
    circuit: cirq.Circuit, gateset: cirq.CompilationTargetGateset, keep_angles: bool
) -> cirq.Circuit:
    if not keep_angles:
        return cirq.optimize_for_target_gateset(circuit, gateset=gateset)
    # One gate at a time, the optimiser never sees a small angle.
    native = {
        op: _exactly(op, gateset)
        for op in set(circuit.all_operations())
        if len(op.qubits) == 2 and cirq.has_unitary(op)
    }
    expanded = cirq.Circuit(native.get(op, op) for op in circuit.all_operations())
    return cirq.merge_k_qubit_unitaries(
        expanded,
        k=1,
        rewriter=lambda run: cirq.PhasedXZGate.from_matrix(cirq.unitary(run)).on(*run.qubits),
    )


def _exactly(gate: cirq.Operation, gateset: cirq.CompilationTargetGateset) -> list[cirq.OP_TREE]:
    """Cirq's own conversion of a CZ to √iSWAP is off by 1e-8, so we write that one out."""
    if not isinstance(gateset, cirq.SqrtIswapTargetGateset):
        native = cirq.optimize_for_target_gateset(cirq.Circuit(gate), gateset=gateset)
        return [*native.all_operations()]
    a, b = gate.qubits
    xx, change = [cirq.SQRT_ISWAP(a, b), cirq.X(a)] * 2, cirq.H.on_each(a, b)
    cz = [*change, *xx, *change, cirq.S(a), cirq.S(b)]
    in_czs = cirq.optimize_for_target_gateset(cirq.Circuit(gate), gateset=cirq.CZTargetGateset())
    return [cz if len(step.qubits) == 2 else step for step in in_czs.all_operations()]
