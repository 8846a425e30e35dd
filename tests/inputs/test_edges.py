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
        ("0 1 0\n1 0 1\n0 1 0\n", "as a matrix or a list of neighbours"),
        ("\n".join(nx.generate_adjlist(nx.star_graph(2))), "a list of neighbours"),
        ('{"0": [1], "1": [0]}', 'under "edges"'),
        ("source,target\n", "no edges"),
        ('{"edges": ' + "[" * 100_000, "nested too deeply"),
    ],
    ids=lambda text: text[:30],
)
def test_what_is_not_a_list_of_edges_is_refused(saved, text, message):
    with pytest.raises(QbaError, match=message):
        read_edges(saved(text))
