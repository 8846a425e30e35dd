"""What Qiskit's transpiler does to the gate."""

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate
from qiskit.circuit.commutation_checker import CommutationChecker
from qiskit.circuit.library import MCXGate
from qiskit.quantum_info import Operator, Statevector
from qiskit.transpiler import CouplingMap
from qiskit.transpiler.passes import HLSConfig
from qiskit_aer import AerSimulator

from oracles import fourier, random_state
from qba_qiskit import QFTNGate

BASIS = ["cx", "rz", "sx", "x"]


def circuit_of(gate):
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    return circuit


def distance(transpiled, circuit):
    return np.linalg.norm(Operator.from_circuit(transpiled).data - Operator(circuit).data, 2)


def fine_rotations(circuit):
    """How many angles are not a multiple of π/4."""
    angles = np.array([op.params[0] for op in circuit.data if op.name == "rz"]) * 4 / np.pi
    return np.count_nonzero(abs(angles - angles.round()) > 1e-11)


@pytest.mark.parametrize("level", range(4))
def test_every_level_keeps_the_matrix(level):
    circuit = QuantumCircuit(6)
    circuit.append(QFTNGate(5), [4, 0, 2])
    circuit.append(QFTNGate(6).inverse(), [4, 0, 2])
    circuit.append(QFTNGate(12).control(ctrl_state=0), [1, 5, 3, 0, 2])
    circuit.append(QFTNGate(3, 1e-2, method="periodic"), range(6))
    assert (
        distance(transpile(circuit, basis_gates=BASIS, optimization_level=level), circuit) < 1e-10
    )


def test_routing_keeps_the_matrix():
    circuit, line = circuit_of(QFTNGate(24)), CouplingMap.from_line(5)
    routed = transpile(circuit, basis_gates=BASIS, coupling_map=line, seed_transpiler=1)
    assert distance(routed, circuit) < 1e-10


def test_runs_on_aer():
    gate, signal, simulator = QFTNGate(37), random_state(37), AerSimulator()
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.prepare_state(np.pad(signal, (0, 64 - 37)), range(6))
    circuit.append(gate, circuit.qubits)
    circuit.save_statevector()
    state = simulator.run(transpile(circuit, simulator)).result().get_statevector().data
    assert np.linalg.norm(state[:37] - fourier(signal, 1)) < 1e-10


def test_other_gates_may_borrow_the_ancillas():
    gate = QFTNGate(3, 1e-2, method="periodic")
    circuit = QuantumCircuit(gate.num_qubits + 3)
    work = [0, *range(gate.num_qubits, circuit.num_qubits)]
    circuit.h(work)
    for form in (gate, gate.inverse()):
        circuit.append(MCXGate(3), work[::-1])
        circuit.append(form, range(gate.num_qubits))
    circuit.append(MCXGate(3), work)
    transpiled = transpile(circuit, basis_gates=BASIS)
    np.testing.assert_allclose(Statevector(transpiled).data, Statevector(circuit).data, atol=1e-10)


@pytest.mark.parametrize("level", [2, 3])
@pytest.mark.parametrize("exponent", [1, -1])
@pytest.mark.parametrize("controls", [0, 1])
def test_small_rotations_survive_at_no_cost_in_cx(level, exponent, controls):
    gate = (QFTNGate(2**24) ** exponent).control(controls)
    exact = transpile(gate.definition, basis_gates=BASIS, optimization_level=1)
    bare = transpile(gate.definition, basis_gates=BASIS, optimization_level=level)
    kept = transpile(circuit_of(gate), basis_gates=BASIS, optimization_level=level)
    assert fine_rotations(bare) < fine_rotations(kept)
    assert kept.count_ops()["cx"] <= exact.count_ops()["cx"]


@pytest.mark.parametrize("level", [2, 3])
@pytest.mark.parametrize("angle", [1e-6, 5e-5, np.pi - 2e-5])
def test_the_plugin_covers_lone_rotations_and_blocks(level, angle):
    gate, body = Gate("qftn", 2, []), QuantumCircuit(2)
    body.cx(0, 1)
    body.p(angle, 1)
    body.cx(0, 1)
    gate.definition = body
    options = {"basis_gates": BASIS, "optimization_level": level}
    assert distance(transpile(circuit_of(gate), **options), body) < 1e-12
    unprotected = transpile(circuit_of(gate), hls_config=HLSConfig(qftn=[]), **options)
    if distance(unprotected, body) < 1e-7:
        pytest.skip("this version of Qiskit keeps the angle by itself")


def test_a_small_gate_gets_no_barrier():
    assert set(transpile(circuit_of(QFTNGate(12)), basis_gates=BASIS).count_ops()) <= set(BASIS)


def test_a_circuit_with_small_rotations_can_be_controlled():
    controlled = circuit_of(QFTNGate(2**22)).control(annotated=False)
    transpiled = transpile(controlled, basis_gates=BASIS, optimization_level=1)
    assert set(transpiled.count_ops()) <= set(BASIS)


@pytest.mark.parametrize(
    "change",
    [
        lambda gate: gate.inverse(annotated=True),
        lambda gate: gate.control(annotated=True),
        lambda gate: gate.power(2, annotated=True),
        lambda gate: gate.control(ctrl_state=0, annotated=True).inverse(annotated=True),
        lambda gate: circuit_of(gate.inverse(annotated=True)).to_gate().control(annotated=True),
    ],
    ids=["inverse", "control", "power", "both", "nested"],
)
def test_an_annotated_circuit_transpiles_as_the_gate_does(change):
    gate = QFTNGate(2**22)
    inside, alone = (
        transpile(circuit_of(change(start)), basis_gates=BASIS, optimization_level=2)
        for start in (circuit_of(gate).to_gate(), gate)
    )
    assert "barrier" in inside.count_ops()
    assert inside.count_ops() == alone.count_ops()


def test_annotated_gates_of_one_name_are_told_apart():
    pair = circuit_of(QFTNGate(3))
    pair.x(0)
    pair.append(QFTNGate(4).inverse(), [0, 1])
    controlled = circuit_of(pair.to_gate().control(annotated=True))
    assert distance(transpile(controlled, basis_gates=BASIS), controlled) < 1e-10


def test_gates_of_one_name_commute_only_if_their_matrices_do():
    checker, qubits = CommutationChecker(), QuantumCircuit(2).qubits
    for size, commutes in [(3, True), (4, False)]:
        assert checker.commute(QFTNGate(3), qubits, [], QFTNGate(size), qubits, []) == commutes


def test_very_many_annotated_controls_are_unrolled():
    transpiled = transpile(circuit_of(QFTNGate(2).control(11)), basis_gates=BASIS)
    assert set(transpiled.count_ops()) <= set(BASIS)


@pytest.mark.slow
def test_level_three_meets_epsilon_where_the_bare_gates_do_not():
    gate, signal = QFTNGate(2**21), random_state(2**21)

    def error(circuit):
        transpiled = transpile(circuit, basis_gates=BASIS, optimization_level=3)
        run = QuantumCircuit(21)
        run.set_statevector(signal)
        run.compose(transpiled, inplace=True)
        run.global_phase = 0  # Aer's `set_statevector` would discard it.
        run.save_statevector()
        state = AerSimulator().run(run).result().get_statevector().data
        return np.linalg.norm(state * np.exp(1j * transpiled.global_phase) - fourier(signal, 1))

    assert error(circuit_of(gate)) < 1e-10 < error(gate.definition)
