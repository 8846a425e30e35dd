"""What Cirq's users do to a gate. Matrices have the first qubit highest."""

import copy
import pickle

import cirq
import networkx as nx
import numpy as np
from cirq.contrib.qasm_import import circuit_from_qasm
from cirq.contrib.svg import circuit_to_svg
from qiskit import qasm2
from qiskit.quantum_info import Operator
from scipy.linalg import block_diag

from qba_cirq import QFTNGate

OWN = cirq.QuantumFourierTransformGate(2)
OURS = [QFTNGate(3), QFTNGate(3).controlled(control_values=[0]) ** -1]
MORE = [QFTNGate(1), QFTNGate(8), QFTNGate((2, 3)), QFTNGate(3, 0.3, method="periodic")]
SPARE = cirq.LineQubit(-1)


def qubits(gate):
    return cirq.LineQubit.range(cirq.num_qubits(gate))


def on(gate):
    return gate.on(*qubits(gate))


def circuit(gate):
    return cirq.Circuit(on(gate), cirq.I.on_each(qubits(gate)))


def matrix(thing):
    return cirq.unitary(thing)


def reference(gate):
    return cirq.Circuit(cirq.decompose_once(on(gate))).unitary(qubits(gate))


def controlled(u, value=1):
    return block_diag(*[np.eye(len(u)), u][:: 1 if value else -1])


def read_by_qiskit(gate):
    text = circuit(gate).to_qasm(precision=14)
    loaded = qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    return Operator(loaded.reverse_bits()).data


def decomposed(gate):
    return cirq.Circuit(cirq.decompose(on(gate)), cirq.I.on_each(qubits(gate)))


def routed(gate):
    return cirq.RouteCQC(nx.path_graph([SPARE, *qubits(gate)]))(decomposed(gate))


def after(transformer, gate):
    """A transformer run on the gate between others, which are then undone."""
    layer = cirq.Circuit(cirq.X(qubits(gate)[0]), cirq.T.on_each(qubits(gate)))
    return layer**-1 + transformer(layer + circuit(gate) + layer) + layer**-1


def to_gateset(gateset):
    return lambda whole: cirq.optimize_for_target_gateset(whole, gateset=gateset)


TRANSFORMERS = {
    "CZ gateset": to_gateset(cirq.CZTargetGateset()),
    "iSWAP gateset": to_gateset(cirq.SqrtIswapTargetGateset()),
    "merge_k_qubit_unitaries": lambda whole: cirq.merge_k_qubit_unitaries(whole, k=3),
    **{
        name: getattr(cirq.transformers, name)
        for name in [
            "add_dynamical_decoupling",
            "align_right",
            "defer_measurements",
            "drop_negligible_operations",
            "eject_phased_paulis",
            "eject_z",
            "expand_composite",
            "insertion_sort_transformer",
            "merge_single_qubit_gates_to_phxz",
            "stratified_circuit",
        ]
    },
}

#: Each gives the gate again, as a matrix or as something that has one.
SAME = {
    "unitary": cirq.unitary,
    "kraus": lambda g: cirq.kraus(g)[0],
    "deepcopy": copy.deepcopy,
    "pickle": lambda g: pickle.loads(pickle.dumps(g)),
    "json": lambda g: cirq.read_json(json_text=cirq.to_json(circuit(g))),
    "power of one": lambda g: g**1,
    "inverse twice": lambda g: cirq.inverse(cirq.inverse(g)),
    "tags": lambda g: on(g).with_tags("mine"),
    "resolve_parameters": lambda g: cirq.resolve_parameters(circuit(g), {"t": 1}),
    "transform_qubits": lambda g: circuit(g).transform_qubits(lambda q: cirq.GridQubit(0, q.x)),
    "decompose": decomposed,
    "subcircuit": lambda g: cirq.CircuitOperation(circuit(g).freeze()),
    "linear combination": lambda g: ((g + g) / 2).matrix(),
    "qasm": lambda g: circuit_from_qasm(circuit(g).to_qasm(precision=14)),
    "qasm to Qiskit": read_by_qiskit,
    **{name: lambda g, run=run: after(run, g) for name, run in TRANSFORMERS.items()},
}

#: Each takes the gate and its matrix, and gives a result and what that should be.
DERIVED = {
    "inverse": lambda g, u: (cirq.inverse(g), u.conj().T),
    "circuit inverse": lambda g, u: (circuit(g) ** -1, u.conj().T),
    "controlled": lambda g, u: (g.controlled(), controlled(u)),
    "controlled_by": lambda g, u: (
        on(g).controlled_by(SPARE, control_values=[0]),
        controlled(u, 0),
    ),
    "ControlledGate": lambda g, u: (
        decomposed(cirq.ControlledGate(g)),
        controlled(u),
    ),
    "repetitions": lambda g, u: (
        cirq.CircuitOperation(circuit(g).freeze(), repetitions=-2),
        np.linalg.matrix_power(u, -2),
    ),
    "Simulator": lambda g, u: (
        cirq.Simulator(dtype=np.complex128).simulate(circuit(g)).final_state_vector,
        u[:, 0],
    ),
    "DensityMatrixSimulator": lambda g, u: (
        cirq.DensityMatrixSimulator(dtype=np.complex128).simulate(circuit(g)).final_density_matrix,
        np.outer(u[:, 0], u[:, 0].conj()),
    ),
    "equality": lambda g, u: (
        np.array([cirq.approx_eq(g, copy.copy(g)), cirq.equal_up_to_global_phase(g, copy.copy(g))]),
        np.ones(2),
    ),
    "commutes": lambda g, u: (np.array([cirq.commutes(on(g), on(g))]), np.ones(1)),
}

#: Each must not raise.
OTHER = {
    "text": lambda g: circuit(g).to_text_diagram(use_unicode_characters=False, transpose=True),
    "svg": lambda g: circuit_to_svg(circuit(g)),
    "qasm3": lambda g: circuit(g).to_qasm(version="3.0"),
    "hash": lambda g: hash(circuit(g).freeze()),
    "noise": lambda g: cirq.Simulator(seed=1).simulate(circuit(g).with_noise(cirq.bit_flip(0.1))),
    "classical control": lambda g: cirq.sample(
        cirq.Circuit(cirq.measure(SPARE, key="m"), on(g).with_classical_controls("m"))
    ),
    "trace_distance_bound": cirq.trace_distance_bound,
    "has_stabilizer_effect": cirq.has_stabilizer_effect,
    "RouteCQC": routed,
}
