"""Knowing a gate's definition for a QFT. Qiskit's inverse QFT has no class, and names can lie."""

import math
from fractions import Fraction
from itertools import combinations, takewhile

from qba_ir.adapter.unitaries import Operations, permutation
from qba_ir.ir import QFT, Gate, Operation, PhasePoly
from qba_ir.ir.gate import is_swap


def as_qft(definition: Operations) -> Operations:
    """A `QFT`, and any swaps that it lacks, if this is its textbook circuit; else `definition`."""
    before = list(takewhile(is_swap, definition))
    after = list(takewhile(is_swap, reversed(definition[len(before) :])))[::-1]
    if not (found := _ladder(definition[len(before) : len(definition) - len(after)])):
        return definition
    outputs, sign = found
    reversal = permutation(range(len(outputs))[::-1], outputs)
    if _pairs(before) == _pairs(reversal):
        return [QFT(outputs, sign), *after]
    rest = [] if _pairs(after) == _pairs(reversal) else reversal + after
    return [*before, QFT(outputs[::-1], sign), *rest]


def _ladder(operations: Operations) -> tuple[list[int], int] | None:
    """The qubits in the order of their Hadamards, and the sign, of a QFT without its swaps."""
    order: dict[int, int] = {}
    phases: dict[frozenset[int], Operation] = {}
    for operation in operations:
        qubits = frozenset(operation.qubits)
        done = sum(qubit in order for qubit in qubits)
        if isinstance(operation, Gate) and operation.name == "h" and not done:
            order[operation.qubits[0]] = len(order)
        elif isinstance(operation, PhasePoly) and done == 1 and qubits not in phases:
            phases[qubits] = operation
        else:
            return None
    if len(order) > 1 and len(phases) == math.comb(len(order), 2):
        for sign in (1, -1):
            if all(
                phases.get(frozenset((a, b)))
                == PhasePoly.term(Fraction(sign, 2 << order[b] - order[a]), a, b)
                for a, b in combinations(order, 2)
            ):
                return list(order), sign
    return None


def _pairs(swaps: Operations) -> list[list[int]]:
    return sorted(sorted(swap.qubits) for swap in swaps)
