"""Random programs on random connected graphs, against the reference simulator."""

from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import qba_ir as qba
from oracles import random_state
from qba_ir.ir import Conditioned, Measure
from qba_ir.testing import strategies


@st.composite
def options(draw, program, spare=2):
    """A random tree with a few more edges, on wires with any numbers, and any use of a layout."""
    width = qba.compile(program, ["defer-postselect"]).num_qubits
    size = max(width + draw(st.integers(0, spare)), 2)
    wires = draw(st.permutations(range(size + 3)))[:size]
    edges = [(wires[i], wires[i - draw(st.integers(1, i))]) for i in range(1, size)]
    edges += draw(st.lists(st.sampled_from(list(combinations(wires, 2))), max_size=3))
    fixed = draw(st.sampled_from([0, program.data_qubits, program.num_qubits]))
    return {
        "coupling": edges,
        "input_layout": draw(st.permutations(wires))[:fixed] or None,
        "restore_layout": draw(st.booleans()),
        "shallow": draw(st.booleans()),
    }


def routed(program, chosen, passes=qba.DEFAULT_PASSES):
    gates = qba.compile(program, passes, **chosen)
    edges = set(map(frozenset, chosen["coupling"]))
    pairs = {frozenset(op.qubits) for op in gates if isinstance(op, qba.Gate | Conditioned)}
    assert gates.is_compiled
    assert {pair for pair in pairs if len(pair) > 1} <= edges
    assert set(gates.input_layout) <= set().union(*edges)
    fixed = tuple(chosen["input_layout"] or ())
    assert gates.input_layout[: len(fixed)] == fixed
    assert not chosen["restore_layout"] or gates.output_layout == gates.input_layout
    assert qba.parse(str(gates)) == gates
    return gates


def assert_same_state(program, gates):
    state = random_state(program.size)
    expected, found = qba.simulate(program, state), qba.simulate(gates, state)
    assert np.allclose(found, np.pad(expected, (0, len(found) - len(expected))), atol=1e-7)


@pytest.mark.parametrize("level", ["structured", "gates"])
@given(data=st.data())
def test_any_program(level, data):
    program = data.draw(strategies.programs(level, max_qubits=4 if level == "structured" else 7))
    assert_same_state(qba.compile(program), routed(program, data.draw(options(program))))


@st.composite
def blocks(draw, width):
    """QFTs and phases on some of the pairs, on qubits in any order: what a sweep serves."""
    operations = []
    for _ in range(draw(st.integers(1, 3))):
        qubits = draw(st.permutations(range(width)))[: draw(st.integers(4, width))]
        band = draw(st.integers(1, width))
        for i, qubit in enumerate(qubits):
            operations += draw(st.lists(strategies.gates(width), max_size=i == 0))
            operations += [qba.Gate("h", [qubit])] * (band % 2)
            operations += [
                qba.PhasePoly.term(Fraction(i + 1, 37), qubit, other)
                for other in qubits[i + 1 : i + 1 + band]
                if draw(st.integers(0, 5)) < 5
            ]
    operations.insert(draw(st.sampled_from([0, len(operations)])), qba.QFT(range(width)))
    return qba.Program(operations, width)


@given(data=st.data())
def test_sweeps(data):
    program = data.draw(blocks(data.draw(st.integers(7, 9))))
    passes = [name + ":sweep=4" * (name == "synthesize-phases") for name in qba.DEFAULT_PASSES]
    assert_same_state(program, routed(program, data.draw(options(program)), passes))


@given(data=st.data())
def test_a_lone_band_with_holes_in_its_shallow_form(data):
    order, band = data.draw(st.permutations(range(11))), data.draw(st.integers(2, 5))
    operations = []
    for i, qubit in enumerate(order):
        operations.append(qba.Gate("h", [qubit]))
        for distance, other in enumerate(order[i + 1 : i + 1 + band]):
            if not distance or data.draw(st.integers(0, 5)) < 5:
                operations.append(qba.PhasePoly.term(Fraction(i + 1, 37), qubit, other))
    program = qba.Program(operations, len(order))
    assert_same_state(program, qba.compile(program, coupling="line", shallow=True))


@st.composite
def dynamic_programs(draw, width=4):
    operations, bits = [qba.Gate("ry", [q], Fraction(q + 1, 11)) for q in range(width)], 0
    for gate in draw(st.lists(strategies.gates(width), min_size=4, max_size=14)):
        if bits < 3 and draw(st.booleans()):
            operations.append(Measure([draw(st.integers(0, width - 1))], [bits]))
            bits += 1
        if bits and gate.name != "swap" and draw(st.booleans()):
            gate = Conditioned(draw(st.integers(0, bits - 1)), gate)
        operations += [gate, qba.Gate("cx", draw(st.permutations(range(width)))[:2])]
    return qba.Program([*operations, Measure(range(width), range(bits, bits + width))], width)


@given(data=st.data())
def test_measurements_and_conditioned_gates(data):
    program = data.draw(dynamic_programs())
    gates, state = routed(program, data.draw(options(program, spare=1))), random_state(16)
    expected, found = (qba.run(each, state).probabilities for each in (program, gates))
    assert np.allclose(found, expected, atol=1e-7)
    assert qba.Decoder.of(gates).readouts == qba.Decoder.of(program).readouts


@given(data=st.data())
def test_a_restored_layout_keeps_whatever_the_other_wires_hold(data):
    program = qba.Program(data.draw(st.lists(strategies.gates(3), min_size=4)), 3)
    chosen = data.draw(options(program, spare=4)) | {"restore_layout": True}
    gates = routed(program, chosen)
    width = 1 + max(map(max, chosen["coupling"]))
    expected = program.on(gates.input_layout[:3], width)
    assert_same_state(expected, qba.Program(gates.operations, width))
