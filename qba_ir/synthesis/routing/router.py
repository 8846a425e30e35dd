"""The steps of routing in order: regroup, place, search, and write the gates."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from qba_ir.ir import Operation
from qba_ir.synthesis.routing.beam import Effort
from qba_ir.synthesis.routing.candidates import Candidate, Task
from qba_ir.synthesis.routing.circuit import Placed, split_ending, without_swaps
from qba_ir.synthesis.routing.coupling import Graph
from qba_ir.synthesis.routing.fanouts import FanOut, in_layers, regroup
from qba_ir.synthesis.routing.networks import Writer, move_links
from qba_ir.synthesis.routing.placement import embedding, fixed_site, free_sites

# The usual beam, for a regular circuit and for another.
_FAR, _NEAR = Effort(width=5, horizon=40), Effort(width=5, horizon=16)
# A circuit is regular if its typical CX is in a fan-out with this many targets, and at most this
# share of its CX stand alone.
_WIDE, _LONE = 5, 0.3
# Up to this many qubits, even a regular circuit may do best on a patch.
_FEW = 11
# A thorough search keeps this many states over all its fan-outs, and at most so many at one.
_THOROUGH, _WIDEST = 1_500, 16


class Routed(NamedTuple):
    operations: list[Operation]
    #: The wire of each qubit before and after. Spare wires that were passed through come last.
    before: list[int]
    after: list[int]


def routed(
    operations: Iterable[Operation],
    width: int,
    graph: Graph,
    fixed: Sequence[int],
    restore: bool,
    thorough: bool = False,
) -> Routed:
    """Gates on the edges of `graph`, with the first qubits starting on the wires `fixed`.

    With `thorough`, a short circuit gets a wider search, from more starts.
    """
    circuit, names = without_swaps(operations, width)
    body, ending = split_ending(circuit)
    fanouts = regroup(body)
    is_regular = _is_regular(fanouts)
    partners = _partners(fanouts, width)
    perfect = None if fixed else embedding(graph, partners)
    if fixed := fixed or perfect or ():
        sites, movable = [fixed_site(graph, width, fixed)], []
    else:
        movable = [qubit for qubit in range(width) if partners[qubit]]
        sites = list(free_sites(graph, width, movable, is_regular and len(movable) > _FEW))
    names += range(width, len(sites[0].layout))
    task = Task(fanouts, len(fixed), movable, np.argsort(names) if restore else None)

    usual = _FAR if is_regular else _NEAR
    wide = usual._replace(width=min(_THOROUGH // (1 + len(fanouts)), _WIDEST))
    candidates = [candidate for site in sites for candidate in task.quick(site, usual)]
    if thorough and not perfect and wide.width > usual.width:
        for site, each in product(sites, [task, replace(task, fanouts=in_layers(body))]):
            candidates += each.thorough(site, wide)
    best = min(candidates, key=Candidate.price)

    wires, operations = best.region.wires, _written(best, ending)
    used = {wire for operation in operations for wire in operation.qubits}
    before, after = ([wires[i] for i in layout] for layout in (best.state.start, best.final[names]))
    kept = [qubit for qubit, wire in enumerate(before) if qubit < width or wire in used]
    return Routed(operations, [before[qubit] for qubit in kept], [after[qubit] for qubit in kept])


def _is_regular(fanouts: Iterable[FanOut]) -> bool:
    widths = [len(fanout.qubits) - 1 for fanout in fanouts]
    is_wide = sum(width * width for width in widths) >= _WIDE * sum(widths)
    return is_wide and widths.count(1) <= _LONE * sum(widths)


def _partners(fanouts: Iterable[FanOut], width: int) -> list[set[int]]:
    partners: list[set[int]] = [set() for _ in range(width)]
    for hub, *targets in (fanout.qubits for fanout in fanouts):
        partners[hub].update(targets)
        for target in targets:
            partners[target].add(hub)
    return partners


def _written(candidate: Candidate, ending: list[Placed]) -> list[Operation]:
    region, layout, writer = candidate.region, candidate.state.start, Writer(candidate.region)
    for fanout, move in zip(candidate.fanouts, candidate.state.moves(), strict=True):
        writer.place(fanout.before, layout)
        writer.link(move_links(region, move, sum(region.bits(layout[fanout.qubits[1:]]))))
        layout = move.shift(len(layout))[layout]
    writer.link(candidate.closing)
    writer.place(ending, candidate.final)
    return writer.operations()
