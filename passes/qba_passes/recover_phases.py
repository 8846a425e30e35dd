"""Find the phases and swaps that a circuit has spelled out in CX gates."""

import math
import operator
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Set
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, product, takewhile

from qba_ir.kit import Gate, LimitError, Operation, PhasePoly, Program, Register, absorb_swaps
from qba_passes.drop_trivial import DropTrivial
from qba_passes.recover_hadamards import Recovery
from qba_passes.relabel_swaps import RelabelSwaps
from qba_passes.simplify_gates import SimplifyGates
from qba_passes.synthesis import Approximate, SynthesizePhases
from qba_passes.unobserved import AbsorbReadout, DropUnobserved

# A phase on three qubits takes this many CX gates onto one of them.
_MOST_CX = 4


@dataclass(frozen=True)
class RecoverPhases(Recovery):
    """Turn CX gates that undo each other around phases into a phase, and three into a swap.

    The result is kept only if a trial synthesis of it takes fewer CX than one of the input.
    """

    def __call__(self, program: Program) -> Program:
        wide = _Circuit(program, widest=3)
        if not wide.widths:
            return program
        # Phases on three qubits are not always cheaper than the gates that they came from.
        circuits = [_Circuit(program, widest=2), wide] if 3 in wide.widths else [wide]
        recovered = [program.with_operations(c.operations()) for c in circuits if c.widths]
        best = program
        with suppress(LimitError):  # It is for the later passes to refuse a program.
            fewest = _count_cx(program)
            for candidate in recovered:
                counts = _count_cx(candidate)
                if counts != fewest and all(map(operator.le, counts, fewest)):
                    best, fewest = candidate, counts
        return best


def _count_cx(program: Program) -> list[int]:
    """After synthesis, and then after the readouts have taken what they can."""
    for step in DropTrivial(), Approximate(), RelabelSwaps(), DropUnobserved(), SynthesizePhases():
        program = step(program)
    program = SimplifyGates()(absorb_swaps(program))
    return [
        sum(isinstance(gate, Gate) and gate.name == "cx" for gate in gates)
        for gates in (program, AbsorbReadout()(program))
    ]


class _Circuit:
    """The operations so far, with each group of CX gates replaced as soon as it closes."""

    def __init__(self, program: Program, widest: int) -> None:
        self._widest = widest
        self._slots: list[Operation | None] = []
        self._users: defaultdict[int, list[int]] = defaultdict(list)
        self._changers: defaultdict[int, list[int]] = defaultdict(lambda: [-1])
        #: How many qubits the replaced groups had.
        self.widths: set[int] = set()
        for operation in program:
            self._append(operation)
            link = self._link(len(self._slots) - 1)
            if link and (group := self._swap(link) or self._loop(link)):
                self._replace(group)

    def operations(self) -> list[Operation]:
        return [operation for operation in self._slots if operation is not None]

    def _append(self, operation: Operation) -> None:
        for qubit in operation.qubits:
            self._users[qubit].append(len(self._slots))
        for qubit in operation.changed:
            self._changers[qubit].append(len(self._slots))
        self._slots.append(operation)

    def _link(self, index: int) -> tuple[int, ...] | None:
        """The control and the target of the CX in that place, if there is one."""
        gate = self._slots[index] if index >= 0 else None
        return gate.qubits if isinstance(gate, Gate) and gate.name == "cx" else None

    def _loop(self, link: tuple[int, ...]) -> dict[int, tuple[int, ...]]:
        """The latest CX gates onto the target, if together they leave it as it was."""
        group, unmatched = {}, set[int]()
        for index in self._changers[link[1]][: -_MOST_CX - 1 : -1]:
            if not (earlier := self._link(index)):
                break
            group[index] = earlier
            unmatched ^= {earlier[0]}
            if not unmatched:
                return group
        return {}

    def _swap(self, link: tuple[int, ...]) -> dict[int, tuple[int, ...]]:
        """The latest CX gates on these two qubits, if there are three that alternate."""
        control, target = (self._changers[qubit] for qubit in link)
        group = {target[-1]: link, control[-1]: link[::-1], target[-2]: link}
        is_there = all(self._link(index) == wanted for index, wanted in group.items())
        return group if is_there and control[-2] < target[-2] < control[-1] else {}

    def _replace(self, group: Mapping[int, tuple[int, ...]]) -> None:
        """Take out these CX gates, if only phases read the qubits that they change meanwhile."""
        first = min(group)
        parities = {target: {target} for _, target in group.values()}
        spans = {q: list(takewhile(first.__le__, reversed(self._users[q]))) for q in parities}
        places = sorted(set().union(*spans.values()))
        found = {index: op for index in places if (op := self._slots[index]) is not None}
        qubits = {qubit for operation in found.values() for qubit in operation.qubits}
        if len(qubits) > self._widest or any(
            self._changers[qubit][-1] > first for qubit in qubits.difference(parities)
        ):
            return
        terms: list[tuple[Fraction, Iterable[Register]]] = []
        for index, operation in found.items():
            match operation:
                case Gate("cx", (control, target)) if index in group:
                    parities[target] ^= parities.get(control, {control})
                case Gate("p", factors, turns):
                    terms += _substituted(turns, factors, parities)
                case PhasePoly():
                    for factors, turns in operation.bit_terms().items():
                        terms += _substituted(turns, factors, parities)
                case _:
                    return
        for index in found:
            self._slots[index] = None
        for _, target in group.values():
            self._changers[target].pop()
        for qubit, span in spans.items():
            del self._users[qubit][-len(span) :]
        if (phase := PhasePoly(terms)).terms:
            self._append(phase)
        if len(parities) == 2:
            self._append(Gate("swap", parities))
        self.widths.add(len(qubits))


def _substituted(
    turns: Fraction, factors: Iterable[int], parities: Mapping[int, Set[int]]
) -> Iterator[tuple[Fraction, Iterable[Register]]]:
    """A product of wires as products of the qubits that they hold: x ⊕ y = x + y − 2xy."""
    held = [parities.get(wire, {wire}) for wire in factors]
    subsets = ([s for n in range(len(h)) for s in combinations(h, n + 1)] for h in held)
    for choice in product(*subsets):
        weight = math.prod((-2) ** (len(subset) - 1) for subset in choice)
        yield turns * weight, [Register([qubit]) for qubit in set().union(*choice)]
