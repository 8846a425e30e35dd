"""What a graph costs, and what is said about a bad one."""

import networkx as nx
import numpy as np
import pytest
from qiskit.transpiler import CouplingMap

import qba_ir as qba
from oracles import random_state
from qba_ir.runtime.chip import pairs
from qba_ir.verification import compare

HEAVY_HEX = list(CouplingMap.from_heavy_hex(7).get_edges())
GRAPHS = pytest.mark.parametrize("graph", ["line", HEAVY_HEX], ids=["line", "heavy-hex"])


def depth(gates):
    reached = {}
    for pair in pairs(gates):
        reached |= dict.fromkeys(pair, 1 + max(reached.get(wire, 0) for wire in pair))
    return max(reached.values())


@GRAPHS
@pytest.mark.parametrize("width", [3, 7, 12, 24])
def test_a_power_of_two_takes_two_cx_for_each_pair(graph, width):
    program = qba.qft(1 << width)
    routed = qba.compile(program, coupling=graph)
    assert len(pairs(routed)) <= width * (width - 1)
    verdict = compare(program, routed)
    assert (verdict.outcome, verdict.proved) == ("equal", True)


@GRAPHS
@pytest.mark.parametrize("size", [101, 251, 1000, 1009, 10_007, 5 << 20, 3 << 40])
def test_a_graph_costs_little_over_twice_as_much(graph, size):
    program = qba.qft(size, epsilon=1e-7)
    routed = qba.compile(program, coupling=graph)
    assert len(pairs(routed)) <= 2.2 * len(pairs(qba.compile(program)))
    assert compare(program, routed).outcome == "equal"


@pytest.mark.parametrize("width", [12, 24])
def test_depth_on_a_line_is_linear(width):
    assert depth(qba.compile(qba.qft(2**width), coupling="line")) <= 4 * width
    periodic = qba.compile(qba.qft(2**width - 3), coupling="line")
    assert depth(periodic) <= 100 * periodic.num_qubits


@pytest.mark.parametrize("size", [101, 251, 1009])
def test_a_free_layout_takes_no_more_cx_than_a_restored_one(size):
    program = qba.qft(size, epsilon=1e-7)
    free, restored = (
        qba.compile(program, coupling="line", restore_layout=r) for r in (False, True)
    )
    assert len(pairs(free)) <= len(pairs(restored))


@pytest.mark.parametrize("epsilon", [1e-3, 1e-2, 1e-1])
@pytest.mark.parametrize("width", [8, 10, 16, 24])
def test_dropping_rotations_costs_depth_only_if_it_saves_a_quarter_of_the_cx(width, epsilon):
    routed = qba.compile(qba.qft(2**width, epsilon=epsilon), coupling="line")
    exact = width * (width - 1)
    assert len(pairs(routed)) <= (exact if depth(routed) <= 4 * width else 0.75 * exact)


@GRAPHS
@pytest.mark.parametrize("build", [qba.qft, qba.dft, qba.measured_qft])
@pytest.mark.parametrize(("width", "epsilon"), [(23, 1e-1), (50, 1e-3)])
def test_the_shallow_form_of_a_band_is_about_as_deep_as_the_exact_one(graph, build, width, epsilon):
    program = build(2**width, epsilon=epsilon)
    routed = qba.compile(program, coupling=graph, shallow=True)
    assert depth(routed) <= 5 * width
    assert len(pairs(routed)) <= 0.85 * width * (width - 1)
    assert compare(program, routed).outcome == "equal"


@pytest.mark.parametrize("build", [qba.qft, qba.measured_qft])
def test_a_folded_band_gives_what_the_plain_one_does(build):
    program, x = build(2**12, epsilon=0.6), random_state(2**12)
    folded = qba.compile(program, coupling="line", shallow=True)
    assert len(pairs(qba.compile(program, coupling="line"))) < len(pairs(folded)) < 121
    expected, found = (qba.run(gates, x).probabilities for gates in (qba.compile(program), folded))
    assert np.allclose(found, expected, atol=1e-12)


def test_side_wires_of_heavy_hex_serve_a_short_circuit():
    program = qba.Program([qba.QFT(range(16))], 16)
    routed = qba.compile(program, coupling=HEAVY_HEX)
    assert len(pairs(routed)) <= 0.95 * len(pairs(qba.compile(program, coupling="line")))
    assert compare(program, routed).outcome == "equal"


@pytest.mark.slow
def test_dropping_more_rotations_does_not_make_a_line_dearer():
    generic, sparse = (qba.qft(size, epsilon=1e-7) for size in (3**56, 2**89 - 1))
    routed = qba.compile(sparse, coupling="line")
    assert len(pairs(routed)) <= len(pairs(qba.compile(generic, coupling="line")))
    assert compare(sparse, routed).outcome == "equal"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"coupling": [(0, 1)]}, "needs 3 wire.*has 2"),
        ({"coupling": []}, "needs 3 wire.*has 0"),
        ({"coupling": [(0, 1), (1, 2), (3, 4)]}, "disconnected: no path joins wires 0 and 3"),
        ({"coupling": [(0, 1), (1, 1)]}, "wire 1 to itself"),
        ({"coupling": [(0, 1, 2)]}, "not a pair"),
        ({"coupling": [(0, -1)]}, "whole number"),
        ({"coupling": nx.grid_2d_graph(2, 2)}, "convert_node_labels_to_integers"),
        ({"coupling": "ring"}, "pairs of wires"),
        ({"coupling": "line", "input_layout": [0, 1]}, "each of 3 data"),
        ({"coupling": "line", "input_layout": [0, 1, 1]}, "twice"),
        ({"coupling": [(0, 1), (1, 2)], "input_layout": [0, 1, 5]}, "wire 5"),
        ({"restore_layout": True}, "need a coupling"),
        ({"shallow": True}, "need a coupling"),
        ({"coupling": "line", "shallow": "yes"}, "shallow is True or False"),
        ({"coupling": "line", "target": "toffoli"}, 'applies to the target "cx"'),
    ],
)
def test_a_bad_graph_or_layout_is_named(options, cause):
    with pytest.raises(qba.QbaError, match=cause):
        qba.compile(qba.qft(8), **options)
