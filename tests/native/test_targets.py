"""The native gates with `target=` and `method="arithmetic"`."""

import io
import pickle

import cirq
import numpy as np
import pennylane as qml
import pytest
from qiskit import QuantumCircuit, qpy
from qiskit.quantum_info import Operator

import qba_cirq
import qba_ir as qba
import qba_qiskit
from oracles import fourier_matrix, spectral_error
from qba_ir.adapter import GateSpec
from qba_pennylane import QFTN

EPSILON = 1e-2
SMALL = [(3, "clifford+t"), (16, "toffoli"), (16, "clifford+t")]


def qiskit_matrices(size, **options):
    gate = qba_qiskit.QFTNGate(size, EPSILON, **options)
    assert Operator(gate) == Operator(gate.definition)
    under = Operator(gate.control().definition).data
    return Operator(gate.definition).data, Operator(gate.inverse().definition).data, under


def lowest_first(matrix, spec):
    order = spec.from_big_endian(range(spec.num_qubits))[::-1]
    return qml.math.expand_matrix(matrix, range(spec.num_qubits), order)


def cirq_matrices(size, **options):
    gate = qba_cirq.QFTNGate(size, EPSILON, **options)
    forms = (gate, gate**-1, gate.controlled())
    return [lowest_first(cirq.unitary(form), form._spec) for form in forms]


def pennylane_matrices(size, **options):
    data = (size - 1).bit_length()
    op = QFTN(size, range(1, data + 1), range(data + 1, 9), EPSILON, **options)
    for form in (op, op.adjoint(), op.controlled([0])):
        matrix = qml.matrix(qml.tape.QuantumScript(form.decomposition()), form.wires)
        np.testing.assert_allclose(matrix, form.matrix(), atol=1e-10)
        yield lowest_first(matrix, form._spec)


@pytest.mark.parametrize("matrices", [qiskit_matrices, cirq_matrices, pennylane_matrices])
@pytest.mark.parametrize(("size", "target"), SMALL)
def test_a_small_gate_is_one_matrix_on_every_input(matrices, size, target):
    plain, inverse, controlled = matrices(size, target=target)
    assert spectral_error(plain[:, :size], fourier_matrix(size, 1)) <= EPSILON
    np.testing.assert_allclose(inverse, plain.conj().T, atol=1e-10)
    expected = np.kron(plain, np.diag([0, 1])) + np.kron(np.eye(len(plain)), np.diag([1, 0]))
    np.testing.assert_allclose(controlled, expected, atol=1e-10)


@pytest.mark.parametrize(
    ("size", "options"),
    [(256, {"target": "toffoli"}), (5, {"method": "arithmetic"})],
)
def test_a_wide_gate_and_its_controls_keep_to_their_qubits(size, options):
    plain = GateSpec(size, EPSILON, **options)
    assert plain.num_qubits == qba.compile(qba.qft(size, epsilon=EPSILON, **options)).num_qubits
    for spec in (plain, plain.controlled([1]), plain.controlled([0, 1]).inverse()):
        assert max(max(gate.qubits) for gate in spec.gates()) < spec.num_qubits


def test_a_wide_control_is_the_transform_or_nothing():
    spec = GateSpec(1024, EPSILON, max_ancillas=2, target="toffoli").controlled([1])
    assert spec.num_ancillas
    state = np.zeros(2048)
    state[[6, 7]] = 0.6, 0.8
    result = qba.simulate(qba.Program(spec.gates(), spec.num_qubits), state)
    expected = (
        np.kron(0.8 * np.fft.ifft(np.arange(1024) == 3, norm="ortho"), [0, 1])
        + (state == 0.6) * 0.6
    )
    assert np.linalg.norm(result[:2048] - expected) <= EPSILON


def test_pennylanes_estimator_counts_our_t_gates():
    estimator = pytest.importorskip("pennylane.estimator")
    options = {"epsilon": 1e-3, "target": "clifford+t"}
    work = range(10, 10 + QFTN.num_work_wires(521, **options))
    op = QFTN(521, range(10), work, **options)
    gates = {"T", "S", "Hadamard", "X", "Y", "Z", "CNOT"}
    counted = estimator.estimate(lambda: qml.apply(op), gate_set=gates)().gate_counts["T"]
    assert counted == pytest.approx(qba.estimate(qba.qft(521, **options)).t, rel=0.02)


def test_clifford_t_has_no_rotation_in_any_sdk():
    options = {"epsilon": EPSILON, "target": "clifford+t"}
    names = qba_qiskit.QFTNGate(16, **options).definition.count_ops()
    assert {"rccx"} <= set(names) <= {"rccx", "cx", "h", "x", "z", "s", "sdg", "t", "tdg"}
    gate = qba_cirq.QFTNGate(16, **options)
    for part in cirq.decompose_once_with_qubits(gate, cirq.LineQubit.range(gate.num_qubits())):
        assert len(part.qubits) < 3
        assert not part.qubits or 4 * part.gate.exponent % 1 == 0


def test_pennylanes_graph_finds_the_ands():
    op = QFTN(16, range(4), [4], EPSILON, target="toffoli")
    names = {"TemporaryAND", "Adjoint(TemporaryAND)", "CNOT", "Hadamard", "PauliX", "PhaseShift"}
    names |= {"PauliZ", "S", "T", "Adjoint(S)", "Adjoint(T)"}
    qml.decomposition.enable_graph()
    try:
        (tape,), _ = qml.transforms.decompose(qml.tape.QuantumScript([op]), gate_set=names)
    finally:
        qml.decomposition.disable_graph()
    assert [gate.name for gate in tape] == [gate.name for gate in op.decomposition()]


@pytest.mark.parametrize("options", [{"target": "toffoli"}, {"method": "arithmetic"}])
def test_the_options_survive_every_trip(options):
    in_qiskit, in_cirq = (sdk.QFTNGate(5, 0.1, **options) for sdk in (qba_qiskit, qba_cirq))
    in_pennylane = QFTN(5, range(3), range(3, 99), 0.1, **options)
    assert in_qiskit != qba_qiskit.QFTNGate(5, 0.1)
    assert cirq.read_json(json_text=cirq.to_json(in_cirq)) == in_cirq
    for gate in (in_qiskit, in_cirq, in_pennylane):
        assert pickle.loads(pickle.dumps(gate)) == gate
        assert eval(repr(gate), {**globals(), "QFTNGate": qba_qiskit.QFTNGate}) == gate
    circuit, file = QuantumCircuit(in_qiskit.num_qubits), io.BytesIO()
    circuit.append(in_qiskit, circuit.qubits)
    qpy.dump(circuit, file)
    (loaded,) = qpy.load(io.BytesIO(file.getvalue()))
    assert loaded.data[0].operation.definition == in_qiskit.definition
    (lifted,) = qba.lift(cirq.Circuit(in_cirq(*cirq.LineQubit.range(in_cirq.num_qubits()))))
    assert (lifted.size, lifted.sign, lifted.method) == (5, 1, options.get("method", "auto"))


def test_an_unknown_target_is_named():
    with pytest.raises(qba.QbaError, match="unknown target 'cz'"):
        GateSpec(5, target="cz")
