"""What can be proved about the values of registers, as operations act on them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count, groupby

import numpy as np
from numpy.typing import NDArray

from qba_ir.ir.blocks import Prepare, Unitary
from qba_ir.ir.domain import Domain
from qba_ir.ir.fourier import Fourier
from qba_ir.ir.gate import Gate, is_swap
from qba_ir.ir.measurement import Postselect
from qba_ir.ir.operations import Operation

#: A qubit's value, as an XOR of unknown bits.
_Value = frozenset[int]
_ZERO: _Value = frozenset()


class Ranges:
    """Upper bounds that start from some domains and follow a sequence of operations.

    A bound is kept on values and not on qubits, so it survives any network of CX gates and swaps
    that puts those values back together.
    """

    def __init__(self, domains: Iterable[Domain], width: int, ancillas: int = 0) -> None:
        unknowns = (frozenset([number]) for number in count())
        # Filled on demand, so that a few qubits of a wide program cost little to follow.
        self._values = defaultdict[int, _Value](unknowns.__next__)
        self._values |= dict.fromkeys(range(width, width + ancillas), _ZERO)
        #: Registers of values, each with the largest number that it can hold.
        self._facts: list[tuple[list[_Value], int]] = []
        #: For each value, the facts that it is in, and its position there.
        self._places: defaultdict[_Value, list[tuple[int, int]]] = defaultdict(list)
        for domain in domains:
            self.learn(domain.qubits, domain.bound - 1)

    def after(self, operations: Iterable[Operation]) -> "Ranges":
        for operation in operations:
            self.apply(operation)
        return self

    def apply(self, operation: Operation) -> None:
        values, qubits = self._values, operation.qubits
        if isinstance(operation, Gate) and operation.name == "cx":
            values[qubits[1]] ^= values[qubits[0]]
        elif is_swap(operation):
            values[qubits[0]], values[qubits[1]] = values[qubits[1]], values[qubits[0]]
        else:
            bounds = list(self._bounds_after(operation))
            for qubit in operation.changed:
                values.pop(qubit, None)
            for register, largest in bounds:
                self.learn(register, largest)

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
        return sorted(qubit for qubit, value in self._values.items() if value == _ZERO)

    def implies(self, *domains: Domain) -> bool:
        return all(self.largest(domain.qubits) < domain.bound for domain in domains)

    def can_all_be_set(self, qubits: Iterable[int]) -> bool:
        least = defaultdict[int, int](int)
        for value in {self._values[qubit] for qubit in qubits}:
            for fact, position in self._places.get(value, ()):
                least[fact] += 1 << position
        return all(total <= self._facts[fact][1] for fact, total in least.items())

    def suits(self, fourier: Fourier) -> bool:
        """Whether its register is below its size, where its controls are on."""
        return fourier.in_range or self.largest(fourier.register) < fourier.size

    def suits_always(self, fourier: Fourier) -> bool:
        """Whether its register is below its size, whatever its controls hold."""
        is_promised = fourier.in_range and not fourier.controls
        return is_promised or self.largest(fourier.register) < fourier.size

    def promised(self, operations: Iterable[Operation]) -> Iterator[Operation]:
        """Follow `operations`, and record what is proved here in each `Fourier` among them."""
        for operation in operations:
            if isinstance(operation, Fourier) and self.suits(operation):
                operation = replace(operation, in_range=True)
            self.apply(operation)
            yield operation

    def domains(self, width: int) -> Iterator[Domain]:
        """What is known about the first `width` qubits."""
        if zeros := [qubit for qubit in self.zeros() if qubit < width]:
            yield Domain(zeros, 1)
        holder = {value: q for q, value in self._values.items() if q < width and value != _ZERO}
        for values, largest in self._facts:
            for is_held, group in groupby(enumerate(values), key=lambda item: item[1] in holder):
                positions, run = zip(*group, strict=True)
                if is_held and len(set(run)) == len(run):
                    yield Domain(map(holder.__getitem__, run), (largest >> positions[0]) + 1)

    def _bounds_after(self, operation: Operation) -> Iterator[tuple[Sequence[int], int]]:
        """Registers, each with the largest value that `operation` can leave in it."""
        match operation:
            case Postselect(qubits, bound):
                yield qubits, bound - 1
            case Fourier(register, size):
                is_below = self.suits_always(operation)
                yield register, size - 1 if is_below else self.largest(register)
            case Prepare(qubits, amplitudes, adjoint=False) if not self.largest(qubits):
                yield qubits, int(np.flatnonzero(amplitudes)[-1])
            case Unitary(qubits, rows) if operation.changed:
                yield qubits, max(self.largest(qubits), len(rows) - 1)
                yield from self._kept_by(operation)

    def _kept_by(self, unitary: Unitary) -> Iterator[tuple[Sequence[int], int]]:
        """The bounds on parts of its register, such as a grid's axes, that its matrix keeps."""
        position = {self._values[qubit]: bit for bit, qubit in enumerate(unitary.qubits)}
        facts = sorted({fact for value in position for fact, _ in self._places.get(value, ())})
        parts = [
            ([position[value] for value in values], largest)
            for values, largest in map(self._facts.__getitem__, facts)
            if len(set(values)) == len(values) and position.keys() >= set(values)
        ]
        outputs, inputs = unitary.transitions()
        for bits, largest in parts:
            possible = _part(inputs, bits) <= largest
            outputs, inputs = outputs[possible], inputs[possible]
        for bits, largest in parts:
            register = [unitary.qubits[bit] for bit in bits]
            if set(register) & set(unitary.changed) and _part(outputs, bits).max() <= largest:
                yield register, largest

    def learn(self, qubits: Sequence[int], largest: int) -> None:
        for qubit in qubits[largest.bit_length() :]:
            self._values[qubit] = _ZERO
        values = [self._values[qubit] for qubit in qubits[: largest.bit_length()]]
        for position, value in enumerate(values):
            self._places[value].append((len(self._facts), position))
        self._facts.append((values, largest))


def _part(indices: NDArray[np.intp], bits: Sequence[int]) -> NDArray[np.intp]:
    return np.asarray(sum((indices >> bit & 1) << place for place, bit in enumerate(bits)))


def extent(domains: Iterable[Domain], width: int) -> int:
    """A number that every index on `width` qubits is below, if it meets `domains`."""
    return Ranges(domains, width).largest(range(width)) + 1


def essential(domains: Iterable[Domain], given: Sequence[Domain], width: int) -> tuple[Domain, ...]:
    """`domains` without those that follow from `given` and the ones before them."""
    kept, known = [], Ranges(given, width)
    for domain in domains:
        if not known.implies(domain):
            kept.append(domain)
            known.learn(domain.qubits, domain.bound - 1)
    return tuple(kept)
