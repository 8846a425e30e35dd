import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from qba_ir import QbaError
from qba_ir.cli.inputs.edges import read_edges

EDGES = [(2, 10), (10, 3), (3, 0)]
GRAPH = nx.Graph([(a, b, {"weight": 0.5}) for a, b in EDGES])


@pytest.mark.parametrize(
    "text",
    [
        "2 10\n10 3\n3 0",
        "# a line\r\n2,10\r\n\r\n10,3  # noisy\r\n3,0,\r\n",
        'My chip, 4 wires\n"a";"b"\n"2";"10"\n10;3\n3;0\n',
        "error;a;b\n0,01;2;10\n0,02;10;3\n0,5;3;0\n",
        "2-10\n10 - 3\n3 -> 0\n",
        "(2, 10),\n(10, 3),\n(3, 0)\n",
        "weight,source,target\n7,2,10\n8,10,3\n9,3,0\n",
        '"V1" "V2"\n"1" 2 10\n"2" 10 3\n"3" 3 0\n',
        f"edges = {EDGES}",
        str(np.array(EDGES)),
        json.dumps(EDGES, indent=2),
        json.dumps({"n_qubits": 11, "coupling_map": EDGES}),
        json.dumps(nx.node_link_data(GRAPH, edges="links")),
        "\n".join(nx.generate_edgelist(GRAPH)),
        "\n".join(nx.generate_edgelist(GRAPH, data=["weight"])),
        nx.to_pandas_edgelist(GRAPH).to_csv(),
        pd.DataFrame(EDGES).to_csv(),
        pd.DataFrame([(a, b, 7) for a, b in EDGES]).to_csv(),
        "11\n2 10\n10 3\n3 0\n",
        "11 qubits\n2 10\n10 3\n3 0\n",
        "3\n2 10\n10 3\n3 0\n",
        "2 10 the best of them\n10 3\n3 0\n",
        "qubits: 11\nedges:\n  - [2, 10]\n  - [10, 3]\n  - [3, 0]\n",
        "2 10 4\n10 3 1\n3 0 12\n",
        str(GRAPH.edges),
        repr(GRAPH.edges),
        repr(GRAPH.edges(data=True)),
        repr(np.array(EDGES)),
        "\n".join(f"{a:.18e} {b:.18e}" for a, b in EDGES),
    ],
)
def test_edges_as_people_save_them(saved, text):
    assert read_edges(saved(text)) == EDGES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 1\n1\n", "line 2, column 2: '' is not a wire"),
        ("0 1\n1 -2\n", "'-2' is not a wire"),
        ("0 1\n1 2.5\n", "'2.5' is not a wire"),
        ("0 x\n1 2\n", "line 1, column 2: 'x' is not a wire"),
        ("a,b\n#REF!,1\n1,2\n", "line 2, column 1: '#REF!' is not a wire"),
        ("[[0, 1], [1, null]]", "edge 2, column 2"),
        ("0 1 0\n1 0 1\n0 1 0\n", "a matrix or a list of neighbours"),
        ("\n".join(nx.generate_adjlist(nx.star_graph(2))), "a list of neighbours"),
        ("0 1 3\n1 0 2\n2 1 3\n3 0 2\n", "a list of neighbours"),
        ("0 2 3\n2 0 1\n3 1 0\n", "a matrix"),
        ("0,1,2\n1,2,3\n2,3,4\n", "an indexed table"),
        ("0,1\n0,2\n2,3\n3,1\n", "line 1: '0 1' could be the header that pandas writes"),
        ("My chip\n\n0,1\n0,2\n2,1\n", "line 3: '0 1' could be the header"),
        ("0;1;2\n0;2;0.5\n2;1;0.5\n", "could be the header that pandas writes"),
        ("4 3\n0 1\n1 2\n2 3\n", "line 1: '4 3' could count the wires and the edges"),
        ("3,4\n0,1\n1,2\n2,3\n", "line 1: '3 4' could count"),
        ("# from 1\n4 3\n1 2 0.5\n2 3 0.5\n3 4 0.5\n", "line 2: '4 3' could count"),
        ("0\n1 2\n2 3\n", "line 1: '0' is neither an edge nor the number of wires"),
        ("- - 0\n  - 1\n- - 1\n  - 2\n", "is not a wire"),
        ('{"0": [1], "1": [0]}', 'under "edges"'),
        ("source,target\n", "no edges"),
        ('{"edges": ' + "[" * 100_000, "nested too deeply"),
    ],
    ids=lambda text: text[:30],
)
def test_what_is_not_a_list_of_edges_is_refused(saved, text, message):
    with pytest.raises(QbaError, match=message):
        read_edges(saved(text))


@pytest.mark.parametrize(
    "line",
    [
        "{},{}",
        "  - [{}, {}]",
        ",{},{}",
        ",,,{},{}",
        "\t{}\t{}",
        "| {} | {} |",
        "{} {} 1",
        "{} {} 9",
    ],
)
@pytest.mark.parametrize("graph", [nx.path_graph(4), nx.star_graph(3)], ids=["line", "star"])
def test_a_first_edge_that_the_graph_needs_is_no_header(saved, capsys, line, graph):
    assert read_edges(saved("\n".join(line.format(*edge) for edge in graph.edges))) == [
        *graph.edges
    ]
    assert not capsys.readouterr().err


def test_a_ring_in_order_is_read_with_a_note(saved, capsys):
    assert read_edges(saved("0,1\n1,2\n2,3\n3,0\n")) == [(0, 1), (1, 2), (2, 3), (3, 0)]
    assert "line 1 of the coupling was read as an edge" in capsys.readouterr().err


@pytest.mark.parametrize("edges", [[(0, 1), (0, 2), (2, 3), (3, 1)], [(3, 2), (2, 1), (1, 0)]])
def test_a_header_settles_a_doubtful_first_line(saved, edges):
    assert (
        read_edges(saved(pd.DataFrame(edges).to_csv(header=["source", "target"], index=False)))
        == edges
    )


@pytest.mark.parametrize("seed", range(20))
def test_whole_weights_are_never_taken_for_wires(saved, seed):
    graph = nx.connected_watts_strogatz_graph(5 + seed, 4, 0.5, seed=seed)
    weights = np.random.default_rng(seed).integers(1, 9, len(graph.edges)).tolist()
    nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
    assert read_edges(saved("\n".join(nx.generate_edgelist(graph, data=["weight"])))) == [
        *graph.edges
    ]
    with pytest.raises(QbaError, match="an indexed table"):
        read_edges(saved(pd.DataFrame([*graph.edges]).to_csv(header=False)))


def test_a_short_line_numbered_from_one_has_no_counts(saved):
    assert read_edges(saved("1 2\n2 3\n")) == [(1, 2), (2, 3)]
