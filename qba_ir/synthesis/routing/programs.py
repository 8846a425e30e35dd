"""Put a program on a graph."""

from dataclasses import replace

from qba_ir.ir import Gate, Layout, Program
from qba_ir.synthesis.routing.coupling import Wiring
from qba_ir.synthesis.routing.router import BALANCED, FEW_CX, SHALLOW, routed

_FITS_A_CHIP = 100


def route(program: Program, wiring: Wiring) -> Program:
    """Put every CX of a compiled program on an edge, and record the layout."""
    program = program.unplaced()
    graph, fixed, restore = wiring.graph_for(program), wiring.fixed, wiring.restore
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
