"""CX circuits that are cheap once `fuse_rzz` has made one gate of each CX·p·CX."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from qba_ir.ir import Conditioned, Gate, Operation, Prepare, Program
from qba_ir.ir.gate import cx
from qba_ir.ir.numbers import divided
from qba_ir.ir.parameter import Affine
from qba_ir.synthesis.blocks import synthesize_blocks
from qba_ir.synthesis.gate_bound import check_gate_limit
from qba_ir.synthesis.phases.gray_code import gray_rank, set_bits
from qba_ir.synthesis.phases.schedule import Schedule, Stage, build_schedule
from qba_ir.synthesis.phases.swaps import split_closing_swaps
from qba_ir.synthesis.phases.synthesize import synthesize_phases
from qba_ir.synthesis.phases.tables import Table
from qba_ir.synthesis.preparation import from_zero
from qba_ir.synthesis.routing.coupling import Wiring
from qba_ir.synthesis.routing.programs import route
from qba_ir.synthesis.rzz.fusion import STRONGEST, fuse_rzz, on_pair

# A network's gates are nearly all at full strength, so against a mean angle below this it loses.
_WEAK = 0.6 * STRONGEST
# Past this many gates, the textbook circuit is slow to route, and a sparse graph triples it.
_WORTH_ROUTING = 150


class _Cost(NamedTuple):
    gates: int
    turns: float


def synthesize_pairs(program: Program, wiring: Wiring | None = None) -> Program:
    """Each pair's phase by itself, unless a parity network takes fewer RZZ and no more angle.

    On a graph, the one that takes fewer once it is routed.
    """
    check_gate_limit(program, truncated=False)
    shorter = program.with_operations(_with_shorter_preparations(program))
    body, swaps, ending = split_closing_swaps(shorter)
    by_pairs = _by_pairs(build_schedule(body, program.num_qubits))
    direct = synthesize_blocks(program.with_operations([*by_pairs, *swaps, *ending]))
    cost = _cost(direct)
    if not wiring and cost.turns <= _WEAK * cost.gates:
        return direct
    network = synthesize_blocks(synthesize_phases(program if wiring else shorter, wiring=wiring))
    if not wiring:
        other = _cost(network)
        return network if other.gates < cost.gates and other.turns <= cost.turns else direct
    graph = wiring.graph_for(program)
    if cost.gates > _WORTH_ROUTING and max(map(len, graph.values())) < program.num_qubits - 1:
        return network
    return min(direct, network, key=lambda gates: _cost(route(gates, wiring)))


def _with_shorter_preparations(program: Program) -> Iterator[Operation]:
    ranges, remaining = program.input_ranges(), sum(isinstance(op, Prepare) for op in program)
    for operation in program:
        gates = from_zero(operation, ranges)
        yield from (gate.relabel(operation.qubits) for gate in gates) if gates else [operation]
        if remaining := remaining - isinstance(operation, Prepare):
            ranges.apply(operation)


def _cost(program: Program) -> _Cost:
    bare = (op.gate if isinstance(op, Conditioned) else op for op in fuse_rzz(program))
    angles = [gate.turns for gate in bare if isinstance(gate, Gate) and gate.name == "rzz"]
    known = (STRONGEST if isinstance(turns, Affine) else turns for turns in angles)
    return _Cost(len(angles), sum(map(float, known)))


def _by_pairs(schedule: Schedule) -> Iterator[Operation]:
    """The schedule in its own order, with each stage's phases at its end."""

    def turns(angle: int) -> Fraction:
        return divided(angle, schedule.denominator)

    def phases(stages: Iterable[Stage]) -> Iterator[Gate]:
        for stage in stages:
            if stage.own_angle % schedule.denominator:
                yield Gate("p", [stage.qubit], turns(stage.own_angle))
            for other in _in_turn(stage):
                angle = other.pair_angles.pop(stage)
                yield from on_pair(other.qubit, stage.qubit, turns=turns(angle))

    current = schedule.first_stages.copy()
    yield Gate("gphase", [], schedule.global_phase)
    for event in schedule.events:
        yield from phases(event.ends)
        yield from _table(event.action) if isinstance(event.action, Table) else [event.action]
        for stage in event.starts:
            current[stage.qubit] = stage
    yield from phases(current)


def _in_turn(stage: Stage) -> list[Stage]:
    """Its partners in an order that lets stages overlap, so that depth is linear in the qubits."""

    def began(stage: Stage) -> int:
        return stage.start.order if stage.start else -1

    return sorted(stage.pair_angles, key=lambda s: (max(began(s), began(stage)), s.deadline))


def _table(table: Table) -> Iterator[Gate]:
    """A Gray code that leaves out one control, since an RZZ reaches its parities with no CX."""
    folding = [cx(table.folded[0], qubit) for qubit in table.folded[1:]]
    dropped = 1 << table.folded[0] if table.folded else 0
    by_target = defaultdict[int, dict[int, Fraction]](dict)
    for mask, turns in table.angles.items():
        target = (mask & ~dropped).bit_length() - 1
        by_target[target][mask & ~dropped ^ 1 << target] = turns
    yield from folding
    for target, angles in by_target.items():
        held, spared = 0, min((mask & -mask for mask in angles if mask), default=0)
        for mask in sorted(angles, key=lambda mask: gray_rank(mask // (2 * spared or 1))):
            yield from (cx(control, target) for control in set_bits(held ^ mask & ~spared))
            held = mask & ~spared
            if mask & spared:
                yield from on_pair(spared.bit_length() - 1, target, turns=angles[mask])
            else:
                yield Gate("p", [target], angles[mask])
        yield from (cx(control, target) for control in set_bits(held))
    yield from folding
