"""Comparing what is not a `Program`: SDK circuits, and the many ways to spell a gate."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import QFTGate

import qba_ir as qba
from qba_ir.testing import assert_equivalent, strategies
from qba_ir.verification import compare, verify
from qba_ir.verification.criterion import Criterion
from qba_ir.verification.symbolic.difference import compare_symbolically
from qba_passes.recover_hadamards import RecoverHadamards


def textbook_qft(width):
    circuit = QuantumCircuit(width)
    circuit.append(QFTGate(width), range(width))
    return circuit


def test_a_circuit_is_held_to_the_declarations_of_a_program():
    program = qba.qft(6, "mixed-radix")
    circuit = qba.lower(qba.compile(program), "qiskit")
    assert_equivalent(program, circuit)
    assert compare(circuit, qba.dft(6)).outcome == "different"
    with pytest.raises(AssertionError, match=r"different(.|\n)*# second\nqba"):
        assert_equivalent(qba.dft(6), circuit)


def test_a_circuit_is_verified():
    assert verify(textbook_qft(30)).proved


@pytest.mark.parametrize(
    "basis", [pytest.param(["rz", "sx", "cz"], marks=pytest.mark.slow), ["rz", "ry", "rx", "cx"]]
)
def test_another_spelling_of_the_one_qubit_gates_is_proved_equal(basis):
    circuit = transpile(textbook_qft(36), basis_gates=basis, optimization_level=0)
    gates = RecoverHadamards()(qba.lift(circuit))
    verdict = compare(circuit, gates)
    assert verdict
    assert verdict.proved
    circuit.rx(1e-9, 17)
    assert not compare(circuit, gates)


@given(strategies.programs("gates", max_qubits=2, postselect=False), st.data())
def test_bounds_are_sound_with_runs_multiplied_out(program, data):
    other = RecoverHadamards()(program)
    extra = data.draw(st.lists(strategies.gates(program.num_qubits), max_size=1))
    other = other.with_operations([*other, *extra])
    found = compare_symbolically(program, other, Criterion.given(0), fuse=True)
    distance = np.linalg.norm(qba.operator(program) - qba.operator(other), 2)
    assert found.lower - 1e-12 <= distance <= found.upper + 1e-12
