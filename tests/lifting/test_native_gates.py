"""Our own gates come back as `Fourier`, with what they ask of their qubits."""

import cirq
import numpy as np
import pennylane as qml
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector

import qba_cirq
import qba_ir as qba
import qba_pennylane
from oracles import random_state
from qba_qiskit import QFTNGate


def holding(gate):
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    return circuit


def test_each_sdks_gate_is_the_same_program():
    options = {"epsilon": 1e-3, "method": "periodic"}
    gate = QFTNGate(11, **options)
    width = gate.num_qubits + 1
    data, work = [4, 3, 2, 1], list(range(5, width))
    line = cirq.LineQubit.range(width)
    circuits = [
        holding(gate.inverse().control(1)),
        cirq.Circuit(
            (qba_cirq.QFTNGate(11, **options) ** -1)
            .on(*(line[i] for i in data + work))
            .controlled_by(line[0])
        ),
        qml.tape.QuantumScript(
            [qml.ctrl(qml.adjoint(qba_pennylane.QFTN(11, data, work, **options)), 0)]
        ),
    ]
    expected = qba.Program(
        [qba.Fourier([1, 2, 3, 4], 11, -1, [0], method="periodic")],
        width,
        error_bound=1e-3,
        error_budget=1e-3,
        inputs=[qba.Domain([1, 2, 3, 4], 11), qba.Domain(work, 1)],
    )
    assert [qba.lift(circuit) for circuit in circuits] == [expected] * 3


def test_nothing_is_declared_of_a_qubit_that_was_changed_and_errors_add():
    gate = QFTNGate(11, 1e-3, method="periodic")
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.h([0, 4])
    circuit.append(gate.power(2), circuit.qubits)
    program = qba.lift(circuit)
    assert program.inputs == (qba.Domain(range(5, gate.num_qubits), 1),)
    assert program.error_bound == 2e-3


@pytest.mark.parametrize(
    "gate",
    [
        QFTNGate((3, 5)),
        QFTNGate((3, 2, 5), axes=0).inverse(),
        QFTNGate(6).control(2, ctrl_state=1),
        QFTNGate(5, 1e-2, method="periodic"),
    ],
    ids=repr,
)
def test_compiled_it_is_the_gate_on_the_declared_inputs_with_no_more_qubits(gate):
    circuit = holding(gate)
    program = qba.lift(circuit)
    state = random_state(program.size)
    for domain in program.inputs:
        values = sum((np.arange(len(state)) >> q & 1) << i for i, q in enumerate(domain.qubits))
        state[values >= domain.bound] = 0
    state /= np.linalg.norm(state)
    gates = qba.compile(program)
    assert gates.is_compiled
    assert gates.num_qubits == circuit.num_qubits
    distance = np.linalg.norm(qba.simulate(gates, state) - Statevector(state).evolve(circuit).data)
    assert distance <= 2 * program.error_bound


@pytest.mark.parametrize("size", [8, 6])
def test_measured_it_needs_no_decoder(size):
    circuit = QuantumCircuit(3)
    circuit.ry(0.7, 0)
    circuit.append(QFTNGate(size), range(3))
    expected = Statevector(circuit).probabilities()
    circuit.measure_all()
    gates = qba.compile(qba.lift(circuit))
    assert gates.readouts == (qba.Readout.binary(range(3)),)
    assert np.allclose(qba.run(gates, np.eye(8)[0]).probabilities, expected)
