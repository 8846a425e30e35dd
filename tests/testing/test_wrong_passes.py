"""`check_pass` at its default settings, on rules that are nearly right."""

# ruff: noqa: RET503

from dataclasses import replace
from fractions import Fraction
from typing import get_args

import pytest
from hypothesis import settings

import qba_ir as qba
from qba_ir import (
    QFT,
    Add,
    Conditioned,
    Fourier,
    Gate,
    Lookup,
    Measure,
    PhasePoly,
    Postselect,
    Toffoli,
)
from qba_ir.testing import check_pass, strategies

HALF, QUARTER, EIGHTH = Fraction(1, 2), Fraction(1, 4), Fraction(1, 8)
WRONG = {}


def as_pass(rule):
    return lambda program: qba.rewrite(program, rule, window=rule.__code__.co_argcount)


def wrong(rule):
    WRONG[rule.__name__] = as_pass(rule)


def spell(*operations):
    return " ".join(op.name if isinstance(op, Gate) else type(op).__name__ for op in operations)


def aligned(*operations):
    return len({operation.qubits for operation in operations}) == 1


@wrong
def hxh_is_nothing(a, b, c):
    if spell(a, b, c) == "h x h" and aligned(a, b, c):
        return []


@wrong
def hzh_is_z(a, b, c):
    if spell(a, b, c) == "h p h" and aligned(a, b, c) and b.turns == HALF:
        return [b]


@wrong
def hsh_loses_its_global_phase(a, b, c):
    if spell(a, b, c) == "h p h" and aligned(a, b, c) and b.turns == QUARTER:
        return [Gate("rx", a.qubits, QUARTER)]


@wrong
def xpx_loses_its_global_phase(a, b, c):
    if spell(a, b, c) == "x p x" and aligned(a, b, c):
        return [b.inverse()]


@wrong
def four_t_are_nothing(a, b, c, d):
    if spell(a) == "p" and a == b == c == d and a.turns == EIGHTH:
        return []


@wrong
def rx_has_a_period_of_one_turn(a, b):
    if spell(a, b) == "rx rx" and aligned(a, b) and a.turns + b.turns == 1:
        return []


@wrong
def s_turns_rx_the_wrong_way(a, b, c):
    if spell(a, b, c) == "p rx p" and aligned(a, b, c) and a.turns == -c.turns == QUARTER:
        return [Gate("ry", b.qubits, b.turns)]


@wrong
def three_cx_are_one(a, b, c):
    if spell(a, b, c) == "cx cx cx" and a == c and b.qubits == a.qubits[::-1]:
        return [b]


@wrong
def a_ladder_loses_a_cx(a, b, c):
    if spell(a, b, c) == "cx cx cx" and a == c and len({*a.qubits, *b.qubits}) == 3:
        return [b]


@wrong
def a_phase_passes_a_target(a, b, c):
    if spell(a, b, c) == "cx p cx" and a == c and b.qubits == a.qubits[1:]:
        return [b]


@wrong
def hadamards_leave_a_cx_as_it_is(a, b, c, d, e):
    if spell(a, b, c, d, e) == "h h cx h h" and a != b and {a, b} == {d, e}:
        return [c]


@wrong
def tiny_phases_are_free(a):
    if spell(a) == "p" and abs(a.turns) < 1e-6:
        return []


@wrong
def a_cx_and_a_toffoli_commute(a, b):
    if spell(a, b) == "cx Toffoli":
        return [b, a]


@wrong
def toffolis_are_nothing(a):
    if isinstance(a, Toffoli):
        return []


@wrong
def toffolis_cancel_whatever_their_targets(a, b):
    if spell(a, b) == "Toffoli Toffoli" and set(a.qubits) == set(b.qubits):
        return []


@wrong
def an_and_needs_no_erasing(a):
    if isinstance(a, Toffoli) and a.role == "erase":
        return []


@wrong
def every_toffoli_has_a_clean_target(a):
    if isinstance(a, Toffoli) and a.role == "toggle":
        return [replace(a, role="compute")]


@wrong
def an_addition_loses_its_controls(a):
    if isinstance(a, Add):
        return [Add(a.target, a.source, a.weights, a.constant)]


@wrong
def lookups_merge_by_xor(a, b):
    if spell(a, b) == "Lookup Lookup" and (a.target, a.address) == (b.target, b.address):
        return [Lookup(a.target, a.address, map(int.__xor__, a.table, b.table))]


