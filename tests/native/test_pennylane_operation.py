import copy
import pickle

import numpy as np
import pennylane as qml
import pytest

from native.uses.in_pennylane import GATE_SET, drawn, using_graph
from oracles import fourier_matrix
from qba_ir import QbaError
from qba_pennylane import QFTN

pytestmark = pytest.mark.filterwarnings("error::pennylane.exceptions.PennyLaneDeprecationWarning")

PERIODIC = {"epsilon": 1e-2, "method": "periodic"}


@pytest.fixture(params=[False, True], ids=["legacy", "graph"])
def graph(request):
    with using_graph(request.param):
        yield request.param


def decomposed(operation):
    (tape,), _ = qml.transforms.decompose(qml.tape.QuantumScript([operation]), gate_set=GATE_SET)
    return tape


def count_cnots(operation):
    return sum(gate.name == "CNOT" for gate in decomposed(operation))


def test_a_power_of_two_is_pennylanes_own():
    expected = qml.matrix(qml.QFT(range(3)))
    np.testing.assert_allclose(qml.matrix(QFTN(8, range(3))), expected, atol=1e-12)


@pytest.mark.parametrize(
    "operation",
    [
        QFTN(1, [0]),
        QFTN(5, ["x", 1, 0]),
        QFTN(12, range(4)).adjoint(),
        QFTN(3, [0, 1], range(2, 8), **PERIODIC),
        QFTN(3, [0, 1]).controlled([2], [0]),
    ],
    ids=repr,
)
def test_pennylanes_own_checks(operation):
    qml.ops.functions.assert_valid(operation)


def test_work_wires():
    assert QFTN.num_work_wires(12) == 0
    assert QFTN.num_work_wires(1009, epsilon=1e-7) == 5
    operation = QFTN(1009, range(10), work_wires=range(10, 20), epsilon=1e-7)
    assert operation.work_wires.tolist() == list(range(10, 15))
    assert operation.wires.tolist() == list(range(15))


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: QFTN(1009, range(10), [10], 1e-7), "too few work wires.*needs 5.*got 1"),
        (lambda: QFTN(1009, range(10)), "too few work wires"),
        (lambda: QFTN(12, range(3)), r"acts on 4 wire\(s\), not 3"),
        (lambda: QFTN(3, [0, 1], [1]), r"work wires \[1\] are already"),
        (lambda: QFTN(3, [0, 1]).controlled([0]), r"control wires \[0\] are already"),
        (lambda: QFTN(3, [0, 1]).controlled([2], [1, 1]), "cannot take 2 value"),
    ],
)
def test_bad_wires(build, message):
    with pytest.raises(QbaError, match=message):
        build()


def test_ctrl_reaches_our_form(graph):
    operation = QFTN(37, range(6), range(6, 12))
    ours = count_cnots(operation.controlled(["a"]))
    assert ours < 2 * count_cnots(operation)
    for controlled in (
        qml.ctrl(operation, "a"),
        qml.ctrl(operation, "a", [0]),
        qml.ctrl(qml.adjoint(operation), "a"),
        qml.adjoint(qml.ctrl(operation, "a")),
    ):
        assert count_cnots(controlled) == ours


def test_several_controls(graph):
    operation = QFTN(3, [0, 1])
    ours, generic = operation.controlled([2, 3], [0, 1]), qml.ctrl(operation, [2, 3], [0, 1])
    expected = np.eye(16, dtype=complex)
    expected[4:8, 4:8] = qml.matrix(operation)
    for form in (ours, generic):
        actual = qml.matrix(decomposed(form), wire_order=[2, 3, 0, 1])
        np.testing.assert_allclose(actual, expected, atol=1e-10)
    assert (count_cnots(generic) == count_cnots(ours)) == graph


@pytest.mark.parametrize("exponent", [-2, -1, 1, 3])
def test_powers(graph, exponent):
    tape = decomposed(qml.pow(QFTN(3, [0, 1]), exponent))
    expected = np.linalg.matrix_power(fourier_matrix(3, 1), exponent)
    np.testing.assert_allclose(qml.matrix(tape, wire_order=[0, 1])[:3, :3], expected, atol=1e-12)


def test_each_form_is_queued_once():
    with qml.queuing.AnnotatedQueue() as queue:
        QFTN(3, [0, 1]).controlled([2])
        qml.adjoint(QFTN(3, [0, 1]), lazy=False)
        qml.pow(QFTN(3, [0, 1]), -1, lazy=False)
    plain = QFTN(3, [0, 1])
    assert queue.queue == [plain.controlled([2]), plain.adjoint(), plain.adjoint()]


