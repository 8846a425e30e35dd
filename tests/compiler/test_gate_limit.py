"""The limit on gates holds whatever the passes, because its bound is never beaten."""

from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import qba_ir as qba
from qba_ir import limits
from qba_ir.ir import Conditioned, Measure
from qba_ir.synthesis.cx_cost import predict
from qba_ir.synthesis.gate_bound import check_gate_limit, most_gates
from qba_ir.testing import strategies
from qba_passes.synthesis import SynthesizeBlocks, SynthesizePhases

SEVENTH = Fraction(1, 7)
SYNTHESIS = ["expand-qft", "synthesize-phases", "synthesize-blocks"]
DEFAULT = list(qba.DEFAULT_PASSES)


def own_pass(program):
    return program


def one_term(*factors):
    phase = qba.PhasePoly.term(SEVENTH, *factors)
    return qba.Program([phase], len(phase.qubits))


def registers(count, width):
    return [qba.Register(range(i * width, (i + 1) * width)) for i in range(count)]


def chain(width, reach=2):
    terms = (qba.PhasePoly.term(SEVENTH, *range(q, q + reach)) for q in range(width - reach + 1))
    return qba.Program(terms, width)


def assert_bounded(program):
    assert len(qba.compile(program, SYNTHESIS)) <= most_gates(program)


@given(strategies.programs())
def test_no_program_beats_the_bound(program):
    assert_bounded(program)


@given(st.lists(st.lists(st.sets(st.integers(0, 11), min_size=2, max_size=4)), max_size=4))
def test_no_scattered_terms_beat_the_bound(layers):
    operations = []
    for terms in layers:
        operations.append(qba.PhasePoly.sum(qba.PhasePoly.term(SEVENTH, *bits) for bits in terms))
        operations += [qba.Gate("rx", [bit], SEVENTH) for bits in terms[:1] for bit in bits]
    assert_bounded(qba.Program(operations, 12))


@pytest.mark.parametrize(
    "program",
    [
        chain(100),
        chain(40, reach=3),
        chain(20, reach=6),
        one_term(*registers(3, 9)),
        one_term(*registers(1, 12) * 3),
        one_term(*registers(2, 4) * 2),
        one_term(*registers(2, 12), 24),
        qba.qft(2**12),
        qba.qft(100, "bluestein"),
        qba.qft(37, "periodic").controlled(),
        qba.qft(37, "periodic").controlled().controlled(),
        qba.qft(31, "dense"),
    ],
)
def test_no_dense_or_sparse_shape_beats_the_bound(program):
    assert_bounded(program)


@pytest.mark.parametrize("cut", [Conditioned(0, qba.Gate("p", [0], SEVENTH)), None])
def test_phases_that_measurement_keeps_apart_keep_to_the_bound(cut):
    phase = qba.PhasePoly.term(SEVENTH, qba.Register(range(1, 20)))
    operations = [Measure([0], [0])]
    for bit in range(1, 9):
        operations += [phase, cut or Measure(range(1, 20), range(19 * bit, 19 * bit + 19))]
    assert_bounded(qba.Program(operations, 20))


def test_a_table_after_a_network_that_tangles_its_wires_keeps_to_the_bound():
    everything = qba.Register(range(24))
    triples = qba.PhasePoly.sum(
        qba.PhasePoly.term(SEVENTH, *bits) for bits in combinations(range(0, 24, 3), 4)
    )
    assert_bounded(qba.Program([qba.QFT(everything.qubits), triples], 24))


@pytest.mark.parametrize(
    "passes",
    [DEFAULT, [own_pass, *DEFAULT], [*DEFAULT, own_pass], [*DEFAULT[:6], own_pass, *DEFAULT[6:]]],
)
@pytest.mark.parametrize(
    "program", [qba.qft(3**1292), one_term(*range(23)), one_term(*registers(4, 60))]
)
def test_too_many_gates_are_refused_before_any_is_made(program, passes):
    with pytest.raises(qba.LimitError, match=r"gates to compile.*estimate"):
        qba.compile(program, passes)


@pytest.mark.parametrize("synthesize", [SynthesizePhases(), SynthesizeBlocks()])
def test_synthesis_guards_what_a_users_pass_hands_it(synthesize):
    with pytest.raises(qba.LimitError, match="gates to compile"):
        qba.compile(qba.qft(2), [lambda _: one_term(*range(23)), synthesize])


def test_passes_that_make_no_gates_or_shrink_the_program_first_are_free(monkeypatch):
    program = qba.qft(2**60, "radix2")
    monkeypatch.setattr(limits, "GATES", 4000)
    with pytest.raises(qba.LimitError):
        qba.compile(program)
    assert not qba.compile(program, ["merge-phases", "expand-qft"]).is_compiled
    assert len(qba.compile(program, ["approximate:budget=0.01", *DEFAULT])) < 4000


def test_the_widest_qft_in_the_manual():
    check_gate_limit(qba.qft(2**3160, "radix2"))
    with pytest.raises(qba.LimitError):
        check_gate_limit(qba.qft(2**3161, "radix2"))


def test_a_term_of_many_factors_is_predicted():
    assert qba.estimate(one_term(*range(17))).cx == pytest.approx(131_070, rel=1e-4)


@pytest.mark.parametrize(
    "program",
    [
        one_term(*range(10)),
        one_term(*registers(4, 5)),
        one_term(*registers(1, 12) * 4),
        one_term(*registers(3, 9)),
        one_term(*registers(2, 8), 16, 17, 18),
    ],
)
def test_predictions_of_high_degree_are_near_the_counts(program):
    # The model is fitted to a general coefficient. With sevenths, some rotations of a cube cancel.
    assert 0.5 < predict(program).cx / qba.estimate(qba.compile(program)).cx < 1.4
