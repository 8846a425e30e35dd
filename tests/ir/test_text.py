from pathlib import Path

import numpy as np
import pytest

import qba_ir as qba
from qba_ir.ir.gate import GATE_SHAPES

FIXTURES = Path(__file__).parent / "fixtures"
HEADER = "qba 1\nqubits 3\n"


def test_a_stored_version_1_file_opens_and_means_the_same():
    """Never edit these two files: they stand for what users have saved."""
    program = qba.parse((FIXTURES / "version-1.qba").read_text())
    stored = np.loadtxt(FIXTURES / "version-1.operator.txt", dtype=complex)
    np.testing.assert_allclose(qba.operator(program), stored, atol=1e-13)
    assert len({type(operation) for operation in program}) == 7
    assert {op.name for op in program if isinstance(op, qba.Gate)} == set(GATE_SHAPES)
    assert (program.size, program.error_bound, program.error_budget) == (5, 1e-3, 1e-9)
    assert program.transform == qba.Transform(-1, "fixture")


def test_stored_version_2_files_open_and_mean_the_same():
    """Never edit these either."""
    program = qba.parse((FIXTURES / "version-2.qba").read_text())
    stored = np.loadtxt(FIXTURES / "version-2.operator.txt", dtype=complex)
    np.testing.assert_allclose(qba.operator(program.bind(t=0.3))[:, :10], stored, atol=1e-13)
    assert (program.target, program.max_ancillas, program.transform.epsilon) == ("rzz", 9, 1e-3)
    swept = qba.parse((FIXTURES / "version-2-swept.qba").read_text())
    x = np.arange(5) / np.sqrt(30)
    ideal = np.abs(np.fft.ifft(x, norm="ortho")) ** 2
    np.testing.assert_allclose(qba.run(swept, x).probabilities, ideal, atol=1e-12)
    assert qba.Decoder.from_json((FIXTURES / "decoder-3.json").read_text()) == qba.Decoder.of(swept)


def test_the_papers_circuit_reads_as_its_steps():
    lines = [line[:40] for line in str(qba.dft(6, "bluestein")).splitlines()]
    assert lines[5:7] == ["phase -1/12*q[0..3]^2", "qft q[0..3]"]
    assert lines[7].startswith("blockdiag q[0..3] ancilla q[4] alpha 5.6")
    assert lines[8:] == [
        "postselect q[4] < 1",
        "qft q[0..3] inverse",
        "phase -1/12*q[0..3]^2",
        "postselect q[0..3] < 6",
    ]


@pytest.mark.parametrize("bits", [61, 2048, 16_000])
def test_wide_transforms_stay_a_few_lines_and_round_trip(bits):
    program = qba.qft(3 ** int(bits * 0.63))
    assert len(str(program).splitlines()) < 50
    assert qba.parse(str(program)) == program


@pytest.mark.parametrize("method", ["bluestein-tuned", "periodic", "mixed-radix"])
def test_compiled_programs_round_trip(method):
    gates = qba.compile(qba.dft(6, method))
    assert qba.parse(str(gates)) == gates


@pytest.mark.parametrize(
    ("relaxed", "usual"),
    [
        ("\t CX  Q[ 0 ] , q[1]  # comment", "cx q[0] q[1]"),
        ("budget 1e-3\nerror 1e-2", "error 0.01\nbudget 0.001"),
        ("p q[0] 0.125", "p q[0] 1/8"),
        ("p q[0] 125e-3", "p q[0] 1 / 2^3"),
        ("p q[0] +0x9/8", "p q[0] 1/8"),
        ("qft q[2,1,0] multiplier 7", "qft q[2..0] inverse"),
        ("phase 1/4 q[0] q[1..2] + -1/3", "phase 1/4*q[0]*q[1..2] - 1/3"),
        (
            "blockdiag q[0] ancilla q[1] values 2, 1i",
            "blockdiag q[0] ancilla q[1] alpha 2 values 2 1j",
        ),
    ],
)
def test_hand_written_spellings(relaxed, usual):
    assert qba.parse("\ufeff\r\n" + HEADER + relaxed + "\r\n") == qba.parse(HEADER + usual)


@pytest.mark.parametrize(
    ("text", "line", "column", "cause"),
    [
        ("", 1, 1, "starts with 'qba 1'"),
        ("qba 3", 1, 5, "versions up to 2"),
        ("qba 1\nh q[0]", 2, 1, "declare 'qubits n'"),
        ("qba 1\nqubits 1000000000", 2, 1, "too many qubits"),
        (HEADER + "size 2^999999999", 3, 1, "too many bits"),
        (HEADER + "qubits 3", 3, 1, "declared twice"),
        (HEADER + "h q[0]\nsize 3", 4, 1, "before the first operation"),
        (HEADER + "  qfft q[0]", 3, 3, "did you mean 'qft'"),
        (HEADER + "cx q[0] q[3]", 3, 11, "qubit 3 is outside"),
        (HEADER + "cx q[0] q[0]", 3, 1, "qubit 0 is repeated"),
        (HEADER + "h q[0..1]", 3, 3, "a single qubit"),
        (HEADER + "h q[0] q[1]", 3, 8, "expected the end of the line"),
        (HEADER + "p q[0] 1/0", 3, 10, "division by zero"),
        (HEADER + "p q[0] pi/4", 3, 8, "an angle in turns"),
        (HEADER + "qft s[0..2]", 3, 5, "only a phase"),
        (HEADER + "phase 1/3*q[0..2]^1000000", 3, 1, "too many factors"),
    ],
)
def test_errors_give_the_line_the_column_and_the_cause(text, line, column, cause):
    with pytest.raises(qba.ParseError, match=cause) as caught:
        qba.parse(text)
    assert (caught.value.line, caught.value.column) == (line, column)
