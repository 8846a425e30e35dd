import json
import sys
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path

import pytest

import qba_ir as qba
from oracles import fourier_matrix, spectral_error


def drop_last(program):
    """Lose an operation."""
    return program.with_operations(program.operations[:-1])


def test_version(cli):
    assert cli("--version").out == f"qba-ir {version('qba-ir')}\n"


def test_show_builds_what_the_library_builds(cli):
    out = cli("show qft:2^5-1 --method periodic --epsilon 1e-3 --max-ancillas 4").out
    assert qba.parse(out) == qba.qft(31, "periodic", epsilon=1e-3)
    assert cli("show -", stdin=out).out == out


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "required: COMMAND"),
        ("show dft:0", "at least 1"),
        ("show dft:-6", "at least 1"),
        ("show dft:6.5", "must be an integer"),
        ("show dft:9^9^9", "too large"),
        ("show fft:6", "give dft:N, qft:N or a .qba or .qasm file"),
        ("show no.qba", "cannot read no.qba"),
        ("show .", "cannot read ."),
        ("show dft:6 --method fast", "choose from"),
        ("show dft:6 --epsilon nan", "epsilon must be"),
        ("show dft:1009 --max-ancillas 0", "no unitary method fits"),
        ("show a.qba --method dense", "--method can only apply to dft:N or qft:N"),
        ("opt", "needs a PROGRAM"),
        ("opt dft:6 --passes tidy", "unknown pass 'tidy'"),
        ("compile dft:6 --measure", "needs --to qasm2 or qasm3"),
        ("compile dft:6 -o a.qasm", "say which OpenQASM"),
        ("compile qft:3^1500 -o big.qba", "estimate"),
        ("compare 0", "at least 1"),
        ("compare 6 --epsilon -1", "epsilon must be"),
        ("verify - -", "only once"),
        ("draw dft:6 -o a.pdf", "use .png, .svg or .txt"),
        ("draw qft:3^150 --compiled", "too many operations to draw"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(cli, tmp_path, line, message):
    outcome = cli(line)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
    assert not list(tmp_path.iterdir())


def test_opt_runs_the_passes_with_their_options(cli):
    passes = ["approximate:budget=0.1", "expand-qft"]
    out = cli(f"opt qft:256 --method radix2 --passes {','.join(passes)}").out
    assert qba.parse(out) == qba.compile(qba.qft(256, "radix2"), passes)


def test_opt_reports_each_pass_without_spoiling_its_output(cli):
    line = "opt dft:3 --method bluestein --passes drop-trivial,expand-qft"
    outcome = cli(f"{line} --print-after-each --costs-after-each --verify-after-each")
    assert (outcome.status, outcome.out) == (0, cli(line).out)
    assert f"# after expand-qft\n{outcome.out}" in outcome.err
    assert outcome.err.count(" CX, ") == 3
    assert outcome.err.count("equal: before and after") == 2


def test_opt_stops_at_a_pass_that_changes_the_meaning(cli, plug_in):
    plug_in("passes", qba.DEFAULT_PASSES, lossy=drop_last)
    outcome = cli("opt dft:3 --passes merge-phases,lossy --verify-after-each -o out.qba")
    assert outcome.status == 1
    assert "stopped after lossy" in outcome.err
    assert not Path("out.qba").exists()


def test_opt_lists_plugins_beside_our_passes(cli, plug_in):
    plug_in("passes", ["approximate"], lossy=drop_last, absent="absent_package:Pass")
    rows = [line.split(maxsplit=1) for line in cli("opt --list-passes").out.splitlines()[1:4]]
    assert "cannot load" in dict(rows)["absent"]
    assert dict(rows)["approximate"].startswith("budget=0.0")
    assert dict(rows)["lossy"] == "Lose an operation."


def test_compile_writes_gates_that_are_the_transform(cli):
    assert cli("compile dft:12 -o out.qba").err == ""
    gates = qba.parse(Path("out.qba").read_text())
    assert gates.is_compiled
    assert spectral_error(qba.operator(gates), fourier_matrix(12, -1)) < 1e-10


@pytest.mark.parametrize("level", [2, 3])
def test_compile_writes_openqasm(cli, level):
    out = cli(f"compile dft:3 --to qasm{level} --measure").out
    assert f"OPENQASM {level}" in out
    assert out == qba.lower(qba.compile(qba.dft(3)), f"qasm{level}", measure=True)


def test_compile_shows_progress_on_a_terminal(cli, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    outcome = cli("compile dft:4")
    assert "passes [" in outcome.err
    assert qba.parse(outcome.out).is_compiled


def test_estimate_says_when_it_did_not_count(cli):
    assert cli("estimate dft:12 --json").out == f"{json.dumps(asdict(qba.estimate(qba.dft(12))))}\n"
    assert "~" not in cli("estimate dft:12").out
    assert "~ marks an estimate" in cli("estimate qft:2^255-19").out


def test_compare_marks_the_default_and_explains_each_gap(cli):
    out = cli("compare 12").out
    marked = [line.split() for line in out.splitlines() if " * " in line]
    costs = qba.estimate(qba.qft(12))
    assert [row[:4] for row in marked] == [[costs.method, "*", "4", str(costs.cx)]]
    assert "radix2: N is not a power of two" in out
    padded = next(line for line in out.splitlines() if line.startswith("zero-padded "))
    error = spectral_error(fourier_matrix(16, 1)[:, :12], fourier_matrix(12, 1))
    assert float(padded.split()[-1]) == pytest.approx(error, abs=0.005)


def test_compare_at_a_size_that_nothing_can_build(cli):
    out = cli("compare 2^255-19 --max-ancillas 0").out
    assert "there is no default" in out
    assert "bluestein: skipped" in out
    assert "lower bound" in out


def test_verify_exits_with_1_for_a_missing_gate(cli):
    lines = cli("compile dft:4").out.splitlines(keepends=True)
    assert cli("verify dft:4 -", stdin="".join(lines)).status == 0
    lines.remove(next(line for line in lines if line.startswith("cx")))
    outcome = cli("verify dft:4 - --method radix2", stdin="".join(lines))
    assert outcome.status == 1
    assert outcome.out.startswith("different")


def test_verify_can_overrule_the_error_that_a_file_declares(cli):
    text = "qba 1\nqubits 2\nerror 0.09\nqft q[0..1]\np q[0] 1/100"
    assert cli("verify qft:4 -", stdin=text).status == 0
    assert cli("verify qft:4 - --tolerance 1e-9", stdin=text).status == 1
    assert cli("verify qft:4 --tolerance 1e-9").status == 2


def test_verify_one_program(cli, plug_in):
    plug_in("backends", ["reference"])
    outcome = cli("verify dft:3")
    assert outcome.status == 0
    assert outcome.out.startswith("equal")


def test_draw_chooses_the_format_by_name(cli):
    for name in ("a.txt", "a.svg", "a.PNG"):
        assert cli(f"draw dft:3 --method bluestein -o {name}").status == 0
    assert "3. Convolution" in Path("a.txt").read_text("utf-8")
    assert ">3. Convolution<" in Path("a.svg").read_text("utf-8")
    assert Path("a.PNG").read_bytes().startswith(b"\x89PNG")
    assert cli("draw dft:3 --compiled").out.count("⊕") == qba.estimate(qba.dft(3)).cx


def test_without_matplotlib_text_is_drawn_and_a_picture_names_the_extra(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert cli("draw dft:3").status == 0
    assert "[plot]" in cli("draw dft:3 -o a.png").err
    assert "[plot]" in cli("run dft:3 --basis 0 --plot a.png").err
