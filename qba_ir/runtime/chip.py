"""A device's graph and calibration, in no SDK's terms."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import networkx as nx

# IBM gives a coupler that is out of service an error of 1.
_DEAD = 0.5


@dataclass(frozen=True)
class Chip:
    """What the compiler needs to know of a device whose qubits are not all coupled.

    Attributes:
        couplers: The error of a two-qubit gate on each pair of wires, or 0 if it is unknown.
        readout: The error of measuring each wire, where it is known.
    """

    couplers: Mapping[tuple[int, int], float]
    readout: Mapping[int, float] = field(default_factory=dict)

    def graph(self) -> nx.Graph[int]:
        """The largest part that working couplers connect, with an `error` on each edge."""
        import networkx as nx

        graph: nx.Graph[int] = nx.Graph()
        # Where the two directions differ, the better one comes last and stays.
        for pair, error in sorted(self.couplers.items(), key=lambda item: -item[1]):
            if error < _DEAD:
                graph.add_edge(*pair, error=error)
        wires: set[int] = max(nx.connected_components(graph), key=len, default={0})
        largest: nx.Graph[int] = nx.Graph()
        largest.add_nodes_from(sorted(wires))
        largest.add_edges_from(sorted(graph.subgraph(wires).edges(data=True)))
        return largest
