"""`lift` undoes `lower`, from any SDK to any other."""

from collections import Counter
from itertools import product

import cirq
import numpy as np
import pennylane as qml
import pytest
from hypothesis import given, settings
from qiskit import QuantumCircuit

import qba_ir as qba
from oracles import random_state
from qba_ir.reference.outcomes import defer_measurements
from qba_ir.testing import strategies
from qba_qasm import BraketBackend

FORMATS = ["qiskit", "cirq", "pennylane", "qasm2", "qasm3"]
few = settings(max_examples=settings().max_examples // 3)


def through(program, *formats):
    for name in formats:
        program = qba.lift(qba.lower(program, name))
    return program


def on_every_input(program):
    return qba.Program(program.operations, program.num_qubits)


def chances(program):
    """Of each value of the raw bits, on one input."""
    unitary, holders = defer_measurements(program)
    found = Counter()
    for index, amplitude in enumerate(qba.simulate(unitary, random_state(program.size))):
        value = sum((index >> qubit & 1) << bit for bit, qubit in holders.items())
        found[value] += abs(amplitude) ** 2
    return [found[value] for value in range(1 << program.num_bits)]


@few
@given(strategies.programs(max_qubits=3, max_operations=6, postselect=False, arithmetic=False))
def test_every_pair_of_formats_keeps_the_operator(program):
    program = on_every_input(program)
    lifted = [through(program, name) for name in FORMATS]
    for first, second in product(lifted, FORMATS):
        assert np.allclose(qba.operator(through(first, second)), qba.operator(program), atol=1e-9)


@few
@given(strategies.measured_programs(max_qubits=3, max_operations=6))
def test_every_pair_of_formats_keeps_the_bits(program):
    program = on_every_input(program)
    lifted = [through(program, name) for name in FORMATS]
    for first, second in product(lifted, FORMATS):
        assert np.allclose(chances(through(first, second)), chances(program), atol=1e-9)


@pytest.mark.parametrize("name", FORMATS)
def test_idle_qubits_named_gates_and_bits_out_of_order(name):
    steps = [qba.Gate("h", [3]), qba.Measure([3], [2]), qba.Conditioned(2, qba.Gate("x", [1]))]
    program = qba.Program([*steps, qba.Measure([1], [0])], 5)
    assert through(program, name).num_qubits == 5
    assert np.allclose(chances(through(program, name)), chances(program))


@pytest.mark.parametrize("name", FORMATS[:3])
def test_structure_survives(name):
    program = qba.Program([qba.QFT([2, 0, 1]), qba.Toffoli(1, 2, 0), qba.QFT([0, 1], -1)], 3)
    assert through(program, name) == program


@pytest.mark.parametrize("name", [*FORMATS, BraketBackend()])
def test_a_compiled_qft_keeps_every_angle_exactly(name):
    gates = qba.compile(qba.Program([qba.QFT(range(24))], 24))
    before, after = (
        Counter(gate.turns for gate in program if gate.name == "p")
        for program in (gates, through(gates, name))
    )
    assert not before - after


def test_a_plugin_lifts_its_own_circuits():
    class Plugin:
        supports = lower = print

        def lift(self, circuit):
            return qba.Program([], len(circuit))

    assert qba.lift([0, 0], Plugin()).num_qubits == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((7,), "an object of type int"),
        ((QuantumCircuit(1), "cirq"), "expected a cirq.Circuit"),
        ((cirq.Circuit(),), "no qubits"),
        ((qml.QNode(qml.state, qml.device("default.qubit")),), "construct_tape"),
        (("circuit.qasm",), "name of a file"),
        (("", "reference"), "cannot lift circuits"),
    ],
)
def test_what_is_no_circuit_is_refused(arguments, message):
    with pytest.raises(qba.QbaError, match=message):
        qba.lift(*arguments)
