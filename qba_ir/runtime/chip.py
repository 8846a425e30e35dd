"""A device's graph and calibration, in no SDK's terms."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from qba_ir.errors import QbaError
from qba_ir.ir import Conditioned, Gate, Operation, Program

if TYPE_CHECKING:
    import networkx as nx

# IBM gives a coupler that is out of service an error of 1.
_DEAD = 0.5
# About how many gates a transform puts on each coupler, which weighs them against the readout.
_GATES_A_COUPLER = 12
_PATHS_KEPT = 400


@dataclass(frozen=True)
class Chip:
    """What the compiler needs to know of a device whose qubits are not all coupled.

    Attributes:
        couplers: The error of a two-qubit gate on each pair of wires, or 0 if none is known.
        wires: The error of holding and measuring each wire, where it is known. It is infinite if
            the wire cannot be used.
    """

    couplers: Mapping[tuple[int, int], float]
    wires: Mapping[int, float] = field(default_factory=dict)

    @staticmethod
    def assumed_error(known: Iterable[float]) -> float:
        """What to expect of a part that a calibration left out: more than of any that works."""
        worst = max((error for error in known if error < _DEAD), default=0.0)
        return min(2 * worst, (worst + _DEAD) / 2)

    def graph(self) -> nx.Graph[int]:
        """The largest part that working couplers connect, with an `error` on each edge."""
        import networkx as nx

        usable = {w for pair in self.couplers for w in pair if self.wires.get(w) != math.inf}
        graph: nx.Graph[int] = nx.Graph()
        graph.add_nodes_from(sorted(usable))
        # Where the two directions differ, the better one comes last and stays.
        for pair, error in sorted(self.couplers.items(), key=lambda c: (sorted(c[0]), -c[1])):
            if error < _DEAD and usable.issuperset(pair):
                graph.add_edge(*pair, error=error)
        largest: set[int] = max(nx.connected_components(graph), key=len, default={0})
        graph.remove_nodes_from(usable - largest)
        graph.add_nodes_from(largest)
        return graph

    def check_width(self, qubits: int) -> None:
        """Refuse a program of more qubits than working couplers connect."""
        connected = len(self.graph())
        if qubits <= connected:
            return
        total = len({wire for pair in self.couplers for wire in pair}.union(self.wires))
        cause = f"the device has {connected}"
        if self.couplers and min(self.couplers.values()) >= _DEAD:
            cause = f"every coupler among the device's {total} qubits is dead"
        elif connected < total:
            cause += f" usable ones that working couplers connect, out of {total}"
        raise QbaError(f"the program needs {qubits} qubits, but {cause}")

    def couplers_among(self, wires: Iterable[int]) -> list[tuple[int, int]]:
        return list(self.graph().subgraph(wires).edges)

    def holds(self, gates: Program) -> bool:
        """Whether the wires of `gates` are a connected part of the graph, which has every CX."""
        import networkx as nx

        part = self.graph().subgraph(gates.input_layout)
        is_part = len(part) == gates.num_qubits > 1 and nx.is_connected(part)
        return is_part and all(part.has_edge(*pair) for pair in pairs(gates))

    def regions(self, width: int) -> list[list[tuple[int, int]]]:
        """The couplers among the best `width` wires in a row, and among the best in a patch."""
        import networkx as nx

        graph = self.graph()
        if not 1 < width <= len(graph):
            return []

        def step(_: int, wire: int, coupler: Mapping[str, float]) -> float:
            # The constant prefers near wires to far ones where nothing is calibrated.
            return _GATES_A_COUPLER * coupler["error"] + self.wires.get(wire, 0.0) + 1e-9

        def cost(wires: Sequence[int]) -> float:
            errors = [edge["error"] for _, _, edge in graph.subgraph(wires).edges(data=True)]
            gates = _GATES_A_COUPLER * (width - 1) * sum(errors) / len(errors)
            return gates + sum(self.wires.get(wire, 0.0) for wire in wires)

        # The longest path is NP-hard, so only the best few of each length are extended.
        paths = [(self.wires.get(wire, 0.0), [wire]) for wire in graph]
        for _ in range(width - 1):
            longer = (
                (total + step(path[-1], wire, coupler), [*path, wire])
                for total, path in paths
                for wire, coupler in graph[path[-1]].items()
                if wire not in path
            )
            paths = heapq.nsmallest(_PATHS_KEPT, longer)
        patches = (
            list(nx.single_source_dijkstra_path_length(graph, centre, weight=step))[:width]
            for centre in graph
        )
        rows = [graph.subgraph(path) for _, path in paths[:1]]
        patch = graph.subgraph(min(patches, key=cost))
        # A patch of the row's shape is no better than the row.
        if any(nx.faster_could_be_isomorphic(row, patch) for row in rows):
            return [list(rows[0].edges)]
        return [list(part.edges) for part in (*rows, patch)]


def pairs(operations: Iterable[Operation]) -> list[tuple[int, ...]]:
    """The wires of each two-qubit gate."""
    gates = (op.gate if isinstance(op, Conditioned) else op for op in operations)
    return [gate.qubits for gate in gates if isinstance(gate, Gate) and len(gate.qubits) == 2]
