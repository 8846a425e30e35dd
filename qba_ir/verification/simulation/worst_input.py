"""Searching for the input on which two maps differ most, by power iteration on their difference D.

One random state sees a fault on one input of N at 1/√N of its size. Sent through D, D†, D, … it
turns towards that input. Each step stretches it by at most ‖D‖, which proves a lower bound. And a
random start has a part of at least √(chance/N) along the worst input, but for that chance; so q
steps stretch it by at least that part times ‖D‖^q, which gives an upper bound that is very likely.
"""

import math
from itertools import count

import numpy as np

from qba_ir.ir.operations import ComplexArray
from qba_ir.verification.criterion import Criterion, Finding
from qba_ir.verification.declared import input_values
from qba_ir.verification.simulation.inputs import (
    PATIENT_WORK,
    QUICK_WORK,
    Fit,
    Inputs,
    worst_output,
)
from qba_ir.verification.simulation.linear_maps import LinearMap

_CHANCE = 1e-6
_STEPS = 200
# A distance that grows by less than this factor in a step has as many digits as a verdict shows.
_CONVERGED = 1.001


def search_for_worst_input(first: LinearMap, second: LinearMap, criterion: Criterion) -> Finding:
    declared, work = input_values(first.program), first.dense_work + second.dense_work
    state = Inputs.random(first.program, 1).states
    outputs = first.forwards(state), second.forwards(state)
    fit = Fit.of(*outputs, criterion)
    log_stretch, seen = math.log(len(declared) / _CHANCE) / 2, 0.0
    for steps in count(1):
        if steps % 2:
            a, b = fit.applied(*outputs)
            peak = np.abs(state).argmax()
            witness = f"on a state that is largest at |{peak}>, {worst_output(a[:, 0], b[:, 0])}"
            state = a - b
        else:
            state = _backwards(first, fit.first, state) - _backwards(second, fit.second, state)
        earlier, seen = seen, float(np.linalg.norm(state))
        log_stretch += math.log(seen) if seen else -math.inf
        check = f"simulated a random input, turned towards the worst in {steps} step(s)"
        upper = math.exp(log_stretch / steps)
        finding = Finding(check, seen / fit.slack, upper, witness, proved=False, gain=fit.gain)
        outcome = criterion.outcome(finding)
        # Once they are known to differ, only a little more is spent on saying by how much.
        sharpened = steps * work > QUICK_WORK or (steps % 2 and seen < earlier * _CONVERGED)
        exhausted = steps == _STEPS or (steps + 1) * work > PATIENT_WORK
        if outcome == "equal" or (outcome == "different" and sharpened) or exhausted or not seen:
            break
        state = state / seen
        if not steps % 2:
            outputs = first.forwards(state), second.forwards(state)
    return finding


def _backwards(side: LinearMap, factor: complex, state: ComplexArray) -> ComplexArray:
    """The adjoint of `factor`·`side`, which ends on the declared inputs."""
    rows = input_values(side.program)
    result = np.zeros((rows.max() + 1, 1), dtype=np.complex128)
    result[rows] = np.conj(factor) * side.backwards(state)[rows]
    return result
