"""Programs that hold `Fourier` operations, against what the compiler makes of them."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qba_ir as qba
from qba_ir import Fourier, PhasePoly, Program, Register
from qba_ir.methods import opening, rules
from qba_ir.pipeline.compiler import opened
from qba_ir.testing import strategies
from qba_ir.verification import compare, verify
from qba_ir.verification.claims.openings import through_openings
from qba_ir.verification.comparison import examine
from qba_ir.verification.criterion import Criterion
from qba_ir.verification.suite import each_verdict

WIDE = 2**25 - 39


def algorithm(name, size, constant=3):
    there, back = qba.qft(size, defer=True), qba.dft(size, defer=True)
    k = Register(range(there.data_qubits))

    def phase(turns, *factors):
        return Program([PhasePoly.term(turns, *factors)], there.data_qubits, size=size)

    shift, chirp = phase(Fraction(constant, size), k), phase(Fraction(constant, size), k, k)
    return {
        "alone": lambda: there.then(shift),
        "controlled": lambda: there.then(shift).controlled(),
        "shift": lambda: there.then(shift).then(back),
        "controlled shift": lambda: there.then(shift).then(back).controlled(),
        "periodic": lambda: there.then(chirp).then(back),
        "periodic, negated": lambda: back.then(chirp).then(back),
        "not periodic": lambda: there.then(phase(Fraction(constant, 1000), k, k)).then(back),
        "twice": lambda: there.then(there).then(shift),
        "four times": lambda: there.then(there).then(there).then(there).then(shift),
        "measured": lambda: shift.then(there).measured(),
    }[name]()


NAMES = [
    *("alone", "controlled", "shift", "controlled shift", "periodic", "periodic, negated"),
    *("not periodic", "twice", "four times", "measured"),
]
slow = pytest.mark.slow


@pytest.mark.parametrize("size", [WIDE, *(pytest.param(n, marks=slow) for n in (101, 6 * WIDE))])
@pytest.mark.parametrize("name", NAMES)
def test_a_rewrite_is_equal_and_one_of_another_phase_is_not(name, size):
    program = algorithm(name, size)
    assert compare(program, opened(program))
    assert not compare(opened(algorithm(name, size, constant=2)), program)


@slow
@pytest.mark.parametrize("size", [101, 1009, 2**61 - 1])
@pytest.mark.parametrize("name", NAMES)
def test_every_pass_is_verified(name, size):
    def check(name, before, after):
        criterion = Criterion.rewriting(before, after)
        verdict = criterion.judge(name, examine(before, after, criterion))
        assert verdict, str(verdict)

    program = algorithm(name, size)
    check("all", program, qba.compile(program, after_each=check, epsilon=2e-7))


@pytest.mark.parametrize("size", [2**40, WIDE, (WIDE, 5), pytest.param(2**255 - 19, marks=slow)])
def test_a_deferred_transform_verifies(size):
    program = qba.qft(size, defer=True)
    claim, gates = verify(program)
    assert claim.proved
    assert gates
    assert gates.proved == (size == 2**40)


def test_a_deferred_transform_is_held_to_its_claim_and_to_a_built_one():
    program = qba.qft(WIDE, defer=True)
    assert not verify(program.with_operations(qba.dft(WIDE, defer=True)))[0]
    assert compare(program, qba.compile(qba.qft(WIDE, epsilon=1e-4)))
    assert not compare(program, qba.dft(WIDE))
    assert not compare(program, qba.dft(WIDE, defer=True))


def test_an_input_that_may_be_out_of_range_is_not_called_equal():
    program = Program([Fourier(range(25), WIDE)], 25)
    built = replace(qba.qft(WIDE), size=1 << 25, transform=None)
    assert not compare(program, built)


@pytest.mark.parametrize(
    ("name", "helper", "spoil"),
    [
        ("shift", "add_modulo", lambda steps: steps[:-1]),
        ("twice", "negate_modulo", lambda steps: steps[1:]),
        ("periodic", "substituted", lambda phase: phase + phase),
    ],
)
def test_a_faulty_rule_is_not_trusted(monkeypatch, name, helper, spoil):
    right = getattr(rules, helper)
    monkeypatch.setattr(rules, helper, lambda *arguments: spoil(right(*arguments)))
    program = algorithm(name, WIDE)
    assert not compare(program, opened(program))


@pytest.mark.parametrize("name", ["periodic", "measured"])
def test_a_circuit_that_is_put_in_wrongly_shows_where_one_state_can_be_run(monkeypatch, name):
    right = opening._Opener.result

    def flipped(opener):
        result = right(opener)
        return result.with_operations([qba.Gate("x", [0]), *result])

    monkeypatch.setattr(opening._Opener, "result", flipped)
    program = algorithm(name, 1009)
    assert compare(program, opened(program)).outcome == "different"


@settings(max_examples=settings().max_examples // 2)
@given(strategies.fourier_programs(8, max_axes=2), st.data())
def test_the_bounds_of_an_opening_hold_the_true_distance(program, data):
    other = data.draw(st.sampled_from([program, opened(program)]))
    extra = data.draw(st.lists(strategies.phase_polys(program.num_qubits), max_size=1))
    other = other.with_operations([*extra, *other])
    a, b = qba.operator(program), qba.operator(other)
    distance = np.linalg.norm(np.pad(a, [(0, len(b) - len(a)), (0, 0)]) - b, 2)
    for found in through_openings(program, other, Criterion.between(program, other)):
        assert found.lower - 1e-11 <= distance <= found.upper + 1e-11


def test_a_budget_from_before_the_measurement_is_not_spent_twice():
    phase = Program([qba.Gate("p", [0], Fraction(1, 8))], 7, size=101)
    program = phase.then(qba.qft(101, defer=True, epsilon=1e-3)).measured()
    gates = qba.compile(program)
    assert gates.error_bound <= 1e-3
    assert compare(program, gates, tolerance=gates.error_bound)


def test_a_compiled_measured_form_is_held_to_its_claim():
    gates = qba.compile(qba.qft(1009, defer=True).measured(), epsilon=2e-7)
    assert next(each_verdict(gates))
