import copy
import io
import pickle

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, qasm3, qpy
from qiskit.circuit import AnnotatedOperation, ControlledGate, ControlModifier, InverseModifier
from qiskit.circuit.exceptions import CircuitError
from qiskit.circuit.library import QFTGate, UnitaryGate
from qiskit.quantum_info import Operator

from qba_ir import QbaError
from qba_qiskit import QFTNGate

FORMS = [
    QFTNGate(3),
    QFTNGate(3, 1e-2, method="periodic"),
    QFTNGate(3).inverse(),
    QFTNGate(4),
    QFTNGate(3).control(),
    QFTNGate(3).control(2),
    QFTNGate(3).control(2, ctrl_state=1),
    QFTNGate(3).inverse().control(),
]


def circuit_of(*gates):
    circuit = QuantumCircuit(max(gate.num_qubits for gate in gates))
    for gate in gates:
        circuit.append(gate, range(gate.num_qubits))
    return circuit


def assert_same(actual, expected):
    np.testing.assert_allclose(Operator(actual).data, Operator(expected).data, atol=1e-12)


def test_a_power_of_two_is_qiskits_own():
    assert_same(QFTNGate(8), QFTGate(3))


def test_a_wide_gate_is_not_applied_as_a_matrix():
    with pytest.raises(CircuitError, match=r"numpy\.array"):
        QFTNGate(2**11).to_matrix()
    np.testing.assert_allclose(np.array(QFTNGate(2**11))[0], 2**-5.5)


def test_tells_its_qubits():
    gate = QFTNGate(1009, epsilon=1e-7)
    assert (gate.size, gate.num_data_qubits, gate.num_ancillas) == (1009, 10, 5)
    assert gate.num_qubits == 15


@pytest.mark.parametrize("annotated", [False, True])
def test_inverse_and_control_stay_ours(annotated):
    gate = QFTNGate(5)
    controlled = gate.inverse(annotated).control(annotated=annotated)
    assert isinstance(controlled, ControlledGate)
    assert controlled.inverse(annotated) == gate.control()
    assert set(controlled.definition.count_ops()) <= {"cx", "p", "rx", "ry", "h", "x"}
    assert_same(controlled, AnnotatedOperation(gate, [InverseModifier(), ControlModifier(1)]))


def test_controls_nest_as_in_qiskit():
    gate = QFTNGate(3)
    nested = gate.control(2, ctrl_state="10").control(1, ctrl_state=1)
    assert nested == gate.control(3, ctrl_state="101")
    assert_same(nested, AnnotatedOperation(gate, [ControlModifier(2, "10"), ControlModifier(1)]))
    assert gate.control(0) == gate
    assert nested.control(0) == nested
    with pytest.raises(QbaError, match="control qubits"):
        gate.control(-1)


def test_very_many_controls_are_left_to_qiskit():
    gate = QFTNGate(3)
    assert gate.control(8).control(8) == AnnotatedOperation(gate, ControlModifier(16))


@pytest.mark.parametrize("gate", [QFTNGate(3), QFTNGate(3).control(ctrl_state=0)], ids=repr)
def test_powers(gate):
    assert gate.power(1) == gate
    assert gate**-1 == gate.inverse()
    for exponent in (-2, 0, 3.0):
        power = np.linalg.matrix_power(Operator(gate).data, int(exponent))
        assert_same(gate.power(exponent), UnitaryGate(power))
    assert_same(circuit_of(gate**0.5, gate**0.5), gate)


def test_equality_hashing_copying_and_pickling():
    for index, gate in enumerate(FORMS):
        for twin in (gate.copy(), copy.deepcopy(gate), pickle.loads(pickle.dumps(gate))):
            assert [twin == other for other in FORMS] == [i == index for i in range(len(FORMS))]
            assert hash(twin) == hash(gate)
            assert_same(twin, gate)


def test_a_huge_gate_is_handled_without_compiling():
    gate = QFTNGate(3**2500).control()
    circuit = circuit_of(gate, gate.inverse())
    assert pickle.loads(pickle.dumps(circuit)).inverse().data[0].operation == gate


def test_reversing_a_circuit_leaves_the_gate_whole():
    gate = QFTNGate(5)
    assert gate.definition is not None
    assert_same(circuit_of(gate).reverse_ops(), gate)


def test_labels():
    gate = QFTNGate(3)
    text = str(circuit_of(gate.inverse().control(), QFTNGate(3, label="mine"), gate).draw("text"))
    assert all(part in text for part in ("QFTN(3)†", "■", "mine", "QFTN(3) "))
    assert repr(FORMS[1].inverse()) == "QFTNGate(3, epsilon=0.01, method='periodic').inverse()"


def test_qpy_keeps_the_matrix():
    circuit, file = circuit_of(*FORMS, QFTNGate(5).control(ctrl_state=0)), io.BytesIO()
    qpy.dump(circuit, file)
    file.seek(0)
    assert_same(qpy.load(file)[0], circuit)


def test_openqasm_tells_gates_of_one_name_apart():
    circuit = circuit_of(QFTNGate(5), QFTNGate(6), QFTNGate(3).control(), QFTNGate(2).control(2))
    legacy = qasm2.LEGACY_CUSTOM_INSTRUCTIONS
    for loaded in (
        qasm2.loads(qasm2.dumps(circuit), custom_instructions=legacy),
        qasm3.loads(qasm3.dumps(circuit)),
    ):
        assert_same(loaded, circuit)
