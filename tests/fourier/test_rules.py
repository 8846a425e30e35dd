"""Merging whole transforms. The oracle is the program itself, which `numpy.fft` simulates."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qba_ir as qba
from oracles import random_state
from qba_ir import Fourier, Gate, PhasePoly, Program, Register

APART = [name + ":merge=false" * (name == "expand-fourier") for name in qba.DEFAULT_PASSES]


def patterns(size):
    k = Register(range((size - 1).bit_length()))
    there, back = Fourier(k.qubits, size), Fourier(k.qubits, size, -1)
    bodies = {
        "shift": [there, PhasePoly.term(Fraction(3, size), k), back],
        "chirp": [there, PhasePoly.term(Fraction(2, size), k, k), back],
        "cubic": [there, PhasePoly.term(Fraction(1, size), k, k, k), back],
        "twice": [there] * 2,
        "four times": [there] * 4,
        "other": [there, PhasePoly.term(0.1234, k, k), back],
    }
    found = {name: Program(body, len(k), size=size) for name, body in bodies.items()}
    return found | {"measured": Program([there], len(k), size=size).measured()}


def count_cx(program, passes=qba.DEFAULT_PASSES):
    return qba.estimate(qba.compile(program, passes, epsilon=2e-7)).cx


def assert_kept(program, **options):
    """Its compiled form is within its bound on a random input."""
    gates, shape = qba.compile(program, **options), program.shape or (program.size,)
    x = random_state(np.prod(shape)).reshape(shape)
    ideal, found = qba.run(program, x), qba.run(gates, x)
    assert gates.error_bound <= options.get("epsilon", 1e-10)
    if program.is_measured:
        distance = np.abs(ideal.probabilities - found.probabilities).sum() / 2
        assert found.success_probability == pytest.approx(ideal.success_probability)
    else:
        distance = np.linalg.norm(ideal.amplitudes - found.amplitudes)
    assert distance <= gates.error_bound + 1e-11
    return gates


COUNTS = {
    "shift": (184, 355),
    "chirp": (475, 742),
    "twice": (200, 377),
    "four times": (0, 0),
    "measured": (172, 280),
    "other": (854, 1418),
}


@pytest.mark.parametrize("name", COUNTS)
def test_the_counts_in_the_manual(name):
    for size, most in zip((101, 1009), COUNTS[name], strict=True):
        assert qba.estimate(assert_kept(patterns(size)[name], epsilon=2e-7)).cx <= most


@pytest.mark.parametrize(
    "size", [3, 6, 8, 12, 74, *(pytest.param(n, marks=pytest.mark.slow) for n in range(2, 131))]
)
def test_a_rule_fires_only_where_it_is_cheaper(size):
    for program in patterns(size).values():
        assert qba.estimate(assert_kept(program, epsilon=2e-7)).cx <= count_cx(program, APART)


@pytest.mark.parametrize(("size", "most"), [(5, 12), (7, 14)])
def test_a_small_sandwich_of_any_diagonal_is_one_block(size, most):
    turns = np.random.default_rng(size).random(8)
    for middle in (
        PhasePoly.table(range(3), turns),
        qba.Unitary(range(3), np.diag(np.exp(2j * np.pi * turns))),
    ):
        program = Program(
            [Fourier(range(3), size), middle, Fourier(range(3), size, -1)], 3, size=size
        )
        assert qba.estimate(assert_kept(program)).cx <= most


@pytest.mark.parametrize("name", ["shift", "chirp"])
def test_a_phase_is_recognised_when_it_is_given_bit_by_bit(name):
    program = patterns(101)[name]
    there, phase, back = program
    bits = [PhasePoly.term(turns, *qubits) for qubits, turns in phase.bit_terms().items()]
    gates = [Gate("p", op.qubits, op.terms[0][0]) if len(op.qubits) == 1 else op for op in bits]
    assert count_cx(program.with_operations([there, *gates, back])) == count_cx(program)


@pytest.mark.parametrize("name", ["shift", "chirp", "twice", "four times"])
def test_they_hold_under_a_control(name):
    program = patterns(37)[name].controlled()
    assert qba.estimate(assert_kept(program, epsilon=1e-4)).cx < 0.8 * count_cx(
        patterns(37)["other"].controlled()
    )


def test_controls_on_both_transforms_are_dropped_if_the_phase_has_them_too():
    there, phase, back = patterns(37)["other"].controlled()
    whole = Program([*there.controlled(0), phase, *back.controlled(0)], 7, size=74)
    assert count_cx(whole) == count_cx(patterns(37)["other"].controlled())
    bare = PhasePoly.term(Fraction(1, 37), Register(range(1, 7)))
    assert_kept(whole.with_operations([*there.controlled(0), bare, *back.controlled(0)]))


@pytest.mark.parametrize("name", ["shift", "twice", "measured"])
def test_they_save_t_gates_too(name):
    program = patterns(101)[name]
    merged, apart = (
        qba.estimate(qba.compile(program, passes, target="toffoli", epsilon=1e-3)).toffoli
        for passes in (qba.DEFAULT_PASSES, APART)
    )
    assert merged < 0.7 * apart


def test_they_hold_on_each_axis_of_a_grid():
    there, back = qba.qft((37, 35), defer=True), qba.dft((37, 35), defer=True)
    a, b = (Register(axis.qubits) for axis in there.axes)
    shifts = Program([PhasePoly([(Fraction(2, 37), [a]), (Fraction(3, 35), [b])])], 12)
    gates = assert_kept(there.then(shifts).then(back))
    assert (gates.error_bound, gates.ancillas <= 2) == (0, True)
    assert_kept(there.measured(), epsilon=1e-2)


def test_bits_that_are_not_read_as_k_keep_their_meaning():
    bare = Program([Fourier(range(6), 37), qba.Measure(range(6))], 6, size=37)
    assert qba.compile(bare).num_bits == 6
    assert_kept(bare)


@st.composite
def algorithms(draw):
    """Transforms on two axes, with phases of every kind between them, and a control."""
    shape = (*draw(st.sampled_from([(3, 3), (5, 6), (12, 2), (4, 10), (35, 3), (2, 66)])), 2)
    grid = Program([], sum(max((n - 1).bit_length(), 1) for n in shape), shape=shape)
    registers = [Register(axis.qubits) for axis in grid.axes]
    operations = []
    for _ in range(draw(st.integers(2, 8))):
        axis = draw(st.integers(0, 1))
        if draw(st.booleans()):
            controls = draw(st.sampled_from([(), (), (0,)]))
            sign = draw(st.sampled_from([1, -1]))
            operations.append(Fourier(registers[axis].qubits, shape[axis], sign, controls))
        else:
            turns = Fraction(
                draw(st.integers(1, 5)), draw(st.sampled_from([1, 1, 2, 7])) * shape[axis]
            )
            others = draw(st.lists(st.sampled_from(registers), max_size=2))
            operations.append(PhasePoly.term(turns, registers[axis], *others))
    program = replace(grid, operations=operations)
    return program.measured() if draw(st.integers(0, 3)) == 0 else program


@given(algorithms())
def test_any_algorithm_keeps_its_meaning(program):
    assert_kept(program, passes=qba.DEFAULT_PASSES[:3], epsilon=1e-3)


@pytest.mark.slow
@settings(max_examples=1500)
@given(algorithms())
def test_many_algorithms_keep_their_meaning(program):
    assert_kept(program, passes=qba.DEFAULT_PASSES[:3], epsilon=1e-3)
