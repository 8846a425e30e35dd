"""Put a program on a graph."""

from collections.abc import Sequence
from dataclasses import replace

from qba_ir.ir import Conditioned, Gate, Layout, Program
from qba_ir.synthesis.routing.coupling import Graph, Wiring
from qba_ir.synthesis.routing.placement import embedding
from qba_ir.synthesis.routing.router import BALANCED, FEW_CX, SHALLOW, routed

_FITS_A_CHIP = 100


def route(program: Program, wiring: Wiring) -> Program:
    """Put every CX of a compiled program on an edge, and record the layout."""
    program = program.unplaced()
    graph, fixed, restore = wiring.graph_for(program), wiring.fixed, wiring.restore
    if program.machine.has_rzz and (placed := _as_it_is(program, graph, fixed)):
        return placed
    # A wider search gains a transform a few CX in a hundred, which matters where it fits a chip.
    links = sum(isinstance(gate, Gate) and gate.name == "cx" for gate in program)
    thorough = not program.transform or (program.is_measured and links <= _FITS_A_CHIP)
    # A transform is judged by its CX. A user's own circuit is meant to run, and idle qubits decay.
    prices = SHALLOW if wiring.shallow else FEW_CX if program.transform else BALANCED
    width = program.num_qubits
    operations, before, after = routed(program, width, graph, fixed, restore, thorough, prices)
    return replace(
        program,
        operations=tuple(operations),
        ancillas=len(before) - program.data_qubits,
        layout=Layout(before, after),
    )


def _as_it_is(program: Program, graph: Graph, fixed: Sequence[int]) -> Program | None:
    """If the graph has all its pairs. The router would part the two CX that make one RZZ."""
    partners: list[set[int]] = [set() for _ in range(program.num_qubits)]
    for operation in program:
        gate = operation.gate if isinstance(operation, Conditioned) else operation
        if isinstance(gate, Gate) and len(gate.qubits) == 2:
            a, b = gate.qubits
            partners[a].add(b)
            partners[b].add(a)
    spare = [wire for wire in graph if wire not in fixed]
    wires = [*fixed, *spare][: len(partners)] if fixed else embedding(graph, partners)
    if not wires or any(
        wires[b] not in graph[a] for a, near in zip(wires, partners, strict=True) for b in near
    ):
        return None
    operations = tuple(operation.relabel(wires) for operation in program)
    return replace(program, operations=operations, layout=Layout(wires, wires))
