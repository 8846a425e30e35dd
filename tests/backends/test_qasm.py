"""Other people's importers read our OpenQASM as the same operator, global phase included."""

import re
from fractions import Fraction

import numpy as np
import pytest
from cirq.contrib.qasm_import import circuit_from_qasm
from cirq.ops import NamedQubit
from qiskit import qasm2, qasm3
from qiskit.quantum_info import Operator
from scipy.linalg import expm

import qba_ir as qba
from qba_ir import Gate, Program
from qba_qasm import BraketBackend

versions = pytest.mark.parametrize("version", ["qasm2", "qasm3"])
PROGRAMS = {
    "empty": Program([], 2),
    "phase alone": Program([Gate("gphase", [], Fraction(2, 7))] * 2, 1),
    "every gate": Program(
        [
            *(Gate(name, [1], Fraction(-8, 9)) for name in ("rx", "p", "ry")),
            *(Gate(name, [0], Fraction(1, 10**11)) for name in ("rx", "p", "ry")),
            Gate("h", [2]),
            Gate("x", [0]),
            Gate("cx", [2, 0]),
            Gate("swap", [1, 2]),
            Gate("gphase", [], Fraction(1, 2)),
        ],
        4,
    ),
    "idle qubits": Program([Gate("h", [0]), Gate("cx", [0, 2])], 4),
    "structured": qba.dft(3, "bluestein"),
    "compiled": qba.compile(qba.qft(5)),
}


def load_in_qiskit(text, version):
    return qasm2.loads(text, strict=True) if version == "qasm2" else qasm3.loads(text)


@versions
@pytest.mark.parametrize("name", PROGRAMS)
def test_importers_get_the_same_operator(version, name):
    program = PROGRAMS[name]
    text = qba.lower(program, version)
    order = [NamedQubit(f"q_{index}") for index in reversed(range(program.num_qubits))]
    assert circuit_from_qasm(text).all_qubits() == set(order)
    for matrix in (
        Operator(load_in_qiskit(text, version)).data,
        circuit_from_qasm(text).unitary(qubit_order=order),
    ):
        kept = qba.Decoder.of(program).project(matrix[:, : program.size])
        assert np.abs(kept - qba.operator(program)).max() < 1e-12


@versions
@pytest.mark.parametrize("radians", [1 / 3, 1e-7, -2.5e-200, 5e-324])
def test_angles_keep_every_bit(version, radians):
    gate = Gate("p", [0], Fraction(radians) / Fraction(2 * np.pi))
    (read,) = load_in_qiskit(qba.lower(Program([gate], 1), version), version)
    assert read.params == [gate.radians]


@versions
@pytest.mark.parametrize("name", ["rx", "ry"])
@pytest.mark.parametrize("is_conditioned", [False, True])
def test_no_rotation_depends_on_how_a_reader_reduces_angles(version, name, is_conditioned):
    tiny = Fraction(1, 10**17)
    for turns in (Fraction(-1, 4), Fraction(-8, 9), 1, -tiny, -20 * tiny, 1 - tiny, tiny - 1):
        gate = Gate(name, [0], turns)
        steps = [qba.Measure([1], [0]), qba.Conditioned(0, gate)] if is_conditioned else [gate]
        text = qba.lower(Program(steps, 1, 1, coherent=is_conditioned), version)
        angles = [float(angle) for angle in re.findall(r"r[xy]\((.*)\)", text)]
        assert 0 <= min(angles) <= max(angles) < 2 * np.pi
        taken = re.sub(r"if \(.*?\) |.*measure.*", "", text)
        pauli = {"rx": [[0, 1], [1, 0]], "ry": [[0, -1j], [1j, 0]]}[name]
        expected = expm(-1j * np.pi * float(turns) * np.array(pauli))
        matrix = Operator(load_in_qiskit(taken, version)).data
        assert np.abs(matrix[:2, :2] - expected).max() < 1e-14


def test_braket_has_its_own_gates_and_one_register():
    text = qba.lower(qba.measured_qft(5, dynamic=True), BraketBackend())
    words = set(re.findall(r"^(?:if \(k\w+\[\d+\]==1\) )?([a-z]+)[ (]", text, re.MULTILINE))
    assert {"cnot", "phaseshift"} <= words <= {"cnot", "phaseshift", "h", "x", "rx", "ry"}
    assert text.count("\nbit[") == 1


@versions
def test_measurements_and_the_header(version):
    program = qba.dft(3, "bluestein")
    assert "measure" not in qba.lower(program, version)
    text = qba.lower(program, version, measure=True)
    assert "// postselect: keep a shot only if q[3] (lowest bit first) is below 1." in text
    assert "q[0], q[1], q[2] (lowest bit first) is below 3." in text
    circuit = load_in_qiskit(text, version)
    wired = [(step.qubits[0], step.clbits[0]) for step in circuit if step.name == "measure"]
    assert wired == list(zip(circuit.qubits, circuit.clbits, strict=True))
    assert len(circuit_from_qasm(text).all_measurement_key_names()) == 4


@versions
def test_text_cannot_be_run(version):
    with pytest.raises(qba.QbaError, match="writes circuits but cannot run them"):
        qba.run(qba.dft(2), [1, 0], version)
