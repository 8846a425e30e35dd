"""The steps of routing in order: regroup, place, search, and write the gates."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from qba_ir.ir import Operation
from qba_ir.ir.gate import cx
from qba_ir.pipeline.coupling import Graph
from qba_passes.routing.beam import Plan, search
from qba_passes.routing.circuit import Placed, split_ending, without_swaps
from qba_passes.routing.fanouts import FanOut, regroup
from qba_passes.routing.networks import Link, homeward_links, move_links
from qba_passes.routing.placement import embedding, fixed_region, free_regions
from qba_passes.routing.region import Region, Seating

WIDTH = 5
_WIDE = 3.5


class Routed(NamedTuple):
    operations: list[Operation]
    #: The wire of each qubit before and after. Spare wires that were passed through come last.
    before: list[int]
    after: list[int]


class _Offer(NamedTuple):
    region: Region
    plan: Plan
    #: The swaps that take every qubit home, if they must be, and where the qubits are then.
    closing: list[Link]
    final: Seating


def routed(
    operations: Iterable[Operation], width: int, graph: Graph, fixed: Sequence[int], restore: bool
) -> Routed:
    """Gates on the edges of `graph`, with the first qubits starting on the wires `fixed`."""
    circuit, names = without_swaps(operations, width)
    body, ending = split_ending(circuit)
    fanouts, loose = regroup(body)
    fixed = fixed or embedding(graph, _partners(fanouts, width)) or ()
    is_regular = sum(len(fanout.qubits) for fanout in fanouts) > _WIDE * len(fanouts) and width > 12
    regions = (
        [fixed_region(graph, fixed, width)] if fixed else free_regions(graph, width, is_regular)
    )
    names += range(width, len(regions[0].wires))
    homes = np.argsort(names) if restore else None
    offers = (offer for region in regions for offer in _offers(region, fanouts, fixed, homes))
    region, plan, closing, final = min(offers, key=lambda o: o.plan.cost + len(o.closing))

    writer = _Writer(region, plan.start)
    for fanout, move in zip(fanouts, plan.moves(), strict=True):
        writer.place(fanout.before)
        writer.link(move_links(region, move, sum(region.bits(writer.seating[fanout.qubits[1:]]))))
        writer.seating = move.shift(len(names))[writer.seating]
    writer.link(closing)
    writer.seating = final
    writer.place(loose + ending)

    ends = [
        (region.wires[a], region.wires[b]) for a, b in zip(plan.start, final[names], strict=True)
    ]
    ends[width:] = [(a, b) for a, b in ends[width:] if a != b or writer.has_used(a)]
    return Routed(writer.operations(), [a for a, _ in ends], [b for _, b in ends])


def _partners(fanouts: Iterable[FanOut], width: int) -> list[set[int]]:
    partners: list[set[int]] = [set() for _ in range(width)]
    for hub, *targets in (fanout.qubits for fanout in fanouts):
        partners[hub].update(targets)
        for target in targets:
            partners[target].add(hub)
    return partners


def _offers(
    region: Region, fanouts: list[FanOut], fixed: Sequence[int], homes: Seating | None
) -> Iterator[_Offer]:
    for plan in search(region, fanouts, _starts(region, fanouts, fixed), WIDTH, homes):
        if homes is None:
            yield _Offer(region, plan, [], plan.seating)
        else:
            final = plan.start[homes]
            closing = homeward_links(region, region.bits(plan.seating), region.bits(final))
            yield _Offer(region, plan, list(closing), final)


def _starts(region: Region, fanouts: list[FanOut], fixed: Sequence[int]) -> list[Seating]:
    """The qubits in order, and where running the opening backwards leaves them."""
    if fixed:
        taken = [region.place[wire] for wire in fixed]
        free = sorted(set(region.place.values()).difference(taken))
        return [np.array(taken + free), np.array(taken + free[::-1])]
    plain = np.arange(len(region.wires))
    opening = fanouts[: 4 * len(plain)]
    return [plain, search(region, opening[::-1], [plain], 1)[0].seating]


class _Writer:
    """Operations on the graph's own wires. A CX that follows its twin cancels it."""

    def __init__(self, region: Region, seating: Seating) -> None:
        self.seating = seating
        self._wires = region.wires
        self._slots: list[Operation | None] = []
        self._history: dict[int, list[int]] = {wire: [-1] for wire in region.wires}

    def operations(self) -> list[Operation]:
        return [operation for operation in self._slots if operation is not None]

    def has_used(self, wire: int) -> bool:
        return self._history[wire][-1] >= 0

    def place(self, circuit: Iterable[Placed]) -> None:
        for operation, qubits in circuit:
            wires = [self._wires[self.seating[qubit]] for qubit in qubits]
            self._append(operation.relabel(dict(zip(operation.qubits, wires, strict=True))))

    def link(self, links: Iterable[Link]) -> None:
        for control, target in links:
            gate = cx(self._wires[control.bit_length() - 1], self._wires[target.bit_length() - 1])
            first, second = self._history[gate.qubits[0]], self._history[gate.qubits[1]]
            if first[-1] == second[-1] >= 0 and self._slots[first[-1]] == gate:
                self._slots[first.pop()] = self._slots[second.pop()] = None
            else:
                self._append(gate)

    def _append(self, operation: Operation) -> None:
        for wire in operation.qubits:
            self._history[wire].append(len(self._slots))
        self._slots.append(operation)
