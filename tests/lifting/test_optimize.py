"""The Cirq transformer and the PennyLane transform change the cost, and nothing else."""

from itertools import combinations

import cirq
import numpy as np
import pennylane as qml
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import qba_cirq
import qba_pennylane
from qba_ir import QbaError

QUBITS = cirq.GridQubit.rect(2, 3)
a, b, c = QUBITS[:3]


def cz_count(circuit):
    """By Cirq's own synthesis, gate by gate."""
    narrow = cirq.decompose(circuit, keep=lambda step: len(step.qubits) < 3, on_stuck_raise=None)
    pairs = [step for step in narrow if len(step.qubits) == 2 and cirq.has_unitary(step)]
    return sum(cirq.num_cnots_required(cirq.unitary(step)) for step in pairs)


def test_a_qft_takes_fewer_gates_and_keeps_its_phase_and_qubits():
    idle = cirq.NamedQubit("idle")
    circuit = cirq.Circuit(cirq.qft(*QUBITS), cirq.rz(0.3)(a), [cirq.CZ(a, idle)] * 2).freeze()
    better = qba_cirq.optimize(circuit)
    assert np.allclose(better.unitary(), circuit.unitary(), atol=1e-12, rtol=0)
    assert cz_count(better) < 0.8 * cz_count(circuit)


def test_a_circuit_that_gains_nothing_keeps_its_moments():
    circuit = cirq.Circuit(cirq.Moment(cirq.H(a)), cirq.Moment(), cirq.CZ(a, b) ** 0.3)
    assert qba_cirq.optimize(circuit) == circuit
    assert qba_cirq.optimize(cirq.Circuit()) == cirq.Circuit()


@pytest.mark.parametrize(
    "step",
    [
        cirq.measure(a, b, key="m"),
        cirq.reset(a),
        cirq.depolarize(0.1).on(b),
        cirq.wait(a, b, nanos=10),
        cirq.CZ(a, b).with_tags("no_compile"),
        cirq.CZ(a, b) ** sympy.sin(sympy.Symbol("t")),
        cirq.CircuitOperation(cirq.FrozenCircuit([cirq.CZ(a, b)] * 2)),
        qba_cirq.QFTNGate(3).on(a, b),
        cirq.X(a).controlled_by(*cirq.LineQubit.range(20)),
    ],
    ids=lambda step: type(step.gate).__name__,
)
def test_nothing_cancels_across_what_stays(step):
    circuit = cirq.Circuit([cirq.CNOT(a, b)] * 3, step, cirq.CNOT(a, b))
    steps = list(qba_cirq.optimize(circuit).all_operations())
    assert steps == [cirq.CNOT(a, b), step, cirq.CNOT(a, b)]


def test_symbols_are_compiled_through():
    t = sympy.Symbol("t")
    layer = [cirq.ZZ(*pair) ** (t + 0.2) for pair in combinations(QUBITS, 2)]
    circuit = cirq.Circuit(cirq.H.on_each(QUBITS), layer, cirq.X(a) ** (3 * t))
    better, original = (
        cirq.resolve_parameters(each, {t: 0.9}) for each in (qba_cirq.optimize(circuit), circuit)
    )
    assert np.allclose(better.unitary(), original.unitary(), atol=1e-12, rtol=0)
    assert cz_count(better) < cz_count(original)


def test_deep_reaches_the_subcircuits_that_are_not_ignored():
    inner = cirq.CircuitOperation(cirq.FrozenCircuit([cirq.CZ(a, b)] * 2))
    context = cirq.TransformerContext(deep=True, tags_to_ignore=("keep",))
    better = qba_cirq.optimize(cirq.Circuit(inner, inner.with_tags("keep")), context=context)
    assert [cz_count(step.untagged.circuit) for step in better.all_operations()] == [0, 2]


def test_only_epsilon_drops_a_rotation():
    tiny = cirq.Circuit([cirq.CZ(a, b) ** 1e-13, cirq.H(a), cirq.CZ(a, c) ** 1e-13] * 2)
    assert sum(len(step.qubits) == 2 for step in qba_cirq.optimize(tiny).all_operations()) >= 4
    circuit = cirq.Circuit(cirq.qft(*cirq.LineQubit.range(8)))
    rough = qba_cirq.optimize(circuit, epsilon=0.2)
    assert cz_count(rough) < cz_count(qba_cirq.optimize(circuit))
    assert np.linalg.norm(rough.unitary() - circuit.unitary(), 2) <= 0.2
    with pytest.raises(QbaError, match="epsilon"):
        qba_cirq.optimize(circuit, epsilon=-1)


