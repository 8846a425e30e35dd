"""A circuit regrouped into fan-outs: CX gates that share a control and can all act at once."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush

from qba_ir.ir import Gate
from qba_ir.synthesis.routing.circuit import Placed


@dataclass(slots=True)
class FanOut:
    """A CX from the first of `qubits`, its hub, to each of the others, after `before`."""

    qubits: list[int]
    before: list[Placed]


@dataclass(eq=False, slots=True)
class _Run:
    """Neighbouring operations on one qubit that commute: all diagonal in the same basis."""

    basis: str | None
    members: list[int]
    unplayed: int = 1
    #: How many of the unplayed are CX gates that this qubit controls, and which could act now.
    controlled: int = 0
    ready: list[int] = field(default_factory=list)
    following: _Run | None = None


_BASES = {"cx": ("z", "x"), "p": ("z",), "rx": ("x",), "x": ("x",)}


def regroup(circuit: Sequence[Placed]) -> list[FanOut]:
    """The widest fan-outs that commuting gates allow."""
    return _fanouts([circuit[i] for i in batch] for batch in _Player(circuit).batches())


def in_layers(circuit: Sequence[Placed]) -> list[FanOut]:
    """Each CX alone and as early as it can be, which suits a circuit with few partners a qubit."""
    depth: dict[int, int] = {}
    times = []
    for placed in circuit:
        layer = max((depth.get(resource, 0) for resource in placed.resources), default=0)
        depth.update(dict.fromkeys(placed.resources, layer + placed.is_cx))
        times.append(2 * layer + placed.is_cx)
    return _fanouts([circuit[i]] for i in sorted(range(len(circuit)), key=times.__getitem__))


def _fanouts(batches: Iterable[list[Placed]]) -> list[FanOut]:
    fanouts, loose = [], list[Placed]()
    for batch in batches:
        if batch[0].is_cx:
            fanouts.append(FanOut([batch[0].qubits[0], *(each.qubits[1] for each in batch)], loose))
            loose = []
        else:
            loose += batch
    return fanouts


class _Player:
    """Plays a circuit in an order that keeps each CX back until its whole fan-out can act."""

    def __init__(self, circuit: Sequence[Placed]) -> None:
        self._circuit = circuit
        self._runs: list[list[_Run]] = []
        self._blocked: list[int] = []
        self._is_cx = [placed.is_cx for placed in circuit]
        self._free: list[int] = []
        self._complete: list[int] = []
        self._played = [False] * len(circuit)
        latest: dict[int, _Run] = {}
        first: dict[int, _Run] = {}
        for index, placed in enumerate(circuit):
            operation = placed.operation
            bases = _BASES.get(operation.name) if isinstance(operation, Gate) else None
            runs, blocked = [], 0
            for position, qubit in enumerate(placed.resources):
                basis, run = bases[position] if bases else None, latest.get(qubit)
                if run and basis and run.basis == basis:
                    run.members.append(index)
                    run.unplayed += 1
                else:
                    earlier, run = run, _Run(basis, [index])
                    latest[qubit] = run
                    if earlier:
                        earlier.following = run
                    else:
                        first[qubit] = run
                blocked += run is not first[qubit]
                runs.append(run)
            if self._is_cx[index]:
                runs[0].controlled += 1
            self._runs.append(runs)
            self._blocked.append(blocked)

    def batches(self) -> Iterator[list[int]]:
        """The positions of one operation, or of the CX gates of one fan-out, at a time."""
        for index, blocked in enumerate(self._blocked):
            if not blocked:
                self._release(index)
        earliest = 0
        while earliest < len(self._circuit):
            if self._played[earliest]:
                earliest += 1
                continue
            if self._free:
                batch = [self._free.pop()]
            else:
                index = heappop(self._complete) if self._complete else earliest
                batch = self._take_ready(self._runs[index][0])
            yield batch
            for index in batch:
                self._play(index)

    def _take_ready(self, run: _Run) -> list[int]:
        """One ready CX for each target. A second on the same target waits for the next batch."""
        chosen = {self._circuit[index].qubits[1]: index for index in run.ready}
        batch = sorted(chosen.values())
        run.controlled -= len(batch)
        run.ready = sorted(set(run.ready).difference(batch))
        return batch

    def _play(self, index: int) -> None:
        self._played[index] = True
        for run in self._runs[index]:
            run.unplayed -= 1
            if not run.unplayed and run.following:
                for waiting in run.following.members:
                    self._blocked[waiting] -= 1
                    if not self._blocked[waiting]:
                        self._release(waiting)

    def _release(self, index: int) -> None:
        if not self._is_cx[index]:
            self._free.append(index)
            return
        run = self._runs[index][0]
        run.ready.append(index)
        if len(run.ready) == run.controlled:
            heappush(self._complete, min(run.ready))
