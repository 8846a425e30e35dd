"""Turn every diagonal into CX and one-qubit gates."""

from collections.abc import Iterator
from itertools import groupby

from qba_ir.ir import BlockEncodedDiag, Conditioned, Operation, PhasePoly, Program
from qba_ir.synthesis.gate_bound import check_gate_limit
from qba_ir.synthesis.phases.parity_network import parity_network
from qba_ir.synthesis.phases.route import EventOrCX
from qba_ir.synthesis.phases.schedule import Schedule, build_schedule
from qba_ir.synthesis.phases.search import find_route
from qba_ir.synthesis.phases.swaps import split_closing_swaps
from qba_ir.synthesis.phases.sweeps import route_for_graph, route_for_measuring
from qba_ir.synthesis.routing.coupling import Wiring


def synthesize_phases(program: Program, sweep: int = 0, wiring: Wiring | None = None) -> Program:
    """Synthesise phases, tables and the gates between them as one parity network."""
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
            result += parity_network(schedule, _steps(schedule, sweep, program.is_measured, wiring))
        else:
            result += run
    return program.with_operations([*result, *swaps, *ending])


def _steps(
    schedule: Schedule, sweep: int, is_measured: bool, wiring: Wiring | None
) -> Iterator[EventOrCX]:
    shallow = bool(wiring and wiring.shallow)
    may_fold = bool(wiring and not wiring.fixed and not wiring.restore)
    if is_measured:
        return route_for_measuring(schedule, shallow, may_fold)
    if sweep := sweep or (wiring.sweep_width if wiring else 0):
        return route_for_graph(schedule, sweep, shallow, may_fold)
    return find_route(schedule)
