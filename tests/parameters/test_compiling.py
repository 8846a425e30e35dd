"""Compiling commutes with binding, and costs what a generic value costs."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import qba_ir as qba
from qba_ir import QFT, Parameter, PhasePoly, Program, QbaError, Register
from qba_ir.testing.strategies import measured_programs, parametric, programs
from qba_ir.verification import compare

t, u = Parameter("t"), Parameter("u")
# Outside [0, 1), a coefficient that was reduced shows.
VALUES = {"t": -2.37, "u": 5.113}


def free_step(time, width):
    k = Register(range(width), signed=True)
    return Program(
        [QFT(range(width), -1), PhasePoly.term(time / 2, k, k), QFT(range(width))], width
    )


def count_cx(program):
    return sum(len(gate.qubits) == 2 for gate in program)


@pytest.mark.parametrize("options", [{}, {"coupling": "line"}])
def test_a_time_step_matches_numpy(options):
    gates, k = qba.compile(free_step(t, 4), **options), np.fft.fftfreq(16, 1 / 16)
    for time in 0.3, -7.77:
        phases = np.exp(1j * np.pi * time * k**2)[:, None]
        wanted = np.fft.ifft(phases * np.fft.fft(np.eye(16), axis=0), axis=0)
        assert np.allclose(qba.operator(gates.bind(t=time)), wanted, atol=1e-10)


@given(parametric(programs() | measured_programs()), st.sampled_from([None, "line"]), st.booleans())
def test_compiling_commutes_with_binding(program, coupling, controlled):
    assert qba.parse(str(program)) == program
    values = {parameter.name: VALUES[parameter.name] for parameter in program.parameters}
    symbolic, numeric = program, program.bind(values)
    if controlled and not (program.postselections or program.num_bits):
        symbolic, numeric = symbolic.controlled(), numeric.controlled()
    gates = qba.compile(symbolic, coupling=coupling).bind(values)
    assert compare(numeric, gates)


@pytest.mark.parametrize("options", [{}, {"coupling": "line"}])
def test_it_costs_what_a_generic_value_does(options):
    symbolic, numeric = (qba.compile(free_step(x, 7), **options) for x in (t, Fraction(37, 101)))
    assert count_cx(symbolic) == count_cx(numeric)
    assert qba.estimate(free_step(t, 40)).cx == qba.estimate(free_step(Fraction(37, 101), 40)).cx


def test_a_small_multiple_is_never_dropped():
    program = Program([PhasePoly.term(t / 2**40, Register([0, 1]), Register([2, 3]))], 4)
    assert qba.compile(program, ["approximate:budget=0.1"]) == program


@pytest.mark.parametrize(
    "task",
    [
        qba.operator,
        lambda program: qba.run(program, [1, 0, 0, 0]),
        lambda program: qba.compile(program, target="clifford+t"),
        lambda program: qba.compile(program, target="toffoli"),
        lambda program: qba.estimate(program, target="clifford+t"),
        lambda program: qba.lower(program, "qasm2"),
    ],
)
def test_what_needs_numbers_names_the_parameter(task):
    for program in free_step(t, 2), qba.compile(free_step(t, 2)):
        with pytest.raises(QbaError, match="needs a value for the parameter 't'"):
            task(program)
