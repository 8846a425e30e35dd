"""Comparing two programs by the strongest check that is quick at their size."""

import math

from qba_ir.ir import Program, numbers
from qba_ir.ir.printer import format_integer
from qba_ir.ir.program import require_programs
from qba_ir.reference.simulator import simulate
from qba_ir.verification.criterion import Criterion, Finding
from qba_ir.verification.simulation import PATIENT_WORK, QUICK_WORK, Inputs, affordable
from qba_ir.verification.symbolic import compare_symbolically
from qba_ir.verification.verdict import Verdict


def compare(
    first: Program,
    second: Program,
    *,
    tolerance: float | None = None,
    global_phase: bool = True,
    success_probability: bool = True,
) -> Verdict:
    """Whether two programs, of either level, are the same operator on their declared inputs.

    Args:
        tolerance: The largest distance in spectral norm that counts as equal. By default it is
            rounding plus both programs' error bounds, and never over 0.1.
        global_phase: If false, the programs may differ by one phase.
        success_probability: If false, they may differ by one positive factor.
    """
    require_programs(first, second)
    if tolerance is None:
        criterion = Criterion.between(first, second)
    else:
        given = numbers.tolerance(tolerance, "the tolerance")
        criterion = Criterion(given, given, "as given")
    criterion = criterion.relaxed(
        global_phase=global_phase, success_probability=success_probability
    )
    return criterion.judge("the two programs", examine(first, second, criterion))


def examine(first: Program, second: Program, criterion: Criterion) -> Finding:
    if (first.size, first.data_qubits) != (second.size, second.data_qubits):
        shapes = (f"{format_integer(p.size)} on {p.data_qubits} qubit(s)" for p in (first, second))
        witness = f"the declared inputs differ: {' against '.join(shapes)}"
        return Finding("read the declarations", math.inf, math.inf, witness)

    def simulated(inputs: Inputs) -> Finding:
        outputs = simulate(first, inputs.states), simulate(second, inputs.states)
        return inputs.measure(*outputs, criterion)

    if affordable(first.size, QUICK_WORK, first, second):
        return simulated(Inputs.basis(first.size))
    # Symbolic comes before random states, which can miss an error that few inputs meet.
    finding = compare_symbolically(first, second, criterion)
    if criterion.settles(finding):
        return finding
    inputs = Inputs.sampled_within(PATIENT_WORK, first, second)
    return simulated(inputs) if inputs else finding
