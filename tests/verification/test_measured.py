"""Verdicts on programs that measure, and on arithmetic."""

import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import qba_ir as qba
from qba_ir import Conditioned, Gate, Measure, Program, Readout
from qba_ir.ir import Add, Toffoli
from qba_ir.methods.measured import forms
from qba_ir.reference.backend import ReferenceBackend
from qba_ir.verification import compare, suite, verify
from qba_ir.verification.claims.amplitudes import sample_outcomes
from qba_ir.verification.suite import each_verdict

QUARTER = Fraction(1, 4)


def first_verdict(program):
    return next(each_verdict(program))


def measuring(*operations, width=1):
    return Program(operations, width).measured()


@pytest.mark.parametrize("turns", [Fraction(1, 100), Fraction(1, 7), Fraction(1, 2)])
def test_the_distance_is_the_total_variation_on_the_worst_input(turns):
    """Two measurements of one qubit, along axes θ apart, differ by sin(θ/2)."""
    plain, tilted = measuring(), measuring(Gate("ry", [0], turns))
    distance = np.sin(np.pi * float(turns))
    assert compare(plain, tilted, tolerance=distance * 1.01).distance == pytest.approx(distance)
    assert compare(plain, tilted, tolerance=distance * 0.99).outcome == "different"


def test_a_fault_on_one_input_of_many_counts_in_full():
    flip = Gate("h", [0]), qba.PhasePoly.term(Fraction(1, 2), *range(6)), Gate("h", [0])
    verdict = compare(measuring(width=6), measuring(*flip, width=6), tolerance=0.9)
    assert (verdict.outcome, verdict.proved) == ("different", True)


def test_an_entangled_input_counts():
    """A coin picks X or Z to measure. Always inverting the result shows fully only on a pair."""
    coin = [Gate("h", [1]), Measure([1]), Conditioned(1, Gate("h", [0])), Measure([0])]
    plain, inverted = (
        Program(coin, 1, 1, readouts=[Readout([(1, [0])], 2, True, offset)]) for offset in (0, 1)
    )
    # Unentangled, and with the coin forgotten, the most is √½. The coin does not show in k.
    assert compare(plain, inverted, tolerance=0.7).outcome == "different"
    assert compare(plain, inverted, tolerance=0.71)


def test_what_no_shot_shows_does_not_count():
    phases = Gate("p", [0], QUARTER), Gate("gphase", [], QUARTER)
    for width in (2, 40):
        plain = measuring(qba.QFT(range(width)), width=width)
        assert compare(plain, measuring(qba.QFT(range(width)), *phases, width=width)).proved
        assert compare(plain, qba.compile(plain, ["semiclassical"]))
        assert not compare(plain, measuring(*phases, qba.QFT(range(width)), width=width))
        assert compare(plain, qba.qft(2**width)).outcome == "different"


def test_unmeasured_qubits_do_not_count_at_any_width():
    body = [qba.QFT(range(40)), qba.QFT(range(20)), qba.QFT(range(20, 40), 3), Measure(range(20))]
    program = Program(body, 40)
    assert compare(program, qba.compile(program))


def test_rejected_shots_count_unless_relaxed():
    exact, heralded = qba.measured_qft(7, "dense"), qba.measured_qft(7, "heralded")
    assert compare(exact, heralded).outcome == "different"
    assert compare(exact, heralded, success_probability=False)
    assert compare(heralded, exact, success_probability=False)
    biased = replace(exact, heralds=[Readout.binary([0], 1)])
    assert compare(biased, exact, success_probability=False).outcome == "different"
    assert not compare(exact, biased, success_probability=False)


def test_a_declared_variation_is_proved_or_refuted():
    program = qba.measured_qft(23, "heralded", 0.05)
    verdict = first_verdict(program)
    assert (verdict.outcome, verdict.proved) == ("equal", True)
    waves = np.fft.fft(np.eye(23))
    seen = max(1 - qba.run(program, wave).probabilities[k] for k, wave in enumerate(waves))
    assert seen <= verdict.distance
    assert first_verdict(replace(program, error_bound=seen, error_budget=0)).outcome == "different"
    assert first_verdict(qba.measured_qft(23, "padded")).outcome == "undecided"


CLAIMS = [
    (23, "certain", False),
    (37, "heralded", True),
    (3 * 2**30, "auto", True),
    (2**31 - 1, "heralded", False),
    (2**31 - 1, "certain", True),
    ((101, 2**16 + 7), "heralded", True),
]


