"""The arithmetic of parameters, binding, and their text."""

import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import qba_ir as qba
from qba_ir import Gate, Parameter, PhasePoly, Program, QbaError, Register

t, u = Parameter("t"), Parameter("u")


def one_gate(turns, name="p"):
    return Program([Gate(name, [0], turns)], 1)


def test_arithmetic_is_exact_and_collapses_to_a_fraction():
    assert (3 * t + 1) / 2 - t == t / 2 + Fraction(1, 2) == 0.5 * (1 + t)
    assert {t: 1}[u + t - u] == 1
    for value, wanted in [(1 - t + t, 1), (0 * t, 0), (t / math.tau * math.tau - t, 0)]:
        assert type(value) is Fraction
        assert value == wanted
    assert np.float64(2) * t == np.int8(2) * t == t + t
    assert pickle.loads(pickle.dumps(t)).name == "t"


@pytest.mark.parametrize("make", [lambda: t * u, lambda: t**2, lambda: 1 / t, lambda: t / t])
def test_what_is_not_affine_is_refused(make):
    with pytest.raises(QbaError, match="affine in the parameter 't'"):
        make()


def test_only_the_constant_is_reduced():
    assert Gate("p", [0], 3 * t + 1.25).turns == 3 * t + 0.25
    assert Gate("rx", [0], 2 * t + 3).turns == 2 * t + 1
    assert PhasePoly.term(4 * t + 1, Register([0, 1])).bit_terms() == {(0,): 4 * t, (1,): 8 * t}


@pytest.mark.parametrize(
    ("value", "turns"),
    [
        (0.3, Fraction(3, 10)),
        (2.0**-70, Fraction(1, 2**70)),
        (np.float32(0.25), Fraction(1, 4)),
        (np.array(1e-30), Fraction(1, 10**30)),
        (Decimal("0.1"), Fraction(1, 10)),
    ],
)
def test_a_float_is_rounded_once(value, turns):
    assert one_gate(value) == one_gate(turns) == one_gate(t).bind(t=value)
    assert PhasePoly.term(value, 0, 1) == PhasePoly.term(turns, 0, 1)


@pytest.mark.parametrize("value", [math.nan, math.inf, 1j, "0.3", None, np.zeros(2)])
def test_what_is_not_a_finite_number_is_refused(value):
    for make in (
        one_gate,
        lambda x: PhasePoly.term(x, 0),
        t.__mul__,
        lambda x: one_gate(t).bind(t=x),
    ):
        with pytest.raises(QbaError, match="finite real number"):
            make(value)


def test_binding_in_part_and_to_other_parameters():
    program = one_gate(t + 2 * u, "ry")
    assert program.parameters == (t, u)
    assert program.bind(u=0.25) == one_gate(t + 0.5, "ry")
    assert program.bind({t: u, "u": t}) == one_gate(u + 2 * t, "ry")
    assert program.bind({t: 1}, u=0.25).parameters == ()
    with pytest.raises(QbaError, match="unknown parameter 'v'; it has 't', 'u'"):
        program.bind(v=1)
    with pytest.raises(QbaError, match="'t' is given twice"):
        program.bind({t: 1}, t=2)


def test_a_parameter_that_compiling_cancels_can_still_be_bound():
    gates = qba.compile(one_gate(t).then(one_gate(t).inverse()))
    assert qba.parse(str(gates)) == gates
    assert gates.bind(t=0.3) == Program([], 1)


@given(st.text(min_size=1) | st.sampled_from(["q", "s", "pi", "θ[0]", "a#b", 'a + -"\\', "2"]))
def test_any_name_survives_the_text(name):
    angle = -Parameter(name) / 3
    phase = PhasePoly.term(angle, 0, 1) + PhasePoly.term(angle - 0.1, 0) + PhasePoly.term(-t)
    program = Program([phase, Gate("rx", [1], 0.7 - angle), Gate("gphase", [], 3 * angle)], 2)
    assert str(program).startswith("qba 2\n")
    assert str(program).isascii()
    assert qba.parse(str(program)) == program


def test_text_as_people_write_it():
    head = "qba 2\nqubits 2\nparameters t, θ\n"
    program = qba.parse(head + "p q[0] 3*t/2 - θ + 0.5\nphase t/2*q[0..1]^2 - (t + 1/4) q[0]")
    k = Register([0, 1])
    assert program.operations == (
        Gate("p", [0], 1.5 * t - Parameter("θ") + 0.5),
        PhasePoly.term(t / 2, k, k) + PhasePoly.term(-t - 0.25, 0),
    )
    for line, cause in [("p q[0] pi/2", "'pi' is not among"), ("p q[0] t*t", "end of the line")]:
        with pytest.raises(qba.ParseError, match=cause):
            qba.parse(head + line)
