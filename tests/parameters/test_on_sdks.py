"""Parameters in each SDK's own terms, against that SDK's own matrix."""

import numpy as np
import pytest

import qba_ir as qba
from qba_ir import QFT, Gate, Parameter, PhasePoly, Program, QbaError, Register

t, theta = Parameter("t"), Parameter("θ[0]")
VALUES = {"t": -1.37, "θ[0]": 2.81}
k = Register(range(3), signed=True)
STRUCTURED = Program(
    [
        Gate("ry", [0], t + 0.1),
        QFT(range(3)),
        PhasePoly.term(t / 2, k, k) + PhasePoly.term(theta, 0, 1, 2) + PhasePoly.term(theta - t),
        Gate("rx", [1], 3 * theta - t),
        Gate("gphase", [], t / 3 + 0.2),
    ],
    3,
)
WANTED = qba.operator(STRUCTURED.bind(VALUES))
both_levels = pytest.mark.parametrize("program", [STRUCTURED, qba.compile(STRUCTURED)])


@both_levels
def test_qiskit(program):
    operator = pytest.importorskip("qiskit.quantum_info").Operator
    circuit = qba.lower(program, "qiskit")
    assert np.allclose(operator(circuit.assign_parameters(VALUES)).data, WANTED)
    assert circuit.compose(qba.lower(program, "qiskit")).num_parameters == 2


def test_appending_in_qiskit_takes_the_circuits_own_parameter():
    qiskit = pytest.importorskip("qiskit")
    from qba_qiskit import append_measured

    circuit, own = qiskit.QuantumCircuit(3), qiskit.circuit.Parameter("t")
    circuit.rx(own, 0)
    append_measured(circuit, STRUCTURED, range(3))
    assert own in circuit.parameters
    assert circuit.num_parameters == 2


@both_levels
def test_cirq(program):
    cirq = pytest.importorskip("cirq")
    circuit = qba.lower(program, "cirq")
    assert cirq.parameter_names(circuit) == VALUES.keys()
    matrix = cirq.resolve_parameters(circuit, VALUES).unitary(cirq.LineQubit.range(3)[::-1])
    assert np.allclose(matrix, WANTED)


@both_levels
@pytest.mark.parametrize("method", ["backprop", "parameter-shift"])
def test_pennylane_differentiates(program, method):
    qml = pytest.importorskip("pennylane")
    template = qba.lower(program, "pennylane")
    assert np.allclose(qml.matrix(template(**VALUES), wire_order=[2, 1, 0]), WANTED)

    @qml.qnode(qml.device("default.qubit"), diff_method=method)
    def circuit(values):
        template(*values)
        return qml.expval(qml.Z(1))

    def expectation(values):
        state = qba.operator(STRUCTURED.bind(dict(zip(VALUES, values, strict=True))))[:, 0]
        return abs(state) ** 2 @ [1, 1, -1, -1, 1, 1, -1, -1]

    at = np.array(list(VALUES.values()))
    slopes = [(expectation(at + step) - expectation(at - step)) / 2e-6 for step in 1e-6 * np.eye(2)]
    assert np.allclose(qml.grad(circuit)(qml.numpy.array(at)), slopes, atol=1e-5)
    assert min(map(abs, slopes)) > 0.1
    for values, named in [((1,), {}), ((1, 2, 3), {}), ((1, 2), {"t": 1})]:
        with pytest.raises(QbaError, match="parameters"):
            template(*values, **named)


def test_a_backend_that_knows_nothing_of_parameters_is_given_none():
    class Plugin:
        def supports(self, operation):
            return True

        def lower(self, program, *, measure=False):
            return program

    with pytest.raises(QbaError, match="Plugin needs a value for the parameters 't', 'θ"):
        qba.lower(STRUCTURED, Plugin())
    assert qba.lower(Program([], 1, parameters=[t]), Plugin()) == Program([], 1)


def test_openqasm_3_has_an_input_for_each():
    pytest.importorskip("qiskit_qasm3_import")
    from qiskit import qasm3, quantum_info

    circuit = qasm3.loads(qba.lower(STRUCTURED, "qasm3"))
    bound = circuit.assign_parameters({"t_": VALUES["t"], "θ_0_": VALUES["θ[0]"]})
    assert np.allclose(quantum_info.Operator(bound).data, WANTED)


def test_any_name_is_safe_in_openqasm():
    qasm3 = pytest.importorskip("qiskit_qasm3_import")
    names = ["t", "t_", "pi", "gate", "q", "k", "m", "x_1", "1", "a; x q[0];\n//", "a b", "a_b"]
    program = Program([Gate("rx", [0], Parameter(name)) for name in names], 1).measured()
    circuit = qasm3.parse(qba.lower(program, "qasm3"))
    assert circuit.count_ops()["rx"] == circuit.num_parameters == len(names) == len(circuit) - 1
    assert {"t_", "x_1", "a_b"} < {parameter.name for parameter in circuit.parameters}


def test_a_dynamic_template_samples_inside_a_qnode():
    qml = pytest.importorskip("pennylane")
    flip = [Gate("h", [1]), qba.Conditioned(0, Gate("p", [1], t)), Gate("h", [1])]
    program = Program([Gate("rx", [0], t), qba.Measure([0]), *flip, qba.Measure([1])], 2)
    template = qba.lower(program, "pennylane")
    circuit = qml.QNode(lambda x: template(x).measurements[0], qml.device("default.qubit"))
    for method in "one-shot", "deferred":
        assert qml.set_shots(circuit.update(mcm_method=method), 3)(0.5).tolist() == [[1, 1]] * 3
