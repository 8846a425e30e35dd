"""Remove what no measurement can see, and what the readouts can do instead."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from qba_ir.kit import (
    AdaptivePass,
    Conditioned,
    Context,
    Gate,
    Measure,
    Operation,
    Pass,
    PhasePoly,
    Postselect,
    Program,
)


@dataclass(frozen=True)
class DropUnobserved:
    """Drop the operations and phases that cannot change what a measured program gives."""

    def __call__(self, program: Program) -> Program:
        return _trimmed(program, _Future(may_absorb=False))


@dataclass(frozen=True)
class AbsorbReadout(AdaptivePass):
    """Leave the CX gates before the measurements to the decoder, and drop what they were hiding."""

    def __call__(self, program: Program) -> Program:
        future = _Future(may_absorb=True)
        trimmed, sums = _trimmed(program, future), future.sums()
        if all(bits == [old] for old, bits in sums.items()):
            return trimmed
        readouts, heralds = program.rules_on(sums.__getitem__)
        return replace(trimmed, readouts=readouts, heralds=heralds)

    def adapted(self, context: Context) -> Sequence[Pass]:
        return [] if context.counts_t or (context.is_whole and context.keeps_bits) else [self]


def _trimmed(program: Program, future: "_Future") -> Program:
    if not program.is_measured:
        return program
    backwards = [future.prepend(operation) for operation in reversed(program.operations)]
    return program.with_operations(op for op in reversed(backwards) if op is not None)


class _Future:
    """What the rest of a program needs of each qubit, as it is read from its end."""

    def __init__(self, may_absorb: bool) -> None:
        self._may_absorb = may_absorb
        #: The qubits whose value matters, and those of them whose phase matters as well.
        self._observed: set[int] = set()
        self._interfering: set[int] = set()
        #: The bit that will get a qubit's present value.
        self._recorded: dict[int, int] = {}
        #: The qubits that nothing needs but the measurement of a bit that is no condition.
        self._only_recorded: set[int] = set()
        self._conditions: set[int] = set()
        #: For each bit, the bits of the given program that it must now be XORed into.
        self._feeds: dict[int, set[int]] = {}

    def prepend(self, operation: Operation) -> Operation | None:
        """The part of `operation` that must still run."""
        qubits, changed = operation.qubits, operation.changed
        if isinstance(operation, Measure):
            self._record(operation)
            return operation
        is_classical = self._interfering.isdisjoint(qubits)
        if is_classical and not isinstance(operation, Postselect):
            if self._observed.isdisjoint(changed) or self._absorbs(operation):
                return None
        elif isinstance(operation, PhasePoly):
            operation, _ = operation.split(self._interfering)
        if isinstance(operation, Conditioned):
            self._conditions.add(operation.bit)
        self._observed.update(operation.qubits)
        self._only_recorded.difference_update(operation.qubits)
        for qubit in changed:
            self._recorded.pop(qubit, None)
        if not (is_classical and _permutes(operation)):
            self._interfering.update(changed)
        return operation

    def sums(self) -> dict[int, list[int]]:
        """The bits to XOR for each bit of the given program."""
        sums = defaultdict(list)
        for bit, fed in self._feeds.items():
            for old in fed:
                sums[old].append(bit)
        return sums

    def _record(self, measure: Measure) -> None:
        for qubit, bit in zip(measure.qubits, measure.bits, strict=True):
            self._recorded[qubit], self._feeds[bit] = bit, {bit}
            if qubit in self._observed or bit in self._conditions:
                self._only_recorded.discard(qubit)
            else:
                self._only_recorded.add(qubit)
        self._observed.update(measure.qubits)
        self._interfering.difference_update(measure.qubits)

    def _absorbs(self, operation: Operation) -> bool:
        if not (self._may_absorb and isinstance(operation, Gate) and operation.name == "cx"):
            return False
        control, target = operation.qubits
        if control not in self._recorded or target not in self._only_recorded:
            return False
        self._feeds[self._recorded[control]] ^= self._feeds[self._recorded[target]]
        return True


def _permutes(operation: Operation) -> bool:
    gate = operation.gate if isinstance(operation, Conditioned) else operation
    return isinstance(gate, Gate) and gate.name in ("x", "cx", "swap")
