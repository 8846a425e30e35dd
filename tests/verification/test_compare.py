from dataclasses import replace
from fractions import Fraction

import numpy as np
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
    paper, tuned = qba.dft(3000, "bluestein"), qba.dft(3000, "bluestein-tuned")
    verdict = compare(paper, tuned, success_probability=False)
    assert verdict
    assert not verdict.proved
    assert "only sampled: simulated a random input" in str(verdict)
    assert compare(paper, tuned).outcome == "different"


@pytest.mark.parametrize(("width", "factors"), [(11, 11), (13, 13), (16, 12), (40, 14)])
@pytest.mark.parametrize("hidden", [False, True])
def test_a_fault_on_one_input_of_thousands_is_found_at_its_full_size(width, factors, hidden):
    flips = [Gate("x", [qubit]) for qubit in range(0, factors, 3) if hidden]
    fault = qba.PhasePoly.term(Fraction(1, 2), *range(factors))
    verdict = compare(Program([], width), Program([*flips, fault, *flips], width), tolerance=0.05)
    assert (verdict.outcome, verdict.proved) == ("different", True)
    assert verdict.distance == pytest.approx(2)


@pytest.mark.parametrize(("tolerance", "equal"), [(0.05, False), (0.12, True)])
def test_a_rare_fault_is_not_lost_among_common_ones(tolerance, equal):
    """One input is off by 0.063 or 0.094, where half of all inputs are off by 0.031."""
    rare = qba.PhasePoly.term(Fraction(1, 100), *range(1, 13))
    table = qba.BlockEncodedDiag([0], 1, [1, 1])  # A Z, which keeps the symbolic check out.
    first = Program([qba.QFT(range(13)), Gate("p", [1], Fraction(1, 2))], 13)
    second = Program([qba.QFT(range(13)), Gate("p", [0], Fraction(1, 200)), rare, table], 13)
    assert compare(first, second, tolerance=tolerance).outcome == (
        "equal" if equal else "different"
    )


def test_a_verdict_says_whether_it_was_proved():
    small, large = verify(qba.qft(5)), verify(qba.qft(2**31 - 1))
    assert (small.proved, large.proved) == (True, False)
    assert "; proved: simulated all inputs" in str(small[0])
    assert "; only sampled: " in str(large[0])
    assert "; proved: symbolic" in str(large[1])


@pytest.mark.parametrize("method", ["bluestein", "bluestein-tuned"])
@pytest.mark.parametrize(("size", "budget"), [(31, 0.05), (33, 0.04), (100, 0.09)])
def test_renormalising_scales_the_tolerance(method, size, budget):
    exact = qba.dft(size, method)
    rough = qba.compile(exact, [f"approximate:budget={budget}"])
    assert next(each_verdict(rough))
    assert compare(exact, rough, success_probability=False)
    error = np.linalg.norm(qba.operator(rough) - qba.operator(exact), 2)
    assert next(each_verdict(replace(rough, error_bound=error / 5))).outcome == "different"


@pytest.mark.parametrize("width", [2, 40])
def test_a_small_difference_between_small_amplitudes_is_not_equal_once_renormalised(width):
    def rarely(turns):
        tilts = [Gate("ry", [width], Fraction(1, 2) - Fraction(1, 10**6)), Gate("cx", [0, width])]
        steps = [*tilts, Gate("ry", [width], turns), Gate("cx", [0, width]), Postselect([width])]
        return Program(steps, width, 1)

    first, second = rarely(0), rarely(Fraction(1, 10**6))
    assert compare(first, second, tolerance=1e-4)
    assert not compare(first, second, tolerance=1e-4, success_probability=False)


def test_a_phase_that_fits_better_than_the_average_one_is_not_called_a_difference():
    """The best phase leaves these 0.031 apart, and the average one 0.055."""
    fault = Program([qba.PhasePoly.term(Fraction(1, 100), 0, 1, 2)], 3)
    assert compare(Program([], 3), fault, tolerance=0.04, global_phase=False).outcome != "different"


def test_bad_arguments():
    with pytest.raises(qba.QbaError, match="cannot lift"):
        compare(qba.qft(2), 5)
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
