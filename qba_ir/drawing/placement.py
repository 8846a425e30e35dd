"""A routed program on its graph: where each qubit starts and ends, and the CX on each edge."""

from collections import Counter
from collections.abc import Iterable

import networkx as nx
import numpy as np
from matplotlib.figure import Figure

from qba_ir import limits
from qba_ir.drawing.figures import INK, new_figure, write
from qba_ir.ir import Measure, Postselect, Program
from qba_ir.ir.diagram.captions import contents, heading

MAX_WIRES = 200
_INCHES = 0.8
# Enough of the idle wires around the circuit to show a cell of a heavy-hex lattice.
_SURROUNDINGS = 5
_BUSY, _IDLE, _DATA, _ANCILLA = "#2b7bba", "#c3c9ce", "#fde3b8", "#d3ecd0"
_KEY = (
    "Circles: the wire's number, and the qubit on it at the start → at the end.\n"
    "Data are orange and ancillas green. Each edge shows its CX."
)


def draw_on_graph(program: Program, edges: Iterable[tuple[int, int]]) -> Figure:
    limits.check("wires to draw on a graph", program.num_qubits, MAX_WIRES)
    graph = _around(nx.Graph(edges), program.input_layout)
    places = _places(graph)
    right, top = np.max(list(places.values()), axis=0)
    margin = max(0.8, (9 - right) / 2)
    figure = new_figure((right + 2 * margin) * _INCHES, (top + 2.7) * _INCHES)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-margin, right + margin), ylim=(-1.5, top + 1.2))
    axes.set_axis_off()
    write(axes, right / 2, top + 0.85, f"{heading(program)}: {contents(program)}")
    write(axes, right / 2, -0.95, _KEY, fontsize=8)
    gates = (operation for operation in program if not isinstance(operation, Measure | Postselect))
    loads = Counter(frozenset(gate.qubits) for gate in gates if len(gate.qubits) == 2)
    for ends in graph.edges:
        load, points = loads[frozenset(ends)], np.array([places[end] for end in ends])
        width = 1.5 + 7 * load / max(loads.values(), default=1)
        axes.plot(*points.T, color=_BUSY if load else _IDLE, linewidth=width, zorder=1)
        if load:
            plate = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": _BUSY}
            x, y = points.mean(axis=0)
            write(axes, x, y, f"{load:,}", fontsize=7, bbox=plate)
    for wire, (x, y) in places.items():
        if wire not in program.input_layout:
            axes.plot(x, y, "o", markersize=18, color="white", markeredgecolor=_IDLE)
            write(axes, x, y, str(wire), fontsize=7, alpha=0.6)
            continue
        start, end = program.input_layout.index(wire), program.output_layout.index(wire)
        fill = _DATA if start < program.data_qubits else _ANCILLA
        axes.plot(x, y, "o", markersize=37, color=fill, markeredgecolor=INK)
        write(axes, x, y + 0.11, str(wire), fontsize=8, fontweight="bold")
        write(axes, x, y - 0.07, f"q{start}→q{end}", fontsize=6.5 if start + end < 20 else 6)
    return figure


def _around(graph: "nx.Graph[int]", used: Iterable[int]) -> "nx.Graph[int]":
    """The wires in use, and the loops that pass near them."""
    graph.add_nodes_from(busy := set(used))
    steps = nx.multi_source_dijkstra_path_length(graph, busy, cutoff=_SURROUNDINGS)
    reach = _SURROUNDINGS
    while reach and sum(far <= reach for far in steps.values()) > 3 * len(busy) + 20:
        reach -= 1
    near = graph.subgraph(wire for wire in steps if steps[wire] <= reach).copy()
    while loose := [wire for wire in near if near.degree[wire] < 2 and steps[wire] > 1]:
        near.remove_nodes_from(loose)
    return near


def _places(graph: "nx.Graph[int]") -> dict[int, tuple[float, float]]:
    """Positions from the origin, with edges about one long and the longest extent across."""
    if len(graph) < 3:
        return {wire: (1.2 * place, 0) for place, wire in enumerate(sorted(graph))}
    # The spectral layout unfolds a lattice, but puts twin leaves on one spot. Springs even it out.
    nudge = np.random.default_rng(0)
    start = {w: at + nudge.normal(0, 1e-3, 2) for w, at in nx.spectral_layout(graph).items()}
    layout = nx.kamada_kawai_layout(graph, pos=start)
    points = np.array([layout[wire] for wire in graph])
    points -= points.mean(axis=0)
    points = points @ np.linalg.svd(points)[2].T
    points /= np.median([np.linalg.norm(layout[a] - layout[b]) for a, b in graph.edges]) / 1.1
    return dict(zip(graph, map(tuple, points - points.min(axis=0)), strict=True))
