"""Coupling graphs: the checks on what a user gives, and what synthesis asks of one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir import Program
from qba_ir.ir.numbers import integer

#: Pairs of wires, a networkx graph whose nodes are wires, or "line".
Coupling = Iterable[Any] | str
#: Each wire's neighbours, in order.
Graph = Mapping[int, Sequence[int]]

_FORMS = 'pairs of wires, a networkx graph or "line"'
# Below this many qubits, a regular network saves less in routing than it costs.
_NARROWEST_SWEEP = 12


@dataclass(frozen=True)
class Wiring:
    """The graph that a program must end on, and what is asked of its layout.

    Attributes:
        graph: None for a line, which is made last, as passes may add qubits.
        fixed: The wires on which the first qubits start.
        restore: Whether each qubit must end where it started.
        shallow: Whether to spend CX on less depth.
    """

    graph: Graph | None = None
    fixed: Sequence[int] = ()
    restore: bool = False
    shallow: bool = False

    @classmethod
    def of(
        cls,
        program: Program,
        coupling: Coupling | None,
        input_layout: Iterable[int] | None = None,
        restore_layout: bool = False,
        shallow: bool = False,
    ) -> Wiring | None:
        """From the arguments of `compile`, which it checks."""
        if coupling is None:
            if input_layout is not None or restore_layout or shallow:
                raise QbaError("input_layout, restore_layout and shallow need a coupling")
            return None
        for name, flag in ("restore_layout", restore_layout), ("shallow", shallow):
            if not isinstance(flag, bool | np.bool_):
                raise QbaError(f"{name} is True or False, not {flag!r:.60}")
        fixed = _fixed_wires(input_layout, program.data_qubits, program.num_qubits)
        is_line = isinstance(coupling, str) and coupling == "line"
        graph = None if is_line else coupling_graph(coupling)
        wiring = cls(graph, fixed, bool(restore_layout), bool(shallow))
        if missing := set(fixed).difference(wiring.graph_for(program)):
            raise QbaError(f"input_layout names wire {min(missing)}, which the graph lacks")
        return wiring

    def graph_for(self, program: Program) -> Graph:
        if program.machine.counts_t:
            raise QbaError(f'a coupling applies to the target "cx", not to "{program.target}"')
        graph = line(program.num_qubits, self.fixed) if self.graph is None else self.graph
        if len(graph) < program.num_qubits:
            needed = program.num_qubits
            raise QbaError(f"the program needs {needed} wire(s), but the graph has {len(graph)}")
        return graph

    @property
    def sweep_width(self) -> int:
        """A block that fits within three steps of one wire can afford the all-to-all short cuts."""
        if not (graph := self.graph):
            return _NARROWEST_SWEEP
        busiest = max(graph.values(), key=len)
        centres = [wire for wire in graph if len(graph[wire]) == len(busiest)]
        near = len(_within(graph, centres[len(centres) // 3], 3))
        return max(_NARROWEST_SWEEP, near + (near == len(graph)))

    @property
    def has_triangle(self) -> bool:
        graph = self.graph or {}
        return any(not set(near).isdisjoint(graph[b]) for near in graph.values() for b in near)


def coupling_graph(coupling: Any) -> Graph:
    """The graph of some pairs or of a networkx graph, if it is well formed and connected."""
    if hasattr(coupling, "nodes") and hasattr(coupling, "edges"):
        near = _neighbours(coupling.nodes(), coupling.edges())
    elif isinstance(coupling, Iterable) and not isinstance(coupling, str):
        near = _neighbours((), coupling)
    else:
        raise QbaError(f"a coupling is {_FORMS}, not {coupling!r:.60}")
    graph = {wire: sorted(near[wire]) for wire in sorted(near)}
    if graph and (apart := graph.keys() - _within(graph, min(graph), len(graph))):
        raise QbaError(
            f"the coupling graph is disconnected: no path joins wires {min(graph)} and "
            f"{min(apart)}; give one connected part of it"
        )
    return graph


def line(width: int, fixed: Sequence[int]) -> Graph:
    """The shortest line from wire 0 that has `width` wires, and has those that are `fixed`."""
    length = max(width, max(fixed, default=0) + 1)
    limits.check("wires in a coupling graph", length, limits.ROUTED_WIRES)
    return {w: [other for other in (w - 1, w + 1) if 0 <= other < length] for w in range(length)}


def _within(graph: Graph, wire: int, steps: int) -> set[int]:
    reached, frontier = {wire}, {wire}
    for _ in range(steps):
        frontier = set().union(*(graph[wire] for wire in frontier)) - reached
        reached |= frontier
    return reached


def _fixed_wires(input_layout: Iterable[int] | None, data_qubits: int, width: int) -> list[int]:
    """The wires that the user chose: none, the data's, or the data's and the ancillas'."""
    if input_layout is None:
        return []
    if not isinstance(input_layout, Iterable) or isinstance(input_layout, str | Mapping | set):
        raise QbaError(f"input_layout is a list of wires, not {type(input_layout).__name__}")
    wires = [integer(wire, "a wire of input_layout", 0) for wire in islice(input_layout, width + 1)]
    if len(wires) not in (data_qubits, width):
        or_all = f", or for all {width} with the ancillas" if width > data_qubits else ""
        raise QbaError(f"input_layout needs a wire for each of {data_qubits} data qubit(s){or_all}")
    if len(set(wires)) < len(wires):
        raise QbaError("input_layout names a wire twice")
    return wires


def _neighbours(wires: Iterable[Any], edges: Iterable[Any]) -> dict[int, set[int]]:
    near: dict[int, set[int]] = {_wire(wire): set() for wire in wires}
    for count, edge in enumerate(edges, 1):
        limits.check("edges in a coupling graph", count, limits.EDGES)
        is_sequence = isinstance(edge, Iterable) and not isinstance(edge, str | bytes)
        ends = list(islice(edge, 3)) if is_sequence else []
        if len(ends) != 2:
            raise QbaError(f"a coupling is {_FORMS}, but {edge!r:.60} is not a pair")
        a, b = map(_wire, ends)
        if a == b:
            raise QbaError(f"the coupling graph joins wire {a} to itself")
        near.setdefault(a, set()).add(b)
        near.setdefault(b, set()).add(a)
    limits.check("wires in a coupling graph", len(near), limits.ROUTED_WIRES)
    return near


def _wire(name: Any) -> int:
    try:
        wire = integer(name, "a wire", 0)
    except QbaError:
        raise QbaError(
            f"a wire of the coupling graph is a whole number from 0, not {name!r:.60}; "
            "networkx.convert_node_labels_to_integers renames a graph's nodes"
        ) from None
    limits.check("wires", wire + 1, limits.QUBITS)
    return wire
