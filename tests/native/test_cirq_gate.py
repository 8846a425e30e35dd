import copy
import pickle

import cirq
import numpy as np
import pytest

import qba_cirq
from qba_cirq import QFTNGate

PERIODIC = QFTNGate(3, 1e-2, method="periodic")
FORMS = [
    QFTNGate(3),
    QFTNGate(3, max_ancillas=0),
    PERIODIC,
    QFTNGate(3) ** -1,
    QFTNGate(4),
    QFTNGate((3, 2)),
    QFTNGate((3, 2), axes=0),
    QFTNGate(3).controlled(),
    QFTNGate(3).controlled(control_values=[0, 1]),
    QFTNGate(3).controlled(control_values=[1, 0]) ** -1,
]


def test_a_power_of_two_is_cirqs_own():
    expected = cirq.unitary(cirq.qft(*cirq.LineQubit.range(3)))
    np.testing.assert_allclose(cirq.unitary(QFTNGate(8)), expected, atol=1e-12)


def test_tells_its_qubits():
    gate = QFTNGate(1009, epsilon=1e-7)
    assert (gate.size, gate.num_data_qubits, gate.num_ancillas) == (1009, 10, 5)
    assert cirq.num_qubits(gate) == 15


@pytest.mark.parametrize(
    "gate",
    [
        QFTNGate(1),
        QFTNGate(3),
        QFTNGate(4),
        QFTNGate(6, method="mixed-radix"),
        QFTNGate(3).controlled(control_values=[0]),
        pytest.param(PERIODIC, marks=pytest.mark.slow),
    ],
    ids=repr,
)
def test_cirqs_own_checks(gate):
    cirq.testing.assert_implements_consistent_protocols(gate, global_vals={"qba_cirq": qba_cirq})


def test_every_way_to_control_reaches_our_form():
    gate, (control, *qubits) = QFTNGate(5), cirq.LineQubit.range(4)
    expected = cirq.decompose(gate.controlled().on(control, *qubits))
    assert isinstance(gate.controlled(), QFTNGate)
    for operation in (
        gate.on(*qubits).controlled_by(control),
        cirq.ControlledGate(gate).on(control, *qubits),
        cirq.ControlledOperation([control], gate.on(*qubits)),
    ):
        assert cirq.decompose(operation) == expected


def test_controls_nest():
    gate = QFTNGate(3)
    nested = gate.controlled(control_values=[0]).controlled()
    assert nested == gate.controlled(control_values=[1, 0])
    assert gate.controlled(0) is gate


@pytest.mark.parametrize(
    "controls",
    [
        {"control_values": [2], "control_qid_shape": (3,)},
        {"control_values": [(0, 1)]},
        {"control_values": cirq.SumOfProducts([(0, 1), (1, 0)])},
        {"num_controls": 11},
    ],
)
def test_other_controls_are_left_to_cirq(controls):
    gate = QFTNGate(3)
    assert gate.controlled(**controls) == cirq.ControlledGate(gate, **controls)


def test_only_powers_of_one_and_minus_one():
    gate = QFTNGate(3)
    assert gate**1 == gate == cirq.inverse(gate**-1)
    assert cirq.pow(gate, 0.5, None) is None


def test_equality_copying_pickling_and_json():
    tester, resolvers = cirq.testing.EqualsTester(), [qba_cirq.json_resolver]
    for gate in FORMS:
        text = cirq.to_json(gate)
        tester.add_equality_group(
            gate,
            copy.deepcopy(gate),
            pickle.loads(pickle.dumps(gate)),
            cirq.read_json(json_text=text, resolvers=resolvers),
        )
        cirq.testing.assert_equivalent_repr(gate, global_vals={"qba_cirq": qba_cirq})


def test_compiles_to_a_gateset():
    circuit = cirq.Circuit(QFTNGate(6).on(*cirq.LineQubit.range(3)))
    compiled = cirq.optimize_for_target_gateset(circuit, gateset=cirq.CZTargetGateset())
    assert cirq.CZTargetGateset().validate(compiled)
    cirq.testing.assert_allclose_up_to_global_phase(
        compiled.unitary(), circuit.unitary(), atol=1e-7
    )


def test_diagram():
    gate = QFTNGate(3, 0.5, method="periodic").controlled(control_values=[1, 0]) ** -1
    info = cirq.circuit_diagram_info(gate)
    assert info.wire_symbols == ("@", "(0)", "QFTN(3)", "#2", *["anc"] * gate.num_ancillas)
    assert "QFTN(3)^-1" in str(cirq.Circuit(gate.on(*cirq.LineQid.for_gate(gate))))
    assert str(gate) == "CCQFTN(3)**-1"


def test_simulation_does_not_build_the_matrix():
    qubits = cirq.LineQubit.range(18)  # The matrix would take a terabyte.
    circuit = cirq.Circuit(QFTNGate(2**18).on(*qubits))
    state = cirq.Simulator(dtype=np.complex128).simulate(circuit).final_state_vector
    np.testing.assert_allclose(state, 2**-9, atol=1e-12)
