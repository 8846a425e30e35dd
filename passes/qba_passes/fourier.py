"""The passes on whole transforms."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import takewhile

import numpy as np

from qba_ir import kit
from qba_ir.kit import (
    AdaptivePass,
    Context,
    Fourier,
    Gate,
    Operation,
    Pass,
    PhasePoly,
    Program,
    Sandwich,
    Unitary,
)
from qba_passes.cancel_inverses import CancelInverses
from qba_passes.merge_phases import MergePhases
from qba_passes.unobserved import DropUnobserved


@dataclass(frozen=True)
class MergeFourier:
    """Tidy the phases around transforms, use F⁴ = 1, and drop controls that a pair can spare."""

    def __call__(self, program: Program) -> Program:
        if not program.has_fourier:
            return program
        program = program.with_operations(_with_plain_phases(program))
        # Each pair that cancels can bring two phases together, and those another pair.
        length = len(program) + 1
        while program.has_fourier and len(program) < length:
            length = len(program)
            program = MergePhases()(CancelInverses()(DropUnobserved()(program)))
            operations = list(program)
            for start in reversed(range(len(operations))):
                if isinstance(first := operations[start], Fourier):
                    _reduce_power(operations, start, first)
            program = program.with_operations(operations)
        operations = list(program)
        for start, first in enumerate(operations):
            # A promise that holds under the controls would be false without them.
            if isinstance(first, Fourier) and first.controls and not first.in_range:
                _drop_controls(operations, start, first)
        return program.with_operations(operations)


@dataclass(frozen=True)
class ExpandFourier(AdaptivePass):
    """Give each transform the cheapest circuit for the target, its ancillas and its error.

    With `merge`, that may be one circuit for it and its neighbours, such as an adder mod N.
    """

    merge: bool = True

    def __call__(self, program: Program) -> Program:
        return kit.open_fouriers(program, merge=self.merge)

    def adapted(self, context: Context) -> Sequence[Pass]:
        return [partial(kit.open_fouriers, context=context, merge=self.merge)]


def _with_plain_phases(program: Program) -> Iterator[Operation]:
    """Each diagonal as a `PhasePoly`, so that they can be summed and a rule can read them.

    A register below N never has some of its bits set together, so their products are dropped.
    """
    transformed = {q for op in program if isinstance(op, Fourier) for q in op.register}
    ranges = program.input_ranges()
    for operation in program:
        ranges.apply(operation)
        match operation:
            case Gate("p", (qubit,), turns) if qubit in transformed:
                operation = PhasePoly.term(turns, qubit)
            case Unitary(qubits) if not operation.changed:
                operation = PhasePoly.table(qubits, np.angle(np.diag(operation.rows)) / math.tau)
        if isinstance(operation, PhasePoly):
            operation = PhasePoly(
                (turns, factors)
                for turns, factors in operation.terms
                if ranges.can_all_be_set(bit.qubits[0] for bit in factors if len(bit) == 1)
            )
        yield operation


def _reduce_power(operations: list[Operation], start: int, first: Fourier) -> None:
    later = kit.later_on(operations, start)
    places = [start, *takewhile(lambda place: kit.is_alike(first, operations[place]), later)]
    power = sum(op.sign for op in map(operations.__getitem__, places) if isinstance(op, Fourier))
    signs = [[], [1], [first.sign] * 2, [-1]][power % 4]
    if len(signs) < len(places):
        for place in reversed(places):
            del operations[place]
        operations[start:start] = [replace(first, sign=sign) for sign in signs]


def _drop_controls(operations: list[Operation], start: int, first: Fourier) -> None:
    """Where the controls are off, the phases between vanish and the two undo each other."""
    sandwich = Sandwich.at(operations, start)
    last = operations[sandwich.end] if sandwich else None
    if sandwich and isinstance(last, Fourier) and last.sign != first.sign:
        operations[start] = replace(first, controls=())
        operations[sandwich.end] = replace(last, controls=(), in_range=False)
