"""Which operations must stay in order."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING

from qba_ir.ir.measurement import Conditioned, Measure
from qba_ir.ir.program import Program, require_programs

if TYPE_CHECKING:
    import networkx as nx


def dependency_graph(program: Program) -> nx.DiGraph[int]:
    """A DAG in which every topological order gives the same operator as `program`.

    Node i is `program.operations[i]`, also held in its attribute "operation". Two operations
    that are both diagonal on every qubit they share commute, and have no edge. A conditioned gate
    follows the measurement of its bit.
    """
    import networkx as nx

    require_programs(program)
    graph: nx.DiGraph[int] = nx.DiGraph()
    writers: dict[int, int] = {}
    last_change: dict[int, int] = {}
    readers: defaultdict[int, list[int]] = defaultdict(list)
    for index, operation in enumerate(program):
        changed = set(operation.changed)
        earlier = {last_change[qubit] for qubit in operation.qubits if qubit in last_change}
        if isinstance(operation, Measure):
            writers |= dict.fromkeys(operation.bits, index)
        elif isinstance(operation, Conditioned):
            earlier.add(writers[operation.bit])
        for qubit in operation.qubits:
            if qubit in changed:
                earlier.update(readers.pop(qubit, ()))
                last_change[qubit] = index
            else:
                readers[qubit].append(index)
        graph.add_node(index, operation=operation)
        graph.add_edges_from((before, index) for before in sorted(earlier))
    return graph
