"""`QFTN` under JAX, program capture and Catalyst, where `pennylane-catalyst` is installed."""

from contextlib import contextmanager

import numpy as np
import pennylane as qml
import pytest

from native.uses.in_pennylane import GATE_SET, using_graph
from qba_pennylane import QFTN

jax = pytest.importorskip("jax")
pytest.importorskip("catalyst")


def decomposed(circuit):
    return qml.transforms.decompose(circuit, gate_set=tuple(GATE_SET))


def expanded(circuit):
    return qml.capture.expand_plxpr_transforms(decomposed(circuit))


#: How a circuit is run, and whether with program capture and graph-based decomposition.
MODES = {
    "jit": (jax.jit, False, False),
    "capture": (lambda circuit: circuit, True, False),
    "capture, decomposed": (expanded, True, False),
    "capture, by graph": (expanded, True, True),
    "qjit": (qml.qjit, False, False),
    "qjit, by graph": (qml.qjit, False, True),
    "qjit, captured": (lambda circuit: qml.qjit(decomposed(circuit)), True, False),
    "qjit, captured, by graph": (lambda circuit: qml.qjit(decomposed(circuit)), True, True),
}
FORMS = {
    "plain": lambda wire: QFTN(3, [wire, 1]),
    "adjoint": lambda wire: qml.adjoint(QFTN(3, [wire, 1])),
    "control": lambda wire: qml.ctrl(QFTN, 2)(size=3, wires=[0, 1]),
    "power": lambda wire: qml.pow(QFTN(3, [wire, 1]), 2),
    "shape": lambda wire: QFTN((2, 3), [2, wire, 1], axes=1),
    "work wires": lambda wire: QFTN(3, [wire, 1], range(2, 11), 1e-5, method="periodic"),
}


@contextmanager
def using_capture(enabled):
    if enabled:
        qml.capture.enable()
    try:
        yield
    finally:
        qml.capture.disable()


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("mode", MODES)
def test_the_state_is_that_of_a_plain_run(mode, form):
    def circuit(angle, wire):
        qml.RY(angle, 1)
        qml.Hadamard(2)
        # Under `jax.jit`, PennyLane's own operations cannot take a traced wire either.
        FORMS[form](0 if mode == "jit" else wire)
        return qml.state()

    expected = qml.QNode(circuit, qml.device("default.qubit", wires=11))(0.3, 0)
    run, capture, graph = MODES[mode]
    device = qml.device("lightning.qubit" if "qjit" in mode else "default.qubit", wires=11)
    with jax.experimental.enable_x64(), using_capture(capture), using_graph(graph):
        np.testing.assert_allclose(run(qml.QNode(circuit, device))(0.3, 0), expected, atol=1e-10)


def test_a_jax_integer_is_a_size():
    assert QFTN(jax.numpy.array(6), range(3)) == QFTN(6, range(3))
