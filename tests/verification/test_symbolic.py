import random
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qba_ir as qba
from qba_ir import Gate, Program
from qba_ir.testing import strategies
from qba_ir.verification import compare, verify
from qba_ir.verification.criterion import Criterion
from qba_ir.verification.suite import each_verdict
from qba_ir.verification.symbolic import blocks
from qba_ir.verification.symbolic.difference import compare_symbolically
from qba_ir.verification.symbolic.parities import vanishes

MERSENNE = 2**61 - 1
GENERIC_PRIME = 1234567890123456817
PRIME_256 = 2**256 - 2**224 + 2**192 + 2**96 - 1
NUDGE = Fraction(1, 6283185)  # 1e-6 radians


@cache
def compiled(size):
    return qba.compile(qba.qft(size))


def replaced(program, index, *operations):
    old = program.operations
    return program.with_operations([*old[:index], *operations, *old[index + 1 :]])


def nudged(program, index):
    gate = program.operations[index]
    return replaced(program, index, Gate(gate.name, gate.qubits, gate.turns + NUDGE))


def positions(program, name):
    return [index for index, gate in enumerate(program) if gate.name == name]


def reported_index(verdict, program):
    line = int(verdict.detail.partition("by line ")[2].split()[0])
    return line - 1 - (len(str(program).splitlines()) - len(program))


def assert_bounds_hold(first, second, global_phase=True):
    """Whatever the path sums claim, the matrices must bear out."""
    criterion = Criterion.declared(0.0, "").relaxed(global_phase=global_phase)
    finding = compare_symbolically(first, second, criterion)
    rows = 1 << max(first.num_qubits, second.num_qubits)
    a, b = (np.pad(m, [(0, rows - len(m)), (0, 0)]) for m in map(qba.operator, (first, second)))
    if global_phase:
        assert finding.lower - 1e-11 <= np.linalg.norm(a - b, 2) <= finding.upper + 1e-11
    else:
        aligned = b * np.exp(1j * np.angle(np.vdot(b, a)))
        assert finding.lower - 1e-11 <= np.linalg.norm(a - aligned, 2) <= 2 * finding.upper + 1e-11


@settings(max_examples=3 * settings().max_examples)
@given(strategies.programs("gates") | strategies.programs(max_operations=4), st.data())
def test_bounds_are_sound_under_any_small_edit(program, data):
    other = qba.compile(program) if data.draw(st.booleans()) else program
    for _ in range(data.draw(st.integers(0, 2))):
        index = data.draw(st.integers(0, len(other)))
        kept = other.operations[index : index + data.draw(st.integers(0, 1))]
        added = data.draw(st.lists(strategies.gates(other.num_qubits), max_size=2))
        other = replaced(other, index, *added, *kept)
    assert_bounds_hold(program, other, global_phase=data.draw(st.booleans()))


@given(st.lists(st.tuples(st.integers(1, 15), st.sampled_from([8, 4, 12, 2, 14, 1]))), st.data())
def test_vanishing_agrees_with_a_truth_table(terms, data):
    # These are identities, which chance alone would not find.
    for scale, width in data.draw(st.lists(st.sampled_from([(8, 2), (4, 3), (2, 4)]))):
        terms = terms[:1] + [(s, scale * (-1) ** s.bit_count()) for s in range(1, 1 << width)]
    values = [sum(c * ((s & x).bit_count() % 2) for s, c in terms) % 16 for x in range(16)]
    assert vanishes(terms, 16) == (not any(values))


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("h q[0]; h q[0]", ""),
        ("h q[0]; p q[0] 1/2; h q[0]", "x q[0]"),
        ("rx q[0] 1/3; cx q[1] q[0]; rx q[0] 1/3", "cx q[1] q[0]; rx q[0] 2/3"),
        ("p q[0] -1/4; rx q[0] -1/4; p q[0] -1/4", "h q[0]"),
        ("swap q[0] q[1]; h q[1]", "h q[0]; cx q[0] q[1]; cx q[1] q[0]; cx q[0] q[1]"),
        ("rx q[0] 1/4; rx q[0] 1/4; rx q[0] 1/4", "rx q[0] 3/4"),
        ("qft q[0..1]; qft q[0..1] inverse", ""),
        ("cx q[2] q[0]; h q[2]", "h q[2]"),
        ("h q[0]; p q[0] 1/3; postselect q[0] < 1", "h q[0]; postselect q[0] < 1"),
        ("postselect q[0] < 1; x q[0]", "cx q[0] q[2]; x q[0]; postselect q[2] < 1"),
    ],
)
def test_identities_are_proved(first, second):
    a, b = (
        qba.parse("qba 1\nqubits 2\nancillas 1\n" + text.replace("; ", "\n"))
        for text in (first, second)
    )
    assert compare_symbolically(a, b, Criterion.between(a, b)).upper == 0
    assert_bounds_hold(a, b)