@pytest.mark.parametrize(
    ("device", "method"),
    [
        ("default.qubit", "backprop"),
        ("default.qubit", "parameter-shift"),
        ("default.qubit", "adjoint"),
        ("lightning.qubit", "adjoint"),
        ("lightning.qubit", "parameter-shift"),
    ],
)
def test_gradients_flow_through(graph, device, method):
    @qml.qnode(qml.device(device, wires=4), diff_method=method)
    def circuit(angles):
        qml.RY(angles[0], 2)
        qml.RY(angles[1], 3)
        QFTN(5, [0, 1, 2])
        qml.ctrl(qml.adjoint(QFTN(5, [0, 1, 2])), 3)
        return qml.expval(qml.Z(2))

    def expected(angles):
        signal = np.array([np.cos(angles[0] / 2), np.sin(angles[0] / 2), 0, 0, 0])
        branches = abs(np.array([fourier_matrix(5, 1) @ signal, signal])) ** 2
        weights = np.array([np.cos(angles[1] / 2), np.sin(angles[1] / 2)]) ** 2
        return weights @ branches @ (-1.0) ** np.arange(5)

    angles = np.array([0.4, 1.1])
    slopes = [
        (expected(angles + step) - expected(angles - step)) / 2e-6 for step in np.eye(2) * 1e-6
    ]
    assert circuit(angles) == pytest.approx(expected(angles), abs=1e-10)
    np.testing.assert_allclose(qml.grad(circuit)(qml.numpy.array(angles)), slopes, atol=1e-8)


def test_work_wires_and_phase_on_lightning(graph):
    @qml.qnode(qml.device("lightning.qubit", wires=12))
    def circuit():
        qml.X(11)
        QFTN(37, range(6, 12), work_wires=range(6))
        return qml.state()

    assert np.linalg.norm(circuit()[:37] - fourier_matrix(37, 1)[1]) < 1e-10


def test_equality_hashing_copying_and_pickling():
    plain = QFTN(3, [0, 1])
    forms = [plain, QFTN(3, [1, 0]), QFTN(4, [0, 1]), QFTN(3, [0, 1], epsilon=0), plain.adjoint()]
    forms += [plain.controlled([2]), plain.controlled([2], [0])]
    for index, form in enumerate(forms):
        for twin in (copy.copy(form), copy.deepcopy(form), pickle.loads(pickle.dumps(form))):
            assert [twin == other for other in forms] == [i == index for i in range(len(forms))]
            assert hash(twin) == hash(form)


@pytest.mark.parametrize("direction", ["left", "right"])
@pytest.mark.parametrize("lone", [qml.Hadamard(0), QFTN(2, [0]), qml.X(2), qml.T(2)], ids=repr)
def test_only_a_phase_on_a_control_commutes_through(direction, lone):
    operation = QFTN(3, [0, 1]).controlled([2])
    before = [lone, operation][:: 1 if direction == "right" else -1]
    (after,), _ = qml.transforms.commute_controlled(qml.tape.QuantumScript(before), direction)
    assert after.operations == (before[::-1] if lone.name == "T" else before)


def test_a_wide_operation_is_not_applied_as_a_matrix():
    assert QFTN(2**10, range(10)).has_matrix
    operation = QFTN(2**11, range(11))
    assert not operation.has_matrix
    with pytest.raises(qml.exceptions.MatrixUndefinedError, match=r"qml\.matrix"):
        operation.matrix()


@pytest.mark.parametrize("values", [[0], [1], [1, 0]])
def test_controls_are_drawn_as_pennylane_draws_them(values):
    plain, controls = QFTN(3, [0, 1]).adjoint(), ["a", "b"][: len(values)]

    def drawings(operation):
        shapes = [(str(patch), patch.get_facecolor()) for patch in drawn(operation).patches]
        return qml.drawer.tape_text(qml.tape.QuantumScript([operation])), shapes

    text, shapes = drawings(plain.controlled(controls, values))
    assert (text.count("○"), text.count("●")) == (values.count(0), values.count(1))
    assert (text, shapes) == drawings(qml.ctrl(plain, controls, values))


def test_labels():
    operation = QFTN(3, [0, 1], range(2, 8), **PERIODIC)
    drawing = qml.drawer.tape_text(qml.tape.QuantumScript([operation, qml.adjoint(operation)]))
    assert "QFTN(3)─╭QFTN(3)†" in drawing
    text = "QFTN(3, wires=[0, 1]).controlled(['a'], [0]).adjoint()"
    assert repr(QFTN(3, [0, 1]).controlled(["a"], [0]).adjoint()) == text
