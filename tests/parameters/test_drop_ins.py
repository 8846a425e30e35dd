"""The drop-ins compile through parameters, and keep their identity and their gradients."""

from itertools import combinations

import numpy as np
import pytest


@pytest.mark.parametrize("method", ["backprop", "parameter-shift", "adjoint"])
def test_pennylane_compiles_through_trainable_angles(method):
    qml = pytest.importorskip("pennylane")
    from qba_pennylane import optimize

    @qml.qnode(qml.device("default.qubit"), diff_method=method)
    def circuit(x):
        for wire in range(5):
            qml.RY(x[0] + wire, wire)
        for pair in combinations(range(5), 2):
            qml.IsingZZ(x[1] * x[2] + sum(pair), pair)
        qml.CRZ(x[2], [0, 1]), qml.adjoint(qml.RX(x[3], 0)), qml.Rot(x[0], x[4], 0.2, 1)
        return qml.expval(qml.Y(0) @ qml.X(1))

    x, better = qml.numpy.array([0.3, 7.9, -1.1, 0.5, 0.8]), optimize(circuit)
    slopes = [(circuit(x + step) - circuit(x - step)) / 2e-6 for step in 1e-6 * np.eye(5)]
    assert min(map(abs, slopes)) > 1e-4
    assert np.allclose(qml.grad(better)(x), slopes, atol=1e-7)
    old, new = (qml.workflow.construct_tape(f, level="user")(x) for f in (circuit, better))
    assert np.allclose(qml.matrix(new, range(5)), qml.matrix(old, range(5)))
    assert sum(len(step.wires) == 2 for step in new.operations) < 20
    assert "IsingZZ" not in {step.name for step in new.operations}