@pytest.mark.parametrize("size", [MERSENNE, 2**64, 3 * 2**24])
def test_large_transforms_verify(size):
    against_dft, against_gates = verify(qba.qft(size))
    assert against_dft, against_dft
    assert against_gates, against_gates
    assert against_dft.check.startswith("symbolic")
    assert against_dft.proved == (size.bit_count() == 1)
    assert against_gates.proved
    assert against_gates.check.startswith("symbolic")


@pytest.mark.parametrize("size", [1000003 * 8, 2**30, 3 * 2**24])
def test_controlled_and_inverse_transforms_verify(size):
    program = qba.qft(size, epsilon=1e-4).inverse().controlled()
    (verdict,) = verify(program)
    assert verdict, verdict


def test_a_compiled_file_is_held_to_its_claim():
    gates = compiled(1000003)
    assert next(each_verdict(gates))
    assert not next(each_verdict(replaced(gates, positions(gates, "cx")[500])))


@pytest.mark.parametrize(
    "size",
    [2**31 - 1, 2**30, *(pytest.param(n, marks=pytest.mark.slow) for n in (3 << 24, 37 << 20))],
)
def test_inverses_are_held_to_their_claim(size):
    inverted_first = qba.compile(qba.qft(size).inverse())
    assert verify(compiled(size).inverse())
    for gates in (inverted_first, inverted_first.inverse()):
        assert next(each_verdict(gates))


@pytest.mark.parametrize("size", [2**32, 2**31 - 1])
@pytest.mark.parametrize("at_the_end", [False, True])
def test_a_swap_beside_a_transform_is_a_difference(size, at_the_end):
    program, swap = qba.qft(size), Gate("swap", [3, 8])
    operations = [*program, swap] if at_the_end else [swap, *program]
    verdict = next(each_verdict(program.with_operations(operations)))
    assert (verdict.outcome, verdict.proved) == ("different", True)
    assert 1.4 < verdict.distance <= 2 + 1e-12


def test_dropped_rotations_are_held_to_the_budget():
    exact = qba.qft(2**40, "radix2")
    rough = qba.compile(exact, ["approximate:budget=1e-4", *qba.DEFAULT_PASSES])
    assert compare(exact, rough).distance == pytest.approx(rough.error_bound)
    assert not compare(exact, rough, tolerance=rough.error_bound / 2)


def assert_faults_are_placed(size, count):
    program, gates = qba.qft(size), compiled(size)
    choose = random.Random(size).sample
    for index in choose(positions(gates, "cx"), count):
        damaged = replaced(gates, index)
        verdict = compare(program, damaged)
        assert not verdict
        assert "they part by line" in verdict.detail
    for index in choose(positions(gates, "p"), count):
        verdict = compare(program, nudged(gates, index))
        assert not verdict
        assert "a rotation differs by 1.59e-07 turns" in verdict.detail
        assert reported_index(verdict, gates) >= index


def test_faults_are_caught_and_placed():
    assert_faults_are_placed(1000003, 4)


@pytest.mark.slow
@pytest.mark.parametrize("size", [MERSENNE, GENERIC_PRIME])
def test_faults_are_caught_and_placed_at_61_bits(size):
    assert_faults_are_placed(size, 10)


def test_a_hint_for_a_dense_block_is_not_trusted(monkeypatch):
    """A compiler that gets a block wrong proposes the same wrong gates to the checker."""
    program = Program([qba.Unitary([0], [[0, 1], [1, 0]])], 40)
    monkeypatch.setattr(blocks, "synthesize_unitary", lambda *_: [])
    assert not compare(program, Program([], 40))


def test_differences_that_have_a_proof():
    program, gates = qba.qft(2**40), compiled(2**40)
    index = positions(gates, "p")[100]
    verdict = compare(program, nudged(gates, index))
    assert (verdict.outcome, reported_index(verdict, gates)) == ("different", index)
    assert verdict.distance == pytest.approx(1e-6, rel=1e-3)
    swapped = gates.with_operations([*gates, Gate("swap", [0, 39])])
    assert compare(program, swapped).outcome == "different"
    # An X rotation moves every state, so it does not matter which ones reach it.
    gates = compiled(1000003)
    verdict = compare(qba.qft(1000003), nudged(gates, positions(gates, "rx")[30]))
    assert verdict.outcome == "different"


def test_a_harmless_change_is_never_called_different():
    gates = compiled(1000003)
    on_clean_ancilla = Gate("p", [gates.num_qubits - 1], NUDGE)
    verdict = compare(gates, gates.with_operations([*gates, on_clean_ancilla]))
    assert verdict.outcome == "undecided"


def test_what_has_no_exact_form_is_undecided():
    table = Program([qba.BlockEncodedDiag([0], 1, [1, 0.5]), qba.QFT(range(40))], 40)
    verdict = compare(table, qba.compile(table))
    assert (verdict.outcome, verdict.distance) == ("undecided", None)
    assert "BlockEncodedDiag" in verdict.detail


@pytest.mark.slow
@pytest.mark.parametrize("controlled", [False, True])
@pytest.mark.parametrize("size", [PRIME_256, 5 * 2**100], ids=["prime", "mixed"])
def test_cryptographic_sizes(size, controlled):
    program = qba.qft(size)
    assert all(verify(program.controlled() if controlled else program))
