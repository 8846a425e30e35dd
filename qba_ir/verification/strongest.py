"""Choosing among the checks: a proof where one is affordable, and samples only where none is."""

from collections.abc import Iterable

from qba_ir.verification.criterion import Criterion, Finding
from qba_ir.verification.declared import count_inputs
from qba_ir.verification.linear_maps import LinearMap
from qba_ir.verification.simulation import PATIENT_WORK, PROOF_WORK, QUICK_WORK, Inputs
from qba_ir.verification.worst_input import search_for_worst_input


def strongest(
    first: LinearMap, second: LinearMap, criterion: Criterion, shortcuts: Iterable[Finding]
) -> Finding:
    """What the best affordable check finds.

    Args:
        shortcuts: The checks that do not simulate, made one by one as they are needed.
    """
    count = count_inputs(first.program)
    work = first.work(count) + second.work(count)
    if work > QUICK_WORK:
        finding = criterion.first_to_settle(shortcuts)
        # Forwards and backwards once, at the least.
        if not criterion.settles(finding) and 2 * (first.work(1) + second.work(1)) <= PATIENT_WORK:
            finding = search_for_worst_input(first, second, criterion)
        if work > PROOF_WORK or criterion.judge("", finding).proved:
            return finding
    inputs = Inputs.basis(first.program)
    return inputs.measure(first.forwards(inputs.states), second.forwards(inputs.states), criterion)
