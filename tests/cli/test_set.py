"""`--set` gives a file's parameters their values."""

from pathlib import Path

import pytest

STEP = 'qba 2\nqubits 2\nparameters t, "a=θ"\nry q[0] t\nphase "a=θ"/2*q[0..1]^2\n'


@pytest.fixture(autouse=True)
def step_file(cli):
    Path("step.qba").write_text(STEP, encoding="utf-8")


def test_values_are_exact_and_may_be_partial(cli):
    assert (
        "parameters t\nry q[0] t\nphase 1/6*q[0..1]^2\n" in cli("show step.qba --set a=θ=1/3").out
    )
    bound = cli("show step.qba --set t=-0.3 --set a=θ=2e-1").out
    assert bound == "qba 1\nqubits 2\nsize 4\nry q[0] -3/10\nphase 1/10*q[0..1]^2\n"


def test_values_come_before_a_target_that_needs_them(cli):
    assert "the parameters 'a=θ', 't'" in cli("estimate step.qba --target toffoli").err
    assert cli("estimate step.qba --target toffoli --set t=0.5 --set a=θ=0.25").status == 0


def test_each_of_two_programs_takes_its_own(cli):
    Path("bound.qba").write_text(cli("show step.qba --set t=0.3 --set a=θ=1").out)
    assert cli("verify step.qba bound.qba --set t=0.3 --set a=θ=1").status == 0
    assert cli("verify step.qba bound.qba --set t=0.4 --set a=θ=1").status == 1


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--set u=1", "unknown parameter 'u'"),
        ("--set t=1 --set t=2", "'t' twice"),
        *(
            (f"--set {text}", "a name and a number")
            for text in ("t", "=1", "t=nan", "t=0,3", "t=1/0")
        ),
    ],
)
def test_bad_values_are_refused(cli, options, cause):
    outcome = cli(f"show step.qba {options}")
    assert outcome.status == 2
    assert cause in outcome.err