GATES = [cirq.H, cirq.T, cirq.Y**0.3, cirq.CZ**0.25, cirq.CNOT, cirq.SWAP, cirq.ZZ**0.7, cirq.CCZ]
GATES += [cirq.ISWAP, cirq.QuantumFourierTransformGate(3), cirq.amplitude_damp(0.3), "measure"]


@given(st.lists(st.tuples(st.sampled_from(GATES), st.permutations(QUBITS[:3])), max_size=14))
def test_any_circuit_is_the_same_channel_and_no_dearer(steps):
    circuit = cirq.Circuit(cirq.ry(0.4 + i).on(qubit) for i, qubit in enumerate(QUBITS[:3]))
    for gate, qubits in steps:
        if gate != "measure":
            circuit.append(gate.on(*qubits[: cirq.num_qubits(gate)]))
        elif not circuit.has_measurements():
            circuit.append(cirq.measure(qubits[0], key="m"))
        else:
            circuit.append(cirq.X(qubits[0]).with_classical_controls("m"))
    better = qba_cirq.optimize(circuit)
    simulator = cirq.DensityMatrixSimulator(dtype=np.complex128)
    before, after = (
        simulator.simulate(cirq.dephase_measurements(cirq.defer_measurements(each)))
        for each in (circuit, better)
    )
    assert np.allclose(before.final_density_matrix, after.final_density_matrix, atol=1e-10)
    assert cz_count(better) <= cz_count(circuit)


def cnots(qnode, *arguments):
    gates = {"CNOT", "Hadamard", "PauliX", "RX", "RY", "RZ", "PhaseShift", "GlobalPhase"}
    flat = qml.transforms.decompose(qnode, gate_set=gates | {"Identity", "BasisState"})
    tape = qml.workflow.construct_tape(flat)(*arguments)
    return sum(step.name == "CNOT" for step in tape.operations)


def test_a_qnode_keeps_its_state_and_the_order_of_its_wires():
    @qml.qnode(qml.device("default.qubit"))
    def circuit():
        qml.BasisState(np.array([1, 0]), ["d", "b"])
        qml.CNOT(["idle", "b"]), qml.CNOT(["idle", "b"])
        qml.QFT(["a", "b", 7, "d", "e"])
        qml.RZ(0.3, "a")
        return qml.state()

    better = qba_pennylane.optimize(circuit)
    assert np.allclose(better(), circuit(), atol=1e-12, rtol=0)
    assert cnots(better) < 0.8 * cnots(circuit)


@pytest.mark.parametrize("method", ["backprop", "parameter-shift"])
def test_trainable_arguments_keep_their_gradients(method):
    @qml.qnode(qml.device("default.qubit"), diff_method=method)
    def circuit(x):
        qml.RY(x[0], 0), qml.RY(0.8, 2)
        qml.QFT(range(4))
        qml.IsingZZ(x[1], [0, 1]), qml.RX(x[0] ** 2, 2)
        qml.adjoint(qml.QFT(range(4)))
        return qml.expval(qml.Z(0) @ qml.Z(1) + qml.X(2))

    x, better = qml.numpy.array([0.3, 0.9]), qba_pennylane.optimize(circuit)
    expected = qml.grad(circuit)(x)
    assert np.abs(expected).min() > 0.01
    assert np.allclose(qml.grad(better)(x), expected)
    assert cnots(better, x) < cnots(circuit, x)


def test_a_tapes_chosen_parameters_stay_trainable():
    steps = [qml.RX(0.1, 0), qml.QFT(range(4)), qml.RY(0.2, 1), qml.RY(0.3, 1)]
    tape = qml.tape.QuantumScript(steps, [qml.expval(qml.Z(1))], trainable_params=[1])
    (better,), _ = qba_pennylane.optimize(tape)
    assert len(better.operations) > len(steps)
    assert better.get_parameters() == [0.2]


def test_barriers_channels_batches_and_conditions_stay():
    @qml.qnode(qml.device("default.mixed"))
    def circuit():
        qml.RY(np.array([0.2, 1.1]), 0)
        qml.QFT(range(4))
        qml.Barrier()
        qml.adjoint(qml.QFT(range(4)))
        qml.BitFlip(0.2, 1)
        qml.cond(qml.measure(0), qml.RX)(0.7, 2)
        return qml.probs([1, 2])

    better = qba_pennylane.optimize(circuit)
    names = [step.name for step in qml.workflow.construct_tape(better, level="user")().operations]
    barrier = names.index("Barrier")
    assert "CNOT" in names[:barrier]
    assert "CNOT" in names[barrier:]
    assert np.allclose(better(), circuit())
