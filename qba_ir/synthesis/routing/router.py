"""The steps of routing in order: regroup, place, search, and keep the best candidate."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qba_ir.ir import Operation
from qba_ir.synthesis.routing.beam import Effort
from qba_ir.synthesis.routing.candidates import Candidate, Problem
from qba_ir.synthesis.routing.circuit import split_ending, without_swaps
from qba_ir.synthesis.routing.coupling import Graph
from qba_ir.synthesis.routing.fanouts import FanOut, in_layers, regroup
from qba_ir.synthesis.routing.moves import MoveTable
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
# Its second round is for the sites whose price is within this factor of the best.
_PROMISING = 1.1
# It also tries the CX one by one, if the fan-outs cost this factor more than they would in a row.
_SCATTERED = 1.35


class Prices(NamedTuple):
    """What depth is worth in CX: a long ladder during a search, and a layer of a whole circuit."""

    ladder: float
    layer: float

    def of(self, candidate: Candidate) -> float:
        return candidate.cx + self.layer * candidate.depth


FEW_CX, BALANCED, SHALLOW = Prices(1.85, 0.2), Prices(1.85, 0.7), Prices(8, 4)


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
    prices: Prices = FEW_CX,
) -> Routed:
    """Gates on the edges of `graph`, with the first qubits starting on the wires `fixed`.

    With `restore`, every qubit ends where it started. With `thorough`, a short circuit gets a wider
    search, from more starts.
    """
    circuit, names = without_swaps(operations, width)
    body, ending = split_ending(circuit)
    fanouts = regroup(body)
    is_regular, partners = _is_regular(fanouts), _partners(fanouts, width)
    usual = _FAR if is_regular else _NEAR
    wide = usual._replace(width=min(_THOROUGH // (1 + len(fanouts)), _WIDEST))
    perfect = None if fixed else embedding(graph, partners)
    thorough = thorough and not perfect and wide.width > usual.width
    if fixed := fixed or perfect or ():
        sites, busy = [fixed_site(graph, width, fixed)], []
    else:
        busy = [qubit for qubit in range(width) if partners[qubit]]
        sites = list(free_sites(graph, width, busy, is_regular and len(busy) > _FEW, thorough))
    names += range(width, len(sites[0].layout))
    homes = np.argsort(names)
    problems = [
        Problem(MoveTable(region, prices.ladder), fanouts, guess, len(fixed), busy, homes, restore)
        for region, guess in sites
    ]
    if is_regular and problems[0].is_long and prices != SHALLOW:
        del problems[1:]

    best = min((found for problem in problems for found in problem.quick(usual)), key=prices.of)
    if thorough:
        best = min(best, *_thorough(problems, wide, prices), key=prices.of)
    if thorough and best.cx > _SCATTERED * sum(2 * len(fanout.qubits) - 3 for fanout in fanouts):
        singles = [replace(problem, fanouts=in_layers(body)) for problem in problems]
        best = min(best, *_thorough(singles, wide, prices), key=prices.of)

    best.gates.place(ending, best.end)
    wires, operations = best.gates.wires, list(best.gates.operations())
    used = {wire for operation in operations for wire in operation.qubits}
    before, after = ([wires[i] for i in layout] for layout in (best.start, best.end[names]))
    kept = [qubit for qubit, wire in enumerate(before) if qubit < width or wire in used]
    return Routed(operations, [before[qubit] for qubit in kept], [after[qubit] for qubit in kept])


def _thorough(problems: list[Problem], effort: Effort, prices: Prices) -> Iterator[Candidate]:
    rounds = [problem.thorough(effort) for problem in problems]
    firsts = list(map(next, rounds))
    limit = _PROMISING * min(map(prices.of, firsts))
    for first, later in zip(firsts, rounds, strict=True):
        if prices.of(first) <= limit:
            yield from (first, next(later, first))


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
