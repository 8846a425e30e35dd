import json
from pathlib import Path

import numpy as np
import pytest

import qba_ir as qba
from oracles import fourier, random_state
from qba_ir.reference.backend import ReferenceBackend

PAPER = "run dft:6 --input 1,1,1,0,0,0 --method bluestein"
PAPER_AMPLITUDES = np.array([3, 1 - 3**0.5 * 1j, 0, 1, 0, 1 + 3**0.5 * 1j]) / 18**0.5


def amplitudes(fields):
    return np.array(fields["amplitudes"]) @ [1, 1j]


class WrongPhase(ReferenceBackend):
    def statevector(self, circuit, state):
        return 1j * super().statevector(circuit, state)


def test_the_table_shows_the_papers_example(cli):
    outcome = cli(PAPER)
    assert outcome.status == 0
    assert "1  0.235702-0.408248i     0.222222" in outcome.out
    assert "success probability 0.1879" in outcome.out
    assert float(outcome.out.split("distance from numpy.fft.fft")[1]) < 1e-12


def test_all_backends_give_the_papers_amplitudes(cli):
    results = json.loads(cli(f"{PAPER} --backend all --json").out)
    assert set(results) >= {"reference", "qiskit", "cirq", "pennylane"}
    for fields in results.values():
        np.testing.assert_allclose(amplitudes(fields), PAPER_AMPLITUDES, atol=1e-12)
        assert fields["success_probability"] == pytest.approx(0.1879, abs=1e-4)


def test_all_names_what_is_missing_and_runs_the_rest(cli, plug_in):
    plug_in("backends", ["reference", "qasm3"], twin=ReferenceBackend, absent="absent_sdk:Backend")
    outcome = cli(f"{PAPER} --backend all")
    assert outcome.status == 0
    assert "the 2 backends agree" in outcome.out
    assert "the absent backend cannot load" in outcome.err


def test_a_backend_that_loses_the_phase_is_a_difference(cli, plug_in):
    plug_in("backends", ["reference"], wrong=WrongPhase)
    outcome = cli(f"{PAPER} --backend all")
    assert outcome.status == 1
    assert "wrong differs from reference" in outcome.err


def test_a_false_claim_to_be_a_transform_is_a_difference(cli):
    outcome = cli("run - --basis 1", stdin=str(qba.dft(3)).replace("dft", "qft"))
    assert outcome.status == 1
    assert "more than the error bound allows" in outcome.err


def test_an_error_within_epsilon_is_no_difference(cli):
    outcome = cli("run qft:11 --method periodic --epsilon 0.05 --basis 3")
    assert outcome.status == 0
    assert "dirty ancilla" in outcome.out


@pytest.mark.parametrize(
    ("start", "state"),
    [("--input -1,2i,2", [-1 / 3, 2j / 3, 2 / 3]), ("--basis 2", [0, 0, 1])],
)
@pytest.mark.parametrize("flag", ["", "--no-compile"])
def test_the_input_reaches_the_program(cli, start, state, flag):
    fields = json.loads(cli(f"run qft:3 {start} {flag} --json").out)
    np.testing.assert_allclose(amplitudes(fields), fourier(state, 1), atol=1e-12)


def test_it_compiles_unless_told_not_to(cli, plug_in):
    seen = []

    class Spy(ReferenceBackend):
        def lower(self, program, *, measure=False):
            seen.append(program.is_compiled)
            return program

    plug_in("backends", [], spy=Spy)
    cli(f"{PAPER} --backend spy")
    cli(f"{PAPER} --backend spy --no-compile")
    assert (seen[0], seen[-1]) == (True, False)


def test_json_output_is_input_to_the_inverse(cli):
    state = random_state(5)
    np.save("x.npy", state)
    spectrum = cli("run dft:5 --input x.npy --json").out
    back = json.loads(cli("run qft:5 --input - --json", stdin=spectrum).out)
    np.testing.assert_allclose(amplitudes(back), state, atol=1e-10)


def test_a_file_takes_as_many_values_as_it_declares(cli):
    text = str(qba.qft(3).then(qba.Program([qba.Gate("x", [1])], 2)))
    fields = json.loads(cli("run - --input 1,1,1 --json", stdin=text).out)
    np.testing.assert_allclose(amplitudes(fields), [0, 0, 1, 0], atol=1e-12)


