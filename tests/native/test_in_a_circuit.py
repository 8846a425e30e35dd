"""Each SDK's gate, on scattered qubits of a larger circuit, against numpy.

A runner takes qubits from the least significant and a state whose index has qubit 0 lowest.
"""

from functools import partial

import cirq
import numpy as np
import pennylane as qml
import pytest
import sympy
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector

import qba_cirq
import qba_ir as qba
import qba_qiskit
from oracles import random_state
from qba_pennylane import QFTN


def run_qiskit(arguments, inverse, controls, data, ancillas, state):
    gate = qba_qiskit.QFTNGate(**arguments)
    gate = gate.inverse() if inverse else gate
    if controls:
        gate = gate.control(len(controls), ctrl_state="".join(map(str, controls.values()))[::-1])
    circuit = QuantumCircuit(len(state).bit_length() - 1)
    circuit.append(gate, [*controls, *data, *ancillas])
    return Statevector(state).evolve(circuit).data


def run_cirq(arguments, inverse, controls, data, ancillas, state):
    qubits = cirq.LineQubit.range(len(state).bit_length() - 1)
    operation = qba_cirq.QFTNGate(**arguments).on(*(qubits[q] for q in data[::-1] + ancillas))
    operation = cirq.inverse(operation) if inverse else operation
    operation = operation.controlled_by(
        *(qubits[q] for q in controls), control_values=list(controls.values())
    )
    return cirq.Circuit(operation).final_state_vector(
        initial_state=state, qubit_order=qubits[::-1], dtype=np.complex128
    )


def run_pennylane(arguments, inverse, controls, data, ancillas, state):
    wires = list(range(len(state).bit_length() - 1))[::-1]

    @qml.qnode(qml.device("default.qubit", wires=wires))
    def circuit():
        qml.StatePrep(state, wires)
        operation = QFTN(wires=data[::-1], work_wires=ancillas, **arguments)
        operation = qml.adjoint(operation) if inverse else operation
        if controls:
            qml.ctrl(operation, list(controls), list(controls.values()))
        return qml.state()

    return circuit()


CASES = {
    "radix2": {"size": 8},
    "dense": {"size": 5},
    "mixed-radix": {"size": 12},
    "periodic": {"size": 5, "method": "periodic", "epsilon": 1e-7},
}


def check(run, arguments, inverse, values):
    program = qba.qft(**arguments)
    width = len(values) + program.num_qubits + 1
    idle, *places = np.random.default_rng(width).permutation(width).tolist()
    controls = {places.pop(): value for value in values}
    data, ancillas = places[: program.data_qubits], places[program.data_qubits :]

    def indices(qubits, count):
        return sum((np.arange(count) >> bit & 1) << qubit for bit, qubit in enumerate(qubits))

    # A row for each cell, and a column for each value of the controls and of the idle qubit.
    others = indices([*controls, idle], 2 << len(controls))
    shape, cells = np.atleast_1d(arguments["size"]), np.zeros(1, int)
    for length in shape.tolist():
        cells = (cells[:, None] << max(1, (length - 1).bit_length()) | np.arange(length)).ravel()
    support = indices(data, program.size)[cells, None] + others
    active = [all(x >> qubit & 1 == value for qubit, value in controls.items()) for x in others]
    state = np.zeros(2**width, complex)
    state[support] = random_state(support.size).reshape(support.shape)
    expected = state.copy()
    grids = np.moveaxis(state[support[:, active]], 1, 0).reshape(-1, *shape)
    axes = np.atleast_1d(arguments.get("axes", range(len(shape)))) % len(shape) + 1
    grids = (np.fft.fftn if inverse else np.fft.ifftn)(grids, axes=axes, norm="ortho")
    expected[support[:, active]] = grids.reshape(len(grids), -1).T
    actual = run(arguments, inverse, controls, data, ancillas, state)
    assert np.linalg.norm(actual - expected) <= arguments.get("epsilon", 1e-10)


@pytest.mark.parametrize("run", [run_qiskit, run_cirq, run_pennylane])
class TestEverySdk:
    @pytest.mark.parametrize("method", CASES)
    @pytest.mark.parametrize(("inverse", "values"), [(False, []), (True, []), (False, [1])])
    def test_every_method(self, run, method, inverse, values):
        assert qba.qft(**CASES[method]).transform.method == method
        check(run, CASES[method], inverse, values)

    @pytest.mark.parametrize(("inverse", "values"), [(True, [0]), (False, [1, 0]), (True, [0, 1])])
    def test_control_values(self, run, inverse, values):
        check(run, {"size": 3}, inverse, values)

    @pytest.mark.parametrize(
        ("arguments", "inverse", "values"),
        [
            ({"size": (6, 10)}, False, []),
            ({"size": (3, 3)}, True, [0]),
            ({"size": [3, 5], "axes": 0}, False, [1]),
            ({"size": (2, 5, 1, 3), "axes": (-1, 0)}, True, []),
            ({"size": (3, 3), "method": "periodic", "epsilon": 1e-2}, False, []),
        ],
    )
    def test_shapes(self, run, arguments, inverse, values):
        check(run, arguments, inverse, values)

    @pytest.mark.parametrize("size", [1, 2])
    def test_one_data_qubit(self, run, size):
        check(run, {"size": size}, False, [])
        check(run, {"size": size}, True, [1])

    @pytest.mark.slow
    @pytest.mark.parametrize("size", [6, 7, 11, 16, 20, 31, 37, 96, 251])
    def test_many_sizes(self, run, size):
        for inverse, values in [(False, []), (True, []), (False, [1])]:
            check(run, {"size": size}, inverse, values)


@pytest.mark.parametrize("kind", [np.uint8, np.array, qml.numpy.array, sympy.Integer])
@pytest.mark.parametrize(
    "make", [qba_qiskit.QFTNGate, qba_cirq.QFTNGate, partial(QFTN, wires=range(3))]
)
def test_any_sdks_integer_is_a_size(make, kind):
    assert repr(make(kind(6), max_ancillas=kind(0))) == repr(make(6, max_ancillas=0))
    assert repr(make([kind(2), kind(3)], axes=kind(1))) == repr(make((2, 3), axes=[-1]))
