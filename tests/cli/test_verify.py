import math
import sys

import pytest


def test_progress_is_shown_only_on_a_terminal(cli, monkeypatch):
    quiet = cli("verify qft:2^30")
    assert (quiet.status, quiet.err) == (0, "")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    watched = cli("verify qft:2^30")
    assert watched.out == quiet.out
    assert "] comparing with the DFT" in watched.err
    assert "] compiling, " in watched.err


def test_the_global_phase_counts_unless_it_is_waived(cli, tmp_path):
    (tmp_path / "a.qba").write_text("qba 1\nqubits 1\nx q[0]\n")
    (tmp_path / "b.qba").write_text("qba 1\nqubits 1\nrx q[0] 1/2\n")
    assert cli("verify a.qba b.qba").status == 1
    assert cli("verify a.qba b.qba --up-to-phase").status == 0
    assert "--up-to-phase can only apply to a comparison" in cli("verify a.qba --up-to-phase").err


def textbook_qft(width):
    """In CX and rotations with angles in floats, as benchmark suites publish it."""
    lines = ["OPENQASM 2.0;", 'include "qelib1.inc";', f"qreg q[{width}];"]
    for a in reversed(range(width)):
        lines += [f"ry({math.pi / 2}) q[{a}];", f"rx({math.pi}) q[{a}];"]
        for b in range(a):
            angle, link = math.pi / 2 ** (a - b + 1), f"cx q[{a}],q[{b}];"
            lines += [f"rz({angle:.16e}) q[{a}];", link, f"rz({-angle:.16e}) q[{b}];", link]
            lines += [f"rz({angle:.16e}) q[{b}];"]
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("width", "dialect"),
    [(26, "qasm2"), *(pytest.param(50, d, marks=pytest.mark.slow) for d in ("qasm2", "qasm3"))],
)
def test_a_wide_qft_is_proved_equal_to_its_compiled_form(cli, tmp_path, width, dialect):
    (tmp_path / "before.qasm").write_text(textbook_qft(width))
    assert cli(f"compile before.qasm --to {dialect} -o after.qasm").status == 0
    assert cli("verify before.qasm after.qasm").out.startswith("equal: the two programs; proved")
    lines = (tmp_path / "after.qasm").read_text().splitlines()
    middle = len(lines) // 2
    for wrong in ([], [lines[middle], "rz(1e-9) q[3];"]):
        text = "\n".join([*lines[:middle], *wrong, *lines[middle + 1 :]])
        (tmp_path / "wrong.qasm").write_text(text)
        assert cli("verify before.qasm wrong.qasm").status == 1


def test_a_circuit_is_held_to_the_inputs_that_a_program_declares(cli):
    cli("compile qft:13 --method periodic --epsilon 1e-3 --to qasm3 -o gates.qasm")
    assert cli("verify gates.qasm qft:13 --tolerance 1e-3").status == 0
    assert cli("verify dft:13 gates.qasm --tolerance 1e-3").out.startswith("different")
