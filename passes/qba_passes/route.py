"""Put a program on a graph."""

from collections.abc import Sequence
from dataclasses import replace

from qba_ir.ir import Layout, Program
from qba_ir.pipeline.compiler import compile
from qba_ir.pipeline.coupling import Graph, line, require_cx_target, require_wires
from qba_passes.routing.router import routed


def route(
    program: Program, graph: Graph | None = None, fixed: Sequence[int] = (), restore: bool = False
) -> Program:
    """Put every CX on an edge of a graph, by default a line, and record the layout."""
    require_cx_target(program)
    program = program.unplaced()
    if not program.is_compiled:
        program = compile(program)
    graph = graph or line(program.num_qubits, fixed)
    require_wires(graph, program.num_qubits)
    operations, before, after = routed(program, program.num_qubits, graph, fixed, restore)
    return replace(
        program,
        operations=tuple(operations),
        ancillas=len(before) - program.data_qubits,
        layout=Layout(before, after),
    )
