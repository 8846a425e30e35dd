"""The logic that the three native gates share, on the reference simulator."""

import subprocess
import sys

import numpy as np
import pytest

import qba_ir as qba
from oracles import fourier_matrix, spectral_error
from qba_ir.adapter import native_circuits
from qba_ir.adapter.native import GateSpec

SPECS = [
    GateSpec(1),
    GateSpec(2),
    GateSpec(32, 0.2),
    GateSpec(3),
    GateSpec(5),
    GateSpec(12, method="mixed-radix"),
    GateSpec(20, method="mixed-radix"),
    GateSpec(40, 0.1),
    GateSpec(3, 1e-2, "periodic"),
    GateSpec(6, 1e-3, "periodic"),
]


def matrix(spec):
    return qba.simulate(qba.Program(spec.gates(), spec.num_qubits), np.eye(2**spec.num_qubits))


def count_cx(gates):
    return sum(gate.name == "cx" for gate in gates)


@pytest.mark.parametrize("spec", SPECS, ids=lambda spec: ",".join(spec.arguments()))
class TestEveryMethod:
    def test_gate_and_inverse_meet_epsilon(self, spec):
        for form, sign in [(spec, 1), (spec.inverse(), -1)]:
            columns = matrix(form)[:, : spec.size]
            assert spectral_error(columns, fourier_matrix(spec.size, sign)) <= spec.epsilon

    def test_the_matrix_is_that_of_the_gates(self, spec):
        for form in (spec, spec.inverse().controlled([0])):
            np.testing.assert_allclose(form.matrix(), matrix(form), atol=1e-12)

    def test_inverse_undoes_the_gate_on_every_input(self, spec):
        product = matrix(spec.inverse()) @ matrix(spec)
        np.testing.assert_allclose(product, np.eye(len(product)), atol=1e-12)

    @pytest.mark.parametrize("value", [0, 1])
    def test_control_is_exact_on_every_input(self, spec, value):
        plain, on = matrix(spec), np.diag([1 - value, value])
        expected = np.kron(plain, on) + np.kron(np.eye(len(plain)), np.eye(2) - on)
        np.testing.assert_allclose(matrix(spec.controlled([value])), expected, atol=1e-12)


@pytest.mark.parametrize("size", [5, 8, 12, 20, 24, 37, 1009])
def test_costs_no_more_than_the_compiled_program(size):
    assert count_cx(GateSpec(size).gates()) <= count_cx(qba.compile(qba.qft(size)))


def test_a_control_costs_less_than_twice_the_gate():
    spec = GateSpec(251, 1e-7)
    assert count_cx(spec.controlled([1]).gates()) < 2 * count_cx(spec.gates())


def test_nothing_is_compiled_before_it_is_needed(monkeypatch):
    monkeypatch.delattr(native_circuits, "compile")
    spec = GateSpec(2**521 - 1).inverse().controlled([1, 0])
    assert spec.num_qubits == 2 + 521 + qba.qft(2**521 - 1).ancillas
    assert spec.label == "QFTN(521-bit)"


def test_too_many_gates_are_refused():
    with pytest.raises(qba.LimitError, match="estimate"):
        GateSpec(3**2500).gates()


@pytest.mark.parametrize(
    ("spec", "label", "arguments"),
    [
        (GateSpec(np.array([6, 10]), axes=(1, 0)), "QFTN(6x10)", ["(6, 10)"]),
        (GateSpec((6, 10), axes=-1), "QFTN(6x10, axes 1)", ["(6, 10)", "axes=(1,)"]),
        (GateSpec([6]), "QFTN(6)", ["(6,)"]),
        (GateSpec([2] * 7), "QFTN(7 axes)", ["(2, 2, 2, 2, 2, 2, 2)"]),
    ],
)
def test_a_shape_is_shown(spec, label, arguments):
    assert (spec.label, spec.arguments()) == (label, arguments)


def test_numpy_numbers_make_an_equal_spec():
    spec = GateSpec(np.int64(12), np.float64(1e-3), max_ancillas=np.int8(0))
    assert spec.arguments() == ["12", "epsilon=0.001", "max_ancillas=0"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"size": 0}, "at least 1"),
        ({"size": 6.0}, "must be an integer"),
        ({"size": [6, 2.5]}, "must be an integer"),
        ({"size": ()}, "shape"),
        ({"size": (6, 10), "axes": 2}, "no axis 2"),
        ({"size": (6, 10), "axes": (1, -1)}, "each once"),
        ({"size": 6, "epsilon": -1}, "epsilon"),
        ({"size": 6, "method": "bluestein"}, "unitary method"),
        ({"size": 6, "method": "radix2"}, "power of two"),
        ({"size": 1009, "max_ancillas": 0}, "max_ancillas"),
        ({"size": 6, "controls": (2,)}, "0 or 1"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(qba.QbaError, match=message):
        GateSpec(**arguments)


@pytest.mark.parametrize("sdk", ["qiskit", "cirq", "pennylane"])
def test_a_missing_sdk_says_what_to_install(sdk):
    script = f"import sys; sys.modules['{sdk}'] = None; import qba_{sdk}"
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.stderr.endswith(f'pip install "qba-ir[{sdk}]"\n')
