"""What can be proved about the values of registers, as operations act on them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, groupby

import numpy as np

from qba_ir.ir.domain import Domain
from qba_ir.ir.gate import Gate
from qba_ir.ir.operations import Operation, Postselect, Prepare, Unitary, changed_qubits

#: A qubit's value, as an XOR of unknown bits.
_Value = frozenset[int]
_ZERO: _Value = frozenset()


class Ranges:
    """Upper bounds that start from some domains and follow a sequence of operations.

    A bound is kept on values and not on qubits, so it survives any network of CX gates and swaps
    that puts those values back together.
    """

    def __init__(self, domains: Iterable[Domain], width: int, ancillas: int = 0) -> None:
        self._unknowns = (frozenset([number]) for number in count())
        self._values = [next(self._unknowns) for _ in range(width)] + [_ZERO] * ancillas
        #: Registers of values, each with the largest number that it can hold.
        self._facts: list[tuple[list[_Value], int]] = []
        #: For each value, the facts that it is in, and its position there.
        self._places: defaultdict[_Value, list[tuple[int, int]]] = defaultdict(list)
        for domain in domains:
            self._learn(domain.qubits, domain.bound - 1)

    def after(self, operations: Iterable[Operation]) -> "Ranges":
        for operation in operations:
            self.apply(operation)
        return self

    def apply(self, operation: Operation) -> None:
        values, qubits = self._values, operation.qubits
        if isinstance(operation, Gate) and operation.name == "cx":
            values[qubits[1]] ^= values[qubits[0]]
        elif isinstance(operation, Gate) and operation.name == "swap":
            values[qubits[0]], values[qubits[1]] = values[qubits[1]], values[qubits[0]]
        else:
            largest = self._largest_after(operation)
            for qubit in changed_qubits(operation):
                values[qubit] = next(self._unknowns)
            if largest is not None:
                self._learn(qubits, largest)

    def largest(self, qubits: Sequence[int]) -> int:
        """A number that this register cannot exceed."""
        # From the top qubit down: above[i] bounds qubits[i:], through each run that is in a fact.
        above = [0] * (len(qubits) + 1)
        run_ends: dict[tuple[int, int], int] = {}
        for start in reversed(range(len(qubits))):
            value = self._values[qubits[start]]
            run_ends = {
                (fact, position): run_ends.get((fact, position + 1), start + 1)
                for fact, position in self._places.get(value, ())
            }
            above[start] = (above[start + 1] << 1) + (value != _ZERO)
            for (fact, position), end in run_ends.items():
                through = (above[end] << end - start) + (self._facts[fact][1] >> position)
                above[start] = min(above[start], through)
        return above[0]

    def zeros(self) -> list[int]:
        return [qubit for qubit, value in enumerate(self._values) if value == _ZERO]

    def implies(self, *domains: Domain) -> bool:
        return all(self.largest(domain.qubits) < domain.bound for domain in domains)

    def domains(self, width: int) -> Iterator[Domain]:
        """What is known about the first `width` qubits."""
        held = self._values[:width]
        if zeros := [qubit for qubit in self.zeros() if qubit < width]:
            yield Domain(zeros, 1)
        holder = {value: qubit for qubit, value in enumerate(held) if value != _ZERO}
        for values, largest in self._facts:
            for is_held, group in groupby(enumerate(values), key=lambda item: item[1] in holder):
                positions, run = zip(*group, strict=True)
                if is_held and len(set(run)) == len(run):
                    yield Domain(map(holder.__getitem__, run), (largest >> positions[0]) + 1)

    def _largest_after(self, operation: Operation) -> int | None:
        if isinstance(operation, Postselect):
            return operation.bound - 1
        if isinstance(operation, Unitary):
            return max(self.largest(operation.qubits), len(operation.rows) - 1)
        if isinstance(operation, Prepare) and not (
            operation.adjoint or self.largest(operation.qubits)
        ):
            return int(np.flatnonzero(operation.amplitudes)[-1])
        return None

    def _learn(self, qubits: Sequence[int], largest: int) -> None:
        for qubit in qubits[largest.bit_length() :]:
            self._values[qubit] = _ZERO
        values = [self._values[qubit] for qubit in qubits[: largest.bit_length()]]
        for position, value in enumerate(values):
            self._places[value].append((len(self._facts), position))
        self._facts.append((values, largest))


def extent(domains: Iterable[Domain], width: int) -> int:
    """A number that every index on `width` qubits is below, if it meets `domains`."""
    return Ranges(domains, width).largest(range(width)) + 1


def essential(domains: Iterable[Domain], given: Sequence[Domain], width: int) -> tuple[Domain, ...]:
    """`domains` without those that follow from `given` and the ones before them."""
    kept: list[Domain] = []
    for domain in domains:
        if not (domain.is_everything or Ranges([*given, *kept], width).implies(domain)):
            kept.append(domain)
    return tuple(kept)
