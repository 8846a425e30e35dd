from dataclasses import replace
from fractions import Fraction

import pytest

import qba_ir as qba
from qba_ir import Gate, Postselect, Program
from qba_ir.verification import compare, verify
from qba_ir.verification.suite import each_verdict


def appended(program, *operations):
    return program.with_operations([*program, *operations])


def test_methods_with_different_ancillas_are_equal():
    verdict = compare(qba.dft(6, "dense"), qba.dft(6, "periodic", epsilon=1e-7))
    assert verdict.outcome == "equal"
    assert 1e-12 < verdict.distance < verdict.tolerance < 1e-7


def test_only_declared_inputs_count():
    on_three = qba.PhasePoly.term(Fraction(1, 2), 0, 1)
    assert compare(Program([on_three], 2, size=3), Program([], 2, size=3))
    verdict = compare(Program([on_three], 2), Program([], 2))
    assert verdict.outcome == "different"
    assert verdict.distance == pytest.approx(2)
    assert "on input |3>" in str(verdict)


def test_a_dirty_ancilla_is_a_difference():
    assert compare(Program([], 1), Program([Gate("cx", [1, 0])], 1, 1))
    assert compare(Program([], 1), Program([Gate("cx", [0, 1])], 1, 1)).outcome == "different"


def test_different_declarations_are_a_difference():
    verdict = compare(qba.qft(5), qba.qft(6))
    assert verdict.outcome == "different"
    assert "5 on 3 qubit(s) against 6 on 3 qubit(s)" in verdict.detail


@pytest.mark.parametrize("size", [8, 2**40])
def test_global_phase_counts_unless_relaxed(size):
    program = qba.qft(size)
    turned = appended(program, Gate("gphase", [], Fraction(1, 7)))
    assert compare(program, turned).outcome == "different"
    assert "up to global phase" in str(compare(program, turned, global_phase=False))
    assert compare(program, turned, global_phase=False)


def test_success_probability_counts_unless_relaxed():
    unitary, paper = qba.dft(6, "dense"), qba.dft(6, "bluestein")
    assert compare(unitary, paper).outcome == "different"
    assert compare(unitary, paper, success_probability=False)


def test_a_relaxed_success_probability_may_not_depend_on_the_input():
    filtered = Program([Postselect([0])], 1)
    assert not compare(Program([], 1), filtered, success_probability=False)


def test_a_declared_error_is_stated_and_believed_only_so_far():
    def off_by(turns, declared):
        return compare(Program([], 1), Program([Gate("p", [0], turns)], 1, error_bound=declared))

    believed = off_by(Fraction(1, 1000), 0.01)
    assert believed.outcome == "equal"
    assert "tolerance 0.01 (rounding + declared errors)" in str(believed)
    assert off_by(Fraction(1, 100), 0.01).outcome == "different"
    vacuous = off_by(Fraction(1, 2), 5)
    assert (vacuous.outcome, vacuous.tolerance) == ("undecided", 0.1)
    assert "too large to mean anything" in vacuous.detail


def test_a_given_tolerance_replaces_the_declared_one():
    rough = qba.dft(3, "periodic", epsilon=1e-3)
    assert compare(qba.dft(3), rough)
    assert compare(qba.dft(3), rough, tolerance=1e-9).outcome == "different"


def test_random_states_take_over_where_the_symbolic_check_cannot_decide():
    paper, tuned = qba.dft(1000, "bluestein"), qba.dft(1000, "bluestein-tuned")
    verdict = compare(paper, tuned, success_probability=False)
    assert verdict
    assert "random" in verdict.check
    assert compare(paper, tuned).outcome == "different"


def test_bad_arguments():
    with pytest.raises(qba.QbaError, match="expected a Program, not str"):
        compare(qba.qft(2), "qft:2")
    with pytest.raises(qba.QbaError, match="the tolerance must be a finite number"):
        compare(qba.qft(2), qba.qft(2), tolerance=float("nan"))
    with pytest.raises(qba.LimitError, match="too large for a symbolic check"):
        next(each_verdict(qba.qft(2**1024 - 1)))


def test_verify_covers_the_dft_the_gates_and_every_simulator():
    verdicts = list(verify(qba.dft(3, "bluestein")))
    assert all(verdicts)
    endings = [verdict.subject.split()[-1] for verdict in verdicts]
    assert endings == ["DFT", "gates", "reference", "cirq", "pennylane", "qiskit"]


def test_verify_catches_a_false_claim():
    liar = replace(qba.qft(5), transform=qba.Transform(-1, "dense"))
    assert next(each_verdict(liar)).outcome == "different"


def test_verify_names_what_it_could_not_check():
    gates = replace(qba.compile(qba.qft(2**40)), transform=qba.Transform(1, "my-own"))
    against_dft, against_gates = verdicts = verify(gates)
    assert not verdicts
    assert against_dft.outcome == "undecided"
    assert "cannot be rebuilt" in against_dft.detail
    assert against_gates
    assert "not run on any backend" in against_gates.detail
