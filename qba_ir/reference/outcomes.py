"""What measurement means: any measurement can wait until the end, under a quantum control."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from qba_ir import limits
from qba_ir.ir import Conditioned, Gate, Measure, Operation, Postselect, Program, Readout
from qba_ir.ir.control import controlled
from qba_ir.ir.gate import cx
from qba_ir.ir.operations import ComplexArray, RealArray
from qba_ir.ir.readout import Rules


class Outcomes(NamedTuple):
    """The basis states that occur, their amplitudes, and the weight that postselection took."""

    indices: Any
    amplitudes: ComplexArray
    lost: float = 0.0

    @classmethod
    def of(cls, state: ComplexArray, lost: float = 0.0) -> "Outcomes":
        indices = np.flatnonzero(state)
        return cls(indices, state[indices], lost)

    @property
    def weights(self) -> RealArray:
        return np.abs(self.amplitudes) ** 2

    def postselected(self, rules: Sequence[Postselect]) -> "Outcomes":
        heralds = [Readout.binary(rule.qubits, rule.bound) for rule in rules]
        _, passes = readout_values(self.indices, (), heralds)
        lost = self.lost + float(self.weights[~passes].sum())
        return Outcomes(self.indices[passes], self.amplitudes[passes], lost)


def defer_measurements(program: Program) -> tuple[Program, dict[int, int]]:
    """`program` without measurements, and the qubit that holds each of its bits at the end.

    A measured qubit that changes later, or is part of the result, is first copied to a new ancilla.
    """
    program = program.unplaced()
    last_change = {q: index for index, op in enumerate(program) for q in op.changed}
    holders: dict[int, int] = {}
    operations: list[Operation] = []
    width = program.num_qubits
    for index, operation in enumerate(program):
        if isinstance(operation, Measure):
            for qubit, bit in zip(operation.qubits, operation.bits, strict=True):
                holders[bit] = qubit
                if program.coherent or last_change.get(qubit, -1) > index:
                    operations.append(cx(qubit, width))
                    holders[bit], width = width, width + 1
        elif isinstance(operation, Conditioned):
            operations += _under(holders[operation.bit], operation)
        else:
            operations.append(operation)
    unitary = replace(
        program,
        operations=tuple(operations),
        ancillas=width - program.data_qubits,
        transform=None,
        readouts=(),
        heralds=(),
        coherent=False,
    )
    return unitary, holders


def purified(program: Program) -> tuple[Program, Rules, Rules]:
    """A unitary that holds every branch of `program`, and its readouts and heralds on qubits."""
    unitary, holders = defer_measurements(program)
    readouts, heralds = program.rules_on(lambda bit: [holders[bit]])
    read = {qubit for rule in readouts + heralds for qubit in rule.bits}
    copies = set(range(program.num_qubits, unitary.num_qubits)) - read
    # A fair coin that left no trace is in |+⟩, so an H after its last use clears its qubit.
    backwards: list[Operation] = []
    for operation in reversed(unitary.operations):
        backwards += [Gate("h", [qubit]) for qubit in copies.intersection(operation.qubits)]
        backwards.append(operation)
        copies.difference_update(operation.qubits)
    return replace(unitary, operations=tuple(backwards[::-1]), target="cx"), readouts, heralds


def accepted_weights(outcomes: Outcomes, readouts: Rules, heralds: Rules) -> RealArray:
    """The weight that each k is accepted with, on an axis for each readout."""
    shape = [readout.bound for readout in readouts]
    advice = "take shots, or declare readouts with smaller bounds"
    limits.check("values of k", math.prod(shape), 1 << limits.SIMULATED_QUBITS, advice)
    values, accepted = readout_values(outcomes.indices, readouts, heralds)
    keys = np.ravel_multi_index([k[accepted].astype(np.int64) for k in values], shape)
    totals = np.bincount(keys, outcomes.weights[accepted], math.prod(shape))
    return totals.astype(np.float64).reshape(shape)


def readout_values(
    outcomes: Any, readouts: Sequence[Readout], heralds: Sequence[Readout]
) -> tuple[list[Any], Any]:
    """For an array of outcomes, each readout's values, and which outcomes are accepted."""
    values = [_values(readout, outcomes) for readout in (*readouts, *heralds)]
    accepted = np.ones(len(outcomes), dtype=bool)
    for readout, k in zip((*readouts, *heralds), values, strict=True):
        accepted &= (k >= 0) & (k < readout.bound)
    return values[: len(readouts)], accepted


def _values(readout: Readout, outcomes: Any) -> Any:
    reach = sum(abs(weight) for weight, _ in readout.terms) + abs(readout.offset) + readout.bound
    is_wide = reach.bit_length() + len(readout.digits) + readout.shift > 62

    def parity(bits: tuple[int, ...]) -> Any:
        mask = sum(1 << bit for bit in bits)
        if outcomes.dtype != object:
            mask &= (1 << 63) - 1
        return (np.bitwise_count(outcomes & mask) & 1).astype(object if is_wide else np.int64)

    return np.broadcast_to(readout.evaluate(parity), outcomes.shape)


def _under(holder: int, conditioned: Conditioned) -> Iterator[Operation]:
    gate = conditioned.gate
    if holder not in gate.qubits:
        yield from controlled([gate], holder)
    elif gate.name == "rzz":
        # With the holder set, it turns the other qubit about Z, the other way.
        other = [qubit for qubit in gate.qubits if qubit != holder]
        turn = [Gate("gphase", [], gate.turns / 2), Gate("p", other, -gate.turns)]
        yield from controlled(turn, holder)
    else:
        # Any other gate that leaves the holder unchanged already acts only where it is set.
        yield gate
