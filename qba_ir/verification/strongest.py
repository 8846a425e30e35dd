"""Choosing among the checks: a proof where one is affordable, and samples only where none is."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

from qba_ir.verification.criterion import Criterion, Finding, UndecidedError
from qba_ir.verification.declared import count_inputs
from qba_ir.verification.simulation.distances import run_both
from qba_ir.verification.simulation.inputs import (
    PATIENT_WORK,
    PROOF_WORK,
    QUICK_WORK,
    SDK_WORK,
    Inputs,
)
from qba_ir.verification.simulation.linear_maps import LinearMap
from qba_ir.verification.simulation.worst_input import search_for_worst_input

# How many times the simulation it takes to find the worst input of a measured program.
_VARIATION = 8


def strongest(
    first: LinearMap, second: LinearMap, criterion: Criterion, shortcuts: Iterable[Finding]
) -> Finding:
    """What the best affordable check finds.

    Args:
        shortcuts: The checks that do not simulate, made one by one as they are needed.
    """
    count = count_inputs(first.program)
    work = (first.work(count) + second.work(count)) * (
        _VARIATION if first.program.is_measured else 1
    )
    if work <= QUICK_WORK:
        exact = _simulated(first, second, Inputs.basis(first.program), criterion)
        return criterion.first_to_settle(chain([exact], shortcuts))
    finding = criterion.first_to_settle(shortcuts)
    # A search runs forwards and backwards once, at the least.
    can_sample = 2 * (first.work(1) + second.work(1)) <= PATIENT_WORK
    can_search = not (first.program.num_bits or second.program.num_bits) and (
        2 * (first.dense_work + second.dense_work) <= PATIENT_WORK
    )
    if can_search and not criterion.settles(finding):
        finding = search_for_worst_input(first, second, criterion)
    if work <= PROOF_WORK and not criterion.judge("", finding).proved:
        exact = _simulated(first, second, Inputs.basis(first.program), criterion)
        finding = criterion.first_to_settle([exact, finding])
    # What rests on a construction is worth a second opinion, where that is cheap.
    is_sampled = criterion.outcome(finding) == "equal" and not finding.proved
    is_doubted = is_sampled and first.work(1) + second.work(1) <= SDK_WORK
    if is_doubted or (can_sample and not (can_search or criterion.settles(finding))):
        sampled = _simulated(first, second, Inputs.random(first.program, 1), criterion)
        if criterion.outcome(sampled := replace(sampled, upper=math.inf)) == "different":
            return sampled
    return finding


def _simulated(
    first: LinearMap, second: LinearMap, inputs: Inputs, criterion: Criterion
) -> Finding:
    try:
        return run_both(first, second, inputs, criterion)
    except UndecidedError as reason:
        return Finding(inputs.check, witness=str(reason))
