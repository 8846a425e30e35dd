"""Every command that takes a `.qba` file takes a `.qasm` one."""

import json
from pathlib import Path

import numpy as np
import pytest
from qiskit import qasm3
from qiskit.quantum_info import Statevector

SOURCE = """// Three qubits
OPENQASM 2.0;
include "qelib1.inc";
qreg q[3];
creg c[3];
ry(0.4) q; cu1(pi/2) q[1], q[0]; h q[1];
cx q[1], q[0]; cx q[2], q[1];
measure q -> c;
"""


def chances(text):
    """Of each value of the bits, by Qiskit."""
    circuit = qasm3.loads(text)
    qubit_of = {
        circuit.find_bit(step.clbits[0]).index: circuit.find_bit(step.qubits[0]).index
        for step in circuit.data
        if step.name == "measure"
    }
    state = Statevector(circuit.remove_final_measurements(inplace=False))
    return state.probabilities([qubit_of[bit] for bit in sorted(qubit_of)])


@pytest.fixture
def saved(cli):
    Path("a.qasm").write_text(SOURCE)


@pytest.mark.usefixtures("saved")
@pytest.mark.parametrize(
    "line",
    ["show", "opt", "compile", "estimate", "draw", "verify a.qasm", "run --basis 0 --shots 9"],
)
def test_a_command_reads_it_from_a_file_or_a_pipe(cli, line):
    from_file = cli(f"{line} a.qasm")
    assert (from_file.status, cli(f"{line} -", SOURCE).status) == (0, 0)
    assert from_file.out


@pytest.mark.usefixtures("saved")
@pytest.mark.parametrize("graph", ["", "--coupling line"])
def test_the_bits_keep_their_meaning(cli, graph):
    as_three = SOURCE.replace("2.0", "3").replace("qelib1", "stdgates").replace("cu1", "cp")
    assert np.allclose(chances(cli(f"compile a.qasm --to qasm3 {graph}").out), chances(as_three))


@pytest.mark.usefixtures("saved")
def test_a_decoder_takes_over_the_last_cx_gates(cli):
    kept, decoded = (cli(f"compile a.qasm --to qasm3 {more}").out for more in ("", "--decoder d"))
    assert decoded.count("cx ") < kept.count("cx ")
    assert json.loads(Path("d").read_text())


def test_a_file_of_plain_gates_is_still_compiled(cli):
    assert "cx" not in cli("compile -", "OPENQASM 2.0; qreg q[2];" + "cx q[0], q[1];" * 2).out


@pytest.mark.parametrize(
    "data",
    [
        SOURCE.replace("\n", "\r\n").encode("utf-16"),
        SOURCE.replace('"qelib1.inc"', "“qelib1.inc”").replace("h q", "h\u00a0q").encode(),
        f"\n```qasm\n{SOURCE}```\n".encode("utf-8-sig"),
    ],
    ids=["windows", "word processor", "fenced"],
)
def test_as_people_save_it(cli, data):
    Path("circuit.txt").write_bytes(data)
    assert cli("show circuit.txt") == cli("show -", SOURCE)


def test_a_refusal_names_the_file_the_instruction_and_the_line(cli):
    Path("b.QASM").write_text("qreg q[1];\nreset q;")
    outcome = cli("show b.QASM")
    assert outcome.status == 2
    assert "b.QASM: cannot lift reset (line 2)" in outcome.err
