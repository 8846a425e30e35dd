"""Put a program on a graph."""

from collections.abc import Sequence
from dataclasses import replace

from qba_ir.ir import Gate, Layout, Program
from qba_ir.pipeline.compiler import compile
from qba_ir.synthesis.routing.coupling import Graph, line, require_cx_target, require_wires
from qba_ir.synthesis.routing.router import routed

_FITS_A_CHIP = 100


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
    # A wider search gains a transform a few CX in a hundred, which matters where it fits a chip.
    links = sum(isinstance(gate, Gate) and gate.name == "cx" for gate in program)
    thorough = not program.transform or (program.is_measured and links <= _FITS_A_CHIP)
    width = program.num_qubits
    operations, before, after = routed(program, width, graph, fixed, restore, thorough)
    return replace(
        program,
        operations=tuple(operations),
        ancillas=len(before) - program.data_qubits,
        layout=Layout(before, after),
    )
