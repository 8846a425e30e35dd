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


def test_qiskit_compiles_through_any_expression():
    qiskit = pytest.importorskip("qiskit")
    from qiskit.quantum_info import Operator

    from qba_qiskit import transpile

    x, circuit = qiskit.circuit.ParameterVector("x", 11), qiskit.QuantumCircuit(5)
    for wire in range(5):
        circuit.ry(x[wire], wire)
        circuit.rz(x[wire + 5] / 2 + 1, wire)
    for a, b in combinations(range(5), 2):
        circuit.rzz((np.pi - x[a]) * x[b] if a % 2 else 2 * x[10], a, b)
    options = {"basis_gates": ["rz", "sx", "x", "cx"], "seed_transpiler": 0}
    ours = transpile(circuit, **options)
    assert list(ours.parameters) == list(x)
    assert ours.count_ops()["cx"] < 20
    assert not getattr(ours.global_phase, "parameters", ())
    values = np.random.default_rng(0).uniform(-9, 9, 11)
    found = Operator.from_circuit(ours.assign_parameters(values))
    assert np.allclose(found.data, Operator(circuit.assign_parameters(values)).data)


def test_cirq_compiles_through_symbols():
    cirq = pytest.importorskip("cirq")
    import sympy

    from qba_cirq import optimize

    x, qubits = sympy.Symbol("x"), cirq.LineQubit.range(5)
    circuit = cirq.Circuit(cirq.ZZ(*pair) ** (x / 3) for pair in combinations(qubits, 2))
    circuit.append(cirq.rx(x**2)(qubits[0]))
    ours = optimize(circuit)
    assert sum(step.gate == cirq.CX for step in ours.all_operations()) in range(1, 20)
    assert cirq.parameter_symbols(ours) == cirq.parameter_symbols(circuit)
    found, wanted = (cirq.resolve_parameters(c, {x: 7.3}).unitary() for c in (ours, circuit))
    assert np.allclose(found, wanted)