@pytest.mark.parametrize(("size", "method", "dynamic"), CLAIMS)
def test_a_measured_transform_passes_and_its_mutants_do_not(size, method, dynamic):
    gates = qba.compile(qba.measured_dft(size, method, 1e-2, dynamic))
    assert first_verdict(gates)
    turning = [i for i, op in enumerate(gates) if isinstance(op, Gate) and op.name in ("h", "rx")]
    lost = random.Random(0).choice(turning)
    *others, readout = gates.readouts
    shifted = replace(readout, offset=readout.offset + (1 << readout.shift))
    mutants = [
        gates.with_operations(op for index, op in enumerate(gates) if index != lost),
        replace(gates, readouts=[*others, shifted]),
    ]
    if dynamic:
        mutants.append(gates.with_operations(op for op in gates if not isinstance(op, Conditioned)))
    if gates.heralds and method == "heralded":
        mutants.append(replace(gates, heralds=()))
    for mutant in mutants:
        assert not first_verdict(mutant)
        assert not compare(gates, mutant)


def test_a_fault_in_the_construction_itself_shows_in_its_outcomes(monkeypatch):
    program = qba.measured_qft(2**40 + 15, "heralded")
    assert sample_outcomes(program, program.transform).upper < program.error_bound
    twiddle = forms._twiddle
    monkeypatch.setattr(forms, "_twiddle", lambda *arguments: twiddle(*arguments).inverse())
    assert not first_verdict(qba.measured_qft(2**40 + 15, "heralded"))


def test_every_backend_takes_shots_of_a_dynamic_program():
    verdicts = verify(qba.measured_qft(5, "heralded", 0.05, dynamic=True))
    assert verdicts
    assert [v.subject.split()[-1] for v in verdicts if "shots" in v.check] == [
        "reference",
        "cirq",
        "pennylane",
        "qiskit",
    ]


def test_a_backend_that_ignores_conditions_is_caught(monkeypatch):
    class Deaf(ReferenceBackend):
        def lower(self, program, *, measure=False):
            return program.with_operations(op for op in program if not isinstance(op, Conditioned))

    monkeypatch.setattr(suite, "get_simulator", lambda name: Deaf())
    verdict = verify(qba.measured_qft(23, "heralded", 0.05, dynamic=True))[2]
    assert verdict.outcome == "different"
    assert "shots" in verdict.detail


def erasing(count, skipped=None):
    """CZ gates, each through an AND that a measurement erases."""
    operations = []
    for bit in range(count):
        a, b = bit % 3, (bit + 1) % 3
        fix = [Gate("h", [b]), Conditioned(bit, Gate("cx", [a, b])), Gate("h", [b])]
        operations += [Toffoli(a, b, 3), Gate("p", [3], Fraction(1, 2)), Gate("h", [3])]
        operations += [Measure([3], [bit]), *fix * (bit != skipped)]
        operations.append(Conditioned(bit, Gate("x", [3])))
    return Program(operations, 3, 1, coherent=True)


@pytest.mark.parametrize("count", [3, 40])
def test_a_coherent_program_is_checked_on_every_branch(count):
    pairs = [qba.PhasePoly.term(Fraction(1, 2), bit % 3, (bit + 1) % 3) for bit in range(count)]
    unitary = Program(pairs, 3)
    assert compare(unitary, erasing(count)).proved
    assert compare(unitary, erasing(count))
    for skipped in range(3):
        assert compare(unitary, erasing(count, skipped)).outcome == "different"


def test_a_false_claim_to_be_coherent_is_a_difference():
    for width in (1, 40):
        assert not compare(Program([], width), Program([Measure([0])], width, coherent=True))
    biased = [Gate("ry", [1], Fraction(1, 7)), Measure([1]), Conditioned(1, Gate("x", [1]))]
    verdict = compare(Program([], 1), Program(biased, 1, 1, coherent=True))
    assert verdict.outcome == "undecided"
    assert "not a fair coin" in verdict.detail


@pytest.mark.parametrize("size", [5, 2**31 - 1])
def test_the_arithmetic_transform_is_held_to_its_claim(size):
    program = qba.qft(size, "arithmetic", epsilon=1e-3)
    verdict = first_verdict(program)
    assert (verdict.outcome, verdict.proved) == ("equal", size == 5)
    assert not first_verdict(program.with_operations(program.operations[:-1]))


def test_wide_arithmetic_is_run_on_integers_and_the_rest_is_named(monkeypatch):
    program = Program([Add(range(100), range(100, 200))], 200)
    on_integers, gates = verify(program)
    assert (on_integers.outcome, on_integers.proved) == ("equal", False)
    assert gates.outcome == "undecided"
    assert "not compiled" in gates.detail
    decomposed = Add.decomposed
    monkeypatch.setattr(Add, "decomposed", lambda *arguments: decomposed(*arguments)[:-1])
    assert first_verdict(program).outcome == "different"
