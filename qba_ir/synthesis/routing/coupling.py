"""Coupling graphs: the checks on what a user gives, and what synthesis asks of one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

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


def require_cx_target(program: Program) -> None:
    if program.target != "cx":
        raise QbaError(f'a coupling applies to the target "cx", not to "{program.target}"')


def require_wires(graph: Graph, width: int) -> None:
    if len(graph) < width:
        raise QbaError(f"the program needs {width} wire(s), but the graph has {len(graph)}")


def sweep_width(graph: Graph) -> int:
    """A block that fits within three steps of one wire can afford the all-to-all short cuts."""
    busiest = max(graph.values(), key=len)
    centres = [wire for wire in graph if len(graph[wire]) == len(busiest)]
    near = len(_within(graph, centres[len(centres) // 3], 3))
    return max(_NARROWEST_SWEEP, near + (near == len(graph)))


def has_triangle(graph: Graph) -> bool:
    return any(not set(near).isdisjoint(graph[other]) for near in graph.values() for other in near)


def _within(graph: Graph, wire: int, steps: int) -> set[int]:
    reached, frontier = {wire}, {wire}
    for _ in range(steps):
        frontier = set().union(*(graph[wire] for wire in frontier)) - reached
        reached |= frontier
    return reached


def fixed_wires(input_layout: Iterable[int] | None, data_qubits: int, width: int) -> list[int]:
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
