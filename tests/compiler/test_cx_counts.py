"""The product's headline. Every count is taken on the emitted gates."""

from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import qba_ir as qba
from benchmarks.sizes import generic_primes

PRIMES = generic_primes(61, 256)


def count_cx(program):
    gates = qba.compile(program)
    assert gates.is_compiled
    return sum(isinstance(gate, qba.Gate) and gate.name == "cx" for gate in gates)


@pytest.mark.parametrize(
    ("size", "expert"),
    [(3, 36), (6, 76), (15, 140), (31, 244), (100, 732), (250, 1308), (1000, 4532)],
)
def test_the_papers_circuit_beats_an_expert_with_qiskit(size, expert):
    assert count_cx(qba.dft(size, "bluestein")) < expert


@pytest.mark.parametrize(
    ("size", "cx", "per_shot"),
    [(3, 26, 70), (6, 50, 155), (15, 86, 380), (100, 394, 1350), (1000, 2306, 9700)],
)
def test_the_tuned_circuit(size, cx, per_shot):
    costs = qba.estimate(qba.dft(size, "bluestein-tuned"))
    assert costs.exact
    assert costs.cx <= cx
    assert costs.cx / costs.success_probability <= per_shot


@pytest.mark.parametrize(
    ("size", "cx"),
    [
        (3, 2),
        (7, 12),
        (15, 61),
        (31, 254),
        (251, 600),
        (1009, 815),
        (1536, 171),
        (10_007, 1353),
        (1_000_003, 2430),
        (PRIMES["61-bit prime"], 16_106),
        pytest.param(PRIMES["256-bit prime"], 176_068, marks=pytest.mark.slow, id="256 bits"),
    ],
)
def test_the_default_method(size, cx):
    assert count_cx(qba.qft(size, epsilon=1e-7)) <= cx


@pytest.mark.parametrize("width", [1, 2, 3, 4, 7, 12, 25])
def test_a_qft_costs_one_cx_a_pair_and_one_a_swap(width):
    assert count_cx(qba.qft(2**width)) <= width * (width - 1) // 2 + width - 1 + width // 2


def test_a_chirp_shares_its_network_with_the_qft_after_it():
    register = qba.Register(range(8))
    chirp, qft = qba.PhasePoly.term(Fraction(1, 101), register, register), qba.QFT(register.qubits)
    apart = count_cx(qba.Program([chirp], 8)) + count_cx(qba.Program([qft], 8))
    assert count_cx(qba.Program([chirp, qft], 8)) == apart - 2 * 7


@given(st.lists(st.sets(st.sampled_from(list(combinations(range(9), 2)))), max_size=3))
def test_a_pair_term_never_costs_more_than_two_cx(layers):
    operations = []
    for pairs in layers:
        operations += [qba.PhasePoly.term(Fraction(1, 7), *pair) for pair in pairs]
        operations += [qba.Gate("h", [qubit]) for qubit in range(0, 9, len(pairs) % 3 + 1)]
    assert count_cx(qba.Program(operations, 9)) <= 2 * sum(map(len, layers))


def test_a_toffoli_phase_costs_six():
    assert count_cx(qba.Program([qba.PhasePoly.term(Fraction(1, 2), 0, 1, 2)], 3)) == 6


def test_a_dense_block_is_fitted_only_on_the_values_that_reach_it():
    (block,) = qba.qft(3, "dense")
    chirp = qba.PhasePoly.term(Fraction(1, 7), 0, 1)
    assert count_cx(qba.Program([chirp, block, chirp, block], 2, size=3)) == 4 * 2
    assert count_cx(qba.Program([qba.Gate("cx", [0, 1]), block], 2, size=3)) == 1 + 3