@wrong
def qfts_cancel_whatever_their_signs(a, b):
    if spell(a, b) == "QFT QFT" and aligned(a, b):
        return []


@wrong
def qfts_cancel_around_a_phase(a, b, c):
    if isinstance(a, QFT) and isinstance(b, PhasePoly) and c == a.inverse():
        return [b]


@wrong
def unitaries_merge_in_the_wrong_order(a, b):
    if spell(a, b) == "Unitary Unitary" and aligned(a, b):
        return [qba.Unitary(a.qubits, a.matrix() @ b.matrix())]


@wrong
def postselections_keep_the_looser_bound(a, b):
    if spell(a, b) == "Postselect Postselect" and aligned(a, b):
        return [Postselect(a.qubits, max(a.bound, b.bound))]


@wrong
def conditioned_gates_cancel_whatever_their_bits(a, b):
    if spell(a, b) == "Conditioned Conditioned" and a.gate == b.gate.inverse():
        return []


@wrong
def no_conditioned_phase_is_seen(a):
    if isinstance(a, Conditioned) and a.gate.name == "p":
        return []


@wrong
def x_passes_a_measurement(a, b):
    if spell(a) == "x" and isinstance(b, Measure):
        return [b, a]


@wrong
def a_transform_is_its_own_inverse(a, b):
    if isinstance(a, Fourier) and a == b:
        return []


@wrong
def transforms_cancel_whatever_their_controls(a, b):
    if spell(a, b) == "Fourier Fourier" and replace(a, controls=b.controls) == b.inverse():
        return []


@wrong
def transforms_cancel_whatever_their_sizes(a, b):
    if spell(a, b) == "Fourier Fourier" and replace(a, size=b.size) == b.inverse():
        return []


@wrong
def a_shift_is_the_same_either_way(a, b, c):
    if spell(a, b) == "Fourier PhasePoly" and c == a.inverse() and not b.is_chirp:
        return [c, b, a]


@pytest.fixture(params=["quick", pytest.param("default", marks=pytest.mark.slow)])
def profile(request):
    earlier = settings.get_current_profile_name()
    settings.load_profile(request.param)
    yield
    settings.load_profile(earlier)


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_rule_is_caught_and_shrunk(name, profile):
    with pytest.raises(AssertionError, match="different: ") as failure:
        check_pass(WRONG[name])
    before = str(failure.value).partition("# before")[2].partition("# after")[0]
    assert len(qba.parse(before)) <= 6


def test_a_wrong_rule_is_caught_beside_a_right_one_that_always_fires():
    def both(program):
        return WRONG["hzh_is_z"](qba.compile(program, ["cancel-inverses"]))

    with pytest.raises(AssertionError, match="different: "):
        check_pass(both)


@pytest.mark.filterwarnings("error")
def test_a_right_rule_passes_without_a_warning():
    def hxh_is_z(a, b, c):
        if spell(a, b, c) == "h x h" and aligned(a, b, c):
            return [Gate("p", a.qubits, HALF)]

    check_pass(as_pass(hxh_is_z), examples=10)


@pytest.mark.parametrize("programs", [None, strategies.measured_programs()])
def test_an_idle_pass_passes_with_a_warning(programs):
    with pytest.warns(UserWarning, match=r"changed none of \d+ programs"):
        check_pass(lambda program: replace(program), programs=programs, examples=3)


@pytest.mark.parametrize("unknown", [Toffoli, Measure, Fourier])
def test_a_pass_may_refuse_what_it_does_not_know(unknown):
    def doubled(operation):
        if isinstance(operation, unknown):
            raise TypeError("what is this?")
        return [operation] * 3 if spell(operation) == "h" else None

    with pytest.warns(UserWarning, match="not checked on some programs.*what is this"):
        check_pass(as_pass(doubled), examples=3)


def test_any_other_error_is_raised_with_its_program():
    with pytest.raises(AttributeError) as failure:
        check_pass(as_pass(lambda op: [op] if isinstance(op, Gate) else op.name))
    assert len(qba.parse(failure.value.__notes__[0])) == 1


def test_a_pass_meets_every_operation_and_every_role():
    seen = set()

    def record(program):
        seen.update(program)
        return program

    with pytest.warns(UserWarning, match="changed none"):
        check_pass(record, examples=10)
    for kind in (*get_args(qba.Operation), Add, Lookup):
        assert any(isinstance(operation, kind) for operation in seen), kind
    assert {op.role for op in seen if isinstance(op, Toffoli)} == {"toggle", "compute", "erase"}
