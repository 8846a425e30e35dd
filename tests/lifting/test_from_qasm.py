"""OpenQASM means what Qiskit's readers take it to, and hostile text is refused at once."""

import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.circuit.library import QFTGate
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator

import qba_ir as qba

TWO = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[5];\ncreg c[3];\n'
THREE = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[5] q;\nbit[3] c;\n'


def assert_as_qiskit_reads(text):
    if "OPENQASM 2" in text:
        circuit = qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    else:
        circuit = qasm3.loads(text)
    assert np.allclose(qba.operator(qba.lift(text)), Operator(circuit).data, atol=1e-10, rtol=0)


def test_every_gate_of_the_extended_header():
    for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS:
        if gate.name != "delay":
            angles = ", ".join(["7", "-0.4", "1.3", "2"][: gate.num_params])
            qubits = ", ".join(f"q[{i}]" for i in (3, 0, 4, 1, 2)[: gate.num_qubits])
            assert_as_qiskit_reads(f"{TWO}{gate.name}({angles}) {qubits};")


@pytest.mark.parametrize("writer", [qasm2, qasm3])
def test_what_qiskit_writes(writer):
    assert_as_qiskit_reads(writer.dumps(random_circuit(4, 12, seed=3)))


@pytest.mark.parametrize(
    "text",
    [
        TWO + "qreg r[1]; U(1, 2, 3) q; CX r[0], q; rz(-2^3 * sin(1/2) + ln(2)) r; barrier q;",
        TWO + "gate f(t) a,b { rx(t/2) a; cx a,b; } gate g(t) a,b { f(-t) b,a; } g(1) q[0],q[3];",
        TWO + "qreg input[1]; gate g(angle) in, ctrl { crx(angle) ctrl, in; } g(1) input, q[0];",
        THREE + "ctrl @ negctrl(2) @ inv @ rz(τ/3) q[4], q[0], q[2], q[1]; pow(0.5) @ y q[1];",
        THREE + "gate g(t) a { gphase(t); h a; } ctrl @ pow(3) @ g(0.3) q[1], q[-1]; gphase(1);",
        THREE + "let r = q[1:2] ++ q[{4, 0}]; h r[0:2:2]; cx q[0:1], q[3:4]; cphase(1) r[3], r[0];",
        'OPENQASM 3;\ninclude "stdgates.inc";\nh $0; cx $0, $2; x $1;',
    ],
)
@pytest.mark.filterwarnings("ignore::DeprecationWarning:qiskit")
def test_the_language(text):
    assert_as_qiskit_reads(text)


def test_constants_and_a_descending_range():
    text = THREE + "const int n = 2 ** 2; const float t = pi / n; p(t / 2**47) q[n:-3:0];"
    assert list(qba.lift(text)) == [qba.Gate("p", [q], Fraction(1, 2**50)) for q in (4, 1)]


def test_a_files_own_definition_comes_before_the_headers():
    text = TWO + "gate swap a, b { cx a, b; } swap q[0], q[1];"
    assert list(qba.lift(text)) == [qba.Gate("cx", [0, 1])]


def test_the_definition_of_a_qft_is_a_qft():
    circuit = QuantumCircuit(6)
    circuit.append(QFTGate(6), range(6))
    assert list(qba.lift(qasm3.dumps(circuit))) == [qba.QFT(range(6))]


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ("c == 2", {2}),
        ("c != 2", {0, 1, 3}),
        ("c == 6", set()),
        ("c[0]", {1, 3}),
        ("!c[1]", {0, 1}),
        ("c[0] != 0 && c[1] == false", {1}),
        ("c[0] && !c[1]", {1}),
        ("c[0] && c[0] == 0", set()),
    ],
)
def test_a_condition(condition, holds):
    text = f"""{THREE} h q[0:1]; c[0:1] = measure q[0:1];
        if ({condition}) x q[2]; else {{ x q[3]; }}
        bit[2] d = measure q[2:3];"""
    counts = qba.run(qba.lift(text), [1] + [0] * 31, shots=200, seed=1).counts
    assert set(counts) == {value + (8 if value in holds else 16) for value in range(4)}


DOUBLING = "gate g0 a { }" + "".join(f"gate g{i + 1} a {{ g{i} a; g{i} a; }}" for i in range(60))
CHAIN = "gate g0 a { x a; }" + "".join(f"gate g{i + 1} a {{ g{i} a; }}" for i in range(2000))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("reset q[0];", r"reset \(line 5\)"),
        ("delay[1ns] q[0];", r"delay \(line 5\)"),
        ("while (c == 0) { x q; }", r"while \(line 5\)"),
        ("for int i in [0:2] { x q; }", r"for \(line 5\)"),
        ("mystery q[0];", r"mystery \(line 5\): no gate"),
        ("gate g a { g a; }", r"g \(line 5\): no gate"),
        ("gate g a { x q; }", "a qubit that its definition does not take"),
        ('include "mine.inc";', "no file is read"),
        ("cx q[0];", r"cx \(line 5\): it takes 0 angle\(s\) and 2 qubit\(s\)"),
        ("cz q[0], q[0];", "a qubit is repeated"),
        ("x q[5];", "outside its register of 5"),
        ("x r;", "no qubit register is named r"),
        ("qubit q;", "declared twice"),
        ("cx q[0:1], q[2:4];", "differ in size"),
        ("c = measure q;", "need as many bits"),
        ("rx(1/2) q;", r"write 1\.0/2"),
        ("rx(1.0/0) q;", "no finite real value"),
        ("rx(9**9**9) q;", "no finite real value"),
        ("rx(1e999) q;", "finite real number"),
        pytest.param(f"pow(0x{'f' * 5000}) @ h q;", "no finite real value", id="long number"),
        ("rx(theta) q;", "theta has no value"),
        ("qubit[10**9] r;", "too many qubits"),
        ("pow(10**9) @ h q;", "too many gates"),
        ("ctrl(10**9) @ h q;", "more controls than qubits"),
        pytest.param(DOUBLING + "g60 q[0];", r"g60 \(line 5\): too many gates", id="doubling"),
        pytest.param(CHAIN + "g2000 q[0];", "nested too deeply", id="chain"),
        pytest.param(f"rx({'(' * 5000}1{')' * 5000}) q;", "nested too deeply", id="brackets"),
        ("x q[0]\nx q[1];", "line 6, column 1"),
    ],
)
def test_a_refusal_names_the_cause_and_the_line(line, message):
    with pytest.raises(qba.QbaError, match=message) as refusal:
        qba.lift(THREE + line)
    assert len(str(refusal.value)) < 500


def test_it_needs_no_sdk():
    code = f"""import sys, qba_ir
assert len(qba_ir.lift({THREE + "h q;"!r})) == 5
assert not {{"qiskit", "cirq", "pennylane"}} & set(sys.modules)"""
    subprocess.run([sys.executable, "-c", code], check=True)