def test_a_long_table_keeps_the_peak_and_says_it_is_short(cli):
    np.save("x.npy", np.exp(2j * np.pi * 900 * np.arange(1024) / 1024))
    out = cli("run dft:1024 --input x.npy").out
    assert "900  1.000000+0.000000i" in out
    assert "32 likeliest of 1,024" in out


def test_shots_are_seeded_and_follow_the_distribution(cli):
    line = f"{PAPER} --shots 20000 --seed 3"
    fields = json.loads(cli(f"{line} --json").out)
    accepted = sum(fields["counts"].values())
    assert set(fields["counts"]) == {"0", "1", "3", "5"}
    assert fields["counts"]["0"] / accepted == pytest.approx(0.5, abs=0.04)
    assert fields["success_probability"] == accepted / 20000
    assert f"accepted {accepted:,} of 20,000 shots" in cli(line).out


def test_a_program_that_is_no_transform_is_plotted_beside_its_own_ideal(cli):
    outcome = cli("run - --basis 0 --shots 50 --plot h.svg", stdin="qba 1\nqubits 1\nx q[0]")
    assert "1     50     1.0000  1.0000" in outcome.out
    assert ">ideal<" in Path("h.svg").read_text()


def test_an_offline_device_reports_its_job(cli):
    outcome = cli("run dft:3 --input 1,1,1 --device fake_manila --shots 200 --seed 1 --json")
    assert "submitted job" in outcome.err
    assert json.loads(outcome.out)["counts"]["0"] > 150


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ("dft:3 --basis 0 --device fake_manila --shots 9 --plot no/h.png", "cannot write"),
        ("dft:3 --basis 0 --device fake_manila --shots 9 --plot h.gif", ".png or .svg"),
        ("dft:3 --basis 0 --device fake_manila", "needs --shots"),
        ("dft:3 --basis 0 --device fake_manila --shots 9 --backend all", "excludes"),
        ("dft:3 --basis 0 --device fake_manila --shots 9 --no-compile", "excludes"),
        ("dft:3 --basis 0 --shots 0", "shots must be at least 1"),
        ("dft:3 --basis 3", "from 0 to 2"),
        ("dft:3 --basis -1", "from 0 to 2"),
        ("dft:3 --input 1,2", "length 2"),
        ("dft:3 --input 0,0,0", "all zero"),
        ("dft:3 --input nan,1,0", "NaN"),
        ("dft:3", "--input --basis is required"),
        ("dft:3 --basis 0 --backend braket", "choose from"),
        ("dft:3 --basis 0 --backend qasm3", "cannot run"),
        ("dft:2^61-1 --basis 0", "too many qubits to simulate"),
        ("- --input -", "only once"),
    ],
)
def test_bad_input_is_refused_before_any_compiling_or_running(cli, monkeypatch, rest, message):
    for name in ("compiled", "run"):
        monkeypatch.setattr(f"qba_ir.cli.run.{name}", lambda *_, **__: pytest.fail("too late"))
    outcome = cli(f"run {rest}")
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_a_terminal_sees_the_shots_counted(cli, monkeypatch):
    counted = []
    monkeypatch.setattr("qba_ir.runtime.shots._BATCH", 100)
    monkeypatch.setattr("tqdm.tqdm.set_description_str", lambda _, step, **__: counted.append(step))
    command = "run dft:4 --basis 1 --shots 250 --backend cirq --no-compile"
    cli(command)
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    cli(command)
    assert {f"{taken} of 250 shots" for taken in (100, 200, 250)} <= set(counted)


def test_an_interpolated_run_shows_its_errors(cli):
    command = "run qft:5 --measured --method interpolated --input 1,1,1,1,1 --shots 999 --seed 1"
    assert "k  probability      raw   error   ideal" in cli(command).out
    fields = json.loads(cli(f"{command} --json").out)
    assert abs(fields["raw_probabilities"][0] - 1) < 4 * fields["standard_errors"][0] < 0.15
    assert fields["shots"] == 999
