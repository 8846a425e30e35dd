"""The most gates that synthesis can make of a program: the worst case, for the limit to guard.

A rotation on a parity takes at most two CX. In a network, one tangles a wire and one restores it.
In a table, a Gray-code walk over terms and all their subsets averages no more than two a step.
"""

import math
from itertools import groupby

from qba_ir import limits
from qba_ir.ir import (
    QFT,
    Arithmetic,
    BlockEncodedDiag,
    Conditioned,
    Fourier,
    Gate,
    Measure,
    Operation,
    PhasePoly,
    Postselect,
    Prepare,
    Program,
    Unitary,
)
from qba_ir.synthesis.small_rotations import count_parities, pair_angles, plan_truncation

_PER_PARITY = 3
# Cubic terms that share a qubit become two networks and the CX between them. The count of
# parities covers that if they all share the same one, and otherwise a term can take this many more.
_PER_SCATTERED_CUBIC_TERM = 10


def check_gate_limit(program: Program, *, truncated: bool = True) -> None:
    """Refuse a program that could compile to too many gates, by default after `approximate`."""
    cutoff = plan_truncation(program, program.error_budget if truncated else 0.0).cutoff
    advice = "that is the worst case, and `estimate` gives the costs without making them"
    limits.check("gates to compile", most_gates(program, cutoff), limits.GATES, advice)


def most_gates(program: Program, cutoff: float = 0.0) -> int:
    """An upper bound on the gates, once pair rotations of at most `cutoff` turns are dropped."""
    gates = sum(_most(operation, cutoff) for operation in program)
    # Synthesis starts a new network after each conditioned gate.
    for _, group in groupby(program, key=lambda operation: isinstance(operation, Conditioned)):
        run = list(group)
        if any(isinstance(operation, QFT | PhasePoly | BlockEncodedDiag) for operation in run):
            # One-qubit phases add up to a global one, and one for each stage of each qubit.
            gates += 1 + program.num_qubits + sum(map(_new_stages, run))
    return gates


def _new_stages(operation: Operation) -> int:
    if isinstance(operation, Gate | PhasePoly):
        return len(operation.changed)
    return len(operation.qubits)


def _most(operation: Operation, cutoff: float) -> int:
    width = len(operation.qubits)
    match operation:
        case Gate(name):
            return 3 if name == "swap" else 1
        case QFT():
            pairs = sum(count for angle, count in pair_angles(operation) if angle > cutoff)
            # Each qubit has a Hadamard, and half of a swap with its two rotations.
            return _PER_PARITY * pairs + 4 * width
        case PhasePoly():
            return _phase(operation, cutoff)
        case BlockEncodedDiag(values=values):
            parities = len(values) if values == values[::-1] else 2 * len(values)
            return 2 * parities + 4 * width
        case Prepare(amplitudes=amplitudes):
            return 1 + len(amplitudes) * (4 if any(value.imag for value in amplitudes) else 2)
        case Unitary():
            # Fewer CX than half its entries, each with three rotations on either wire.
            return 4 << 2 * width
        case Arithmetic() | Fourier():
            return 1  # Only expanding it makes gates.
        case Postselect() | Measure() | Conditioned():
            return 1


def _phase(phase: PhasePoly, cutoff: float) -> int:
    width = len(phase.qubits)
    parities = sum(count_parities(term, cutoff) for term in phase.terms)
    gates = _PER_PARITY * min(parities, 1 << width)
    if higher := [factors for _, factors in phase.terms if len(factors) > 2]:
        gates += 2 * width
        if not any(len(factor) == 1 for factor in set(higher[0]).intersection(*higher)):
            gates += _PER_SCATTERED_CUBIC_TERM * min(parities, math.comb(width, 3))
    return gates
