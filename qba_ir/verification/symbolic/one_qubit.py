"""Runs of one-qubit gates in one standard form, found numerically.

Circuits spell a Hadamard in many ways, such as ry then rx, whose path sums differ. Multiplied out,
each run is one X rotation between two phases.
"""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache

import numpy as np

from qba_ir.ir import Gate, Operation, PhasePoly, Program
from qba_ir.ir.operations import localized
from qba_ir.reference.simulator import operator
from qba_ir.verification.symbolic.exact_form import Steps

_UNIT = 1 << 56
_NEGLIGIBLE = 1e-15


def mixing_runs(operations: Sequence[Operation]) -> Iterator[list[int]]:
    """The positions of each run on one qubit, from one gate that is not diagonal to another."""
    runs: defaultdict[int, list[int]] = defaultdict(list)
    ended = []
    for index, operation in enumerate(operations):
        if len(operation.qubits) == 1 and isinstance(operation, Gate | PhasePoly):
            runs[operation.qubits[0]].append(index)
        else:
            ended += [runs.pop(qubit) for qubit in operation.qubits if qubit in runs]
    for run in (*ended, *runs.values()):
        mixing = [at for at, index in enumerate(run) if operations[index].changed]
        if len(mixing) > 1:
            yield run[mixing[0] : mixing[-1] + 1]


def with_runs_fused(steps: Steps) -> tuple[Steps, float]:
    """`steps` with each of those runs in the standard form, and how far that moves them."""
    operations = [operation for _, operation in steps]
    slots: list[Iterable[Operation]] = [[operation] for operation in operations]
    error = 0.0
    for run in mixing_runs(operations):
        gates, distance = _standard_form(tuple(localized(operations[index]) for index in run))
        for index in run:
            slots[index] = []
        slots[run[-1]] = [gate.relabel(operations[run[-1]].qubits) for gate in gates]
        error += distance
    return [
        (place, op) for (place, _), slot in zip(steps, slots, strict=True) for op in slot
    ], error


@lru_cache(maxsize=1 << 12)
def _standard_form(run: tuple[Operation, ...]) -> tuple[Program, float]:
    matrix = operator(Program(run, 1))
    (a, b), (c, d) = matrix
    if abs(c) < _NEGLIGIBLE:
        gates = [Gate("p", [0], _turns(d / a))]
    elif abs(a) < _NEGLIGIBLE:
        gates = [Gate("x", [0]), Gate("p", [0], _turns(c / b))]
    else:
        tilt = Gate("rx", [0], _turns(complex(abs(a), abs(c)) ** 2))
        before, after = _turns(1j * b / a), _turns(1j * c / a)
        # A small entry has an imprecise phase, which is then most likely a round one.
        slip = before - Fraction(round(before * 8), 8)
        if abs(slip * a * c) < _NEGLIGIBLE:
            before -= slip
            after = _turns(d / a) - before if abs(a) > abs(c) else _turns(c / b) + before
        gates = [Gate("p", [0], before), tilt, Gate("p", [0], after)]
    phase = _turns(complex(np.vdot(operator(Program(gates, 1)), matrix)))
    form = Program([*gates, Gate("gphase", [], phase)], 1)
    return form, float(np.linalg.norm(operator(form) - matrix, 2))


def _turns(number: complex) -> Fraction:
    return Fraction(round(cmath.phase(number) / math.tau * _UNIT), _UNIT)
