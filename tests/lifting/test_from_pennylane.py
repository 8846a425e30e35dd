"""PennyLane's tapes mean what `qml.matrix` says, global phase included."""

import numpy as np
import pennylane as qml
import pytest
from pennylane.tape import QuantumScript
from scipy.stats import unitary_group

import qba_ir as qba

WIRES = [2, 0, 3, 1]
ANGLES = (0.3, -4.1, 7.7)
NAMES = """
    Hadamard PauliX PauliY PauliZ S T SX CNOT CY CZ CH SWAP ISWAP SISWAP ECR CSWAP Toffoli CCZ
    RX RY RZ PhaseShift Rot U1 U2 U3 CRX CRY CRZ CRot ControlledPhaseShift CPhaseShift01
    IsingXX IsingYY IsingZZ IsingXY PSWAP SingleExcitation DoubleExcitation
    DoubleExcitationPlus OrbitalRotation FermionicSWAP QubitCarry QubitSum
"""
GATES = [
    kind(*ANGLES[: kind.num_params], wires=WIRES[: kind.num_wires])
    for kind in (getattr(qml, name) for name in NAMES.split())
]
OTHERS = [
    qml.GlobalPhase(0.4),
    qml.ctrl(qml.GlobalPhase(0.4), [1, 2]),
    qml.MultiRZ(0.7, WIRES),
    qml.PauliRot(0.7, "XIYZ", WIRES),
    qml.PauliRot(0.7, "IY", [0, 1]),
    qml.PauliRot(0.7, "I", [0]),
    qml.MultiControlledX(WIRES, control_values=[1, 0, 1]),
    qml.ctrl(qml.RY(0.3, 1), [3, 0], control_values=[0, 1]),
    qml.QubitUnitary(unitary_group.rvs(8, random_state=1), WIRES[:3]),
    qml.ControlledQubitUnitary(unitary_group.rvs(4, random_state=1), WIRES[:3]),
    qml.DiagonalQubitUnitary(np.exp(1j * np.arange(8) ** 2), WIRES[:3]),
    qml.PCPhase(0.3, 3, WIRES[:3]),
    qml.pow(qml.Hadamard(0), 0.3),
    qml.pow(qml.SingleExcitation(0.3, [2, 1]), -3),
    qml.prod(qml.X(0), qml.RY(0.2, 0), qml.CNOT([2, 3])),
    qml.evolve(qml.X(0) @ qml.Z(1) + qml.Y(1) @ qml.Y(2), 0.4),
    qml.ctrl(qml.QFT([2, 0, 1]), 3),
    qml.AQFT(1, WIRES),
    qml.GroverOperator(WIRES),
    qml.Permute([0, 3, 1, 2], WIRES),
    qml.QuantumPhaseEstimation(qml.T(1), estimation_wires=[0, 2, 3]),
    qml.Adder(3, WIRES),
    qml.Barrier(WIRES),
]


def assert_lifts(operator):
    tape = QuantumScript([qml.Identity(3), operator])
    expected = qml.matrix(tape, wire_order=[3, 2, 1, 0])
    assert np.allclose(qba.operator(qba.lift(tape)), expected, atol=1e-10, rtol=0)


@pytest.mark.parametrize("operator", GATES + OTHERS, ids=lambda operator: operator.name)
def test_an_operator_and_its_adjoint(operator):
    assert_lifts(operator)
    if operator.has_matrix:
        assert_lifts(qml.adjoint(operator))


def test_the_qft_is_one_and_labels_are_numbered_as_they_appear():
    tape = QuantumScript([qml.adjoint(qml.QFT(["b", "a", 7]))], [qml.expval(qml.Z("idle"))])
    assert qba.lift(tape) == qba.Program([qba.QFT([2, 1, 0], -1)], 4)


def test_sampled_columns_come_first_and_conditions_are_kept():
    def circuit():
        qml.Hadamard(0), qml.Hadamard(1)
        first, second = qml.measure(0), qml.measure(1)
        qml.cond(first ^ second, qml.X, qml.Z)(2)
        return qml.sample(wires=[2, 3]), qml.sample(second)

    program = qba.lift(qml.tape.make_qscript(circuit)())
    counts = qba.run(program, [1] + [0] * 15, shots=200, seed=1).counts
    assert set(counts) == {0b0000, 0b0101, 0b1001, 0b1100}


@pytest.mark.parametrize(
    ("add", "name"),
    [
        (lambda: qml.measure(0, reset=True), "MidMeasure"),
        (lambda: qml.BitFlip(0.1, 0), "BitFlip"),
        (lambda: qml.RX(np.array([0.1, 0.2]), 0), "RX"),
        (lambda: qml.Projector([1], 0), "Projector"),
    ],
)
def test_a_refusal_names_the_operator_and_its_place(add, name):
    tape = qml.tape.make_qscript(lambda: (qml.Hadamard(0), add()))()
    with pytest.raises(qba.QbaError, match=rf"cannot lift {name}\w* \(operation 1\)"):
        qba.lift(tape)
