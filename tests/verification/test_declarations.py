"""Verdicts on programs with domains, shapes and layouts."""

from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import qba_ir as qba
from qba_ir import Domain, Gate, PhasePoly, Program
from qba_ir.verification import compare
from qba_ir.verification.declared import mismatch
from qba_ir.verification.suite import each_verdict

HALF = Fraction(1, 2)


def first_verdict(program):
    return next(each_verdict(program))


@pytest.mark.parametrize("width", [4, 40])
def test_only_inputs_within_every_domain_count(width):
    nothing = Program([], width, inputs=[Domain([1, 2], 3), Domain([3], 1)])
    outside = [PhasePoly.term(HALF, 1, 2), Gate("p", [3], HALF), Gate("cx", [3, 0])]
    for operation in outside:
        assert compare(nothing, nothing.with_operations([operation])).outcome != "different"
    assert compare(nothing, nothing.with_operations(outside[1:]))
    inside = nothing.with_operations([PhasePoly.term(HALF, 0, 2)])
    assert compare(nothing, inside).outcome == "different"


domains = st.lists(
    st.builds(Domain, st.lists(st.integers(0, 3), min_size=1, unique=True), st.integers(1, 16)),
    max_size=2,
)


@given(domains, domains)
def test_declarations_match_exactly_when_they_allow_the_same_inputs(first, second):
    def allowed(bounds):
        def value(j, qubits):
            return sum((j >> qubit & 1) << bit for bit, qubit in enumerate(qubits))

        return [j for j in range(16) if all(value(j, d.qubits) < d.bound for d in bounds)]

    for other in (second, first[::-1], first + second):
        difference = mismatch(Program([], 4, inputs=first), Program([], 4, inputs=other))
        assert (not difference) == (allowed(first) == allowed(other))


def test_the_same_inputs_may_be_declared_in_another_way():
    assert compare(Program([], 70, size=3 << 68), Program([], 70, inputs=[Domain([68, 69], 3)]))
    assert compare(Program([], 5, shape=(3, 8)), Program([], 5, size=24))
    verdict = compare(Program([], 5, shape=(3, 5)), Program([], 5, size=21))
    assert verdict.outcome == "different"
    assert "only the second takes |5>" in verdict.detail


def test_declared_outputs_are_checked():
    there_and_back = qba.qft(5).then(qba.dft(5))
    assert "its outputs and those it declares; proved" in str(first_verdict(there_and_back))
    liar = replace(there_and_back, operations=(*there_and_back, Gate("x", [1])))
    assert first_verdict(liar).outcome == "different"
    moved = Program([Gate("swap", [0, 39])], 40, size=2**39, outputs=[Domain([0], 1)])
    assert "equal: its outputs and those it declares; proved" in str(first_verdict(moved))
    unknown = replace(moved, outputs=[Domain([1], 1)])
    assert "its declared outputs could not be checked" in first_verdict(unknown).detail


@pytest.mark.parametrize(
    ("shape", "axes"),
    [((6, 10), None), ((3, 4, 5), (0, 2)), ((1009, 6, 2**20), None), ((5, 2**24 + 7), (1,))],
)
def test_a_grid_is_held_to_its_claim(shape, axes):
    program = qba.dft(shape, axes=axes, epsilon=1e-4)
    assert first_verdict(program)
    assert first_verdict(qba.compile(program).inverse())
    claim = program.transform
    assert not first_verdict(replace(program, transform=replace(claim, axes=(0,))))
    assert not first_verdict(replace(program, transform=replace(claim, sign=1)))
    across = Gate("cx", [0, program.data_qubits - 1])
    assert not first_verdict(program.with_operations([*program, across]))


@pytest.mark.parametrize("size", [6, 2**24 + 1, 2**64])
def test_a_layout_is_part_of_the_operator(size):
    program = qba.qft(size, epsilon=1e-3)
    edges = [(3 * wire, 3 * wire + 3) for wire in range(program.num_qubits)]
    routed = qba.compile(program, coupling=edges)
    assert compare(program, routed).proved
    assert compare(program, routed)
    assert first_verdict(routed)
    a, b, *rest = routed.output_layout
    misread = replace(routed, layout=qba.Layout(routed.input_layout, [b, a, *rest]))
    assert not compare(routed, misread)
    assert not first_verdict(misread)
