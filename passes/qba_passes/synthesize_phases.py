"""Turn every diagonal into CX and one-qubit gates."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from qba_ir.ir import BlockEncodedDiag, Conditioned, Operation, PhasePoly, Program
from qba_ir.pipeline.compiler import check_gate_limit
from qba_ir.synthesis.phases.parity_network import parity_network
from qba_ir.synthesis.phases.route import EventOrCX
from qba_ir.synthesis.phases.schedule import Schedule, build_schedule
from qba_ir.synthesis.phases.search import find_route
from qba_ir.synthesis.phases.swaps import split_closing_swaps
from qba_ir.synthesis.phases.sweeps import route_for_graph, route_for_measuring


@dataclass(frozen=True)
class SynthesizePhases:
    """Synthesise phases, tables and the gates between them as one parity network.

    With `sweep` above 0, a dense block of that many qubits or more makes the network regular. That
    costs a few CX here, and saves many when it is routed on a sparse graph. A measured program
    ignores it, so that one decoder serves every graph.
    """

    sweep: int = 0

    def __call__(self, program: Program) -> Program:
        if not any(isinstance(operation, PhasePoly | BlockEncodedDiag) for operation in program):
            return program
        check_gate_limit(program, truncated=False)
        body, swaps, ending = split_closing_swaps(program)
        result: list[Operation] = []
        # A network orders operations by their qubits alone, so none spans a conditioned gate.
        for _, group in groupby(body, key=lambda operation: isinstance(operation, Conditioned)):
            run = list(group)
            if any(isinstance(operation, PhasePoly | BlockEncodedDiag) for operation in run):
                schedule = build_schedule(run, program.num_qubits)
                result += parity_network(schedule, self._steps(schedule, program.is_measured))
            else:
                result += run
        return program.with_operations([*result, *swaps, *ending])

    def _steps(self, schedule: Schedule, is_measured: bool) -> Iterator[EventOrCX]:
        if is_measured:
            return route_for_measuring(schedule)
        return route_for_graph(schedule, self.sweep) if self.sweep else find_route(schedule)
