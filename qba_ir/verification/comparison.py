"""Comparing two programs by the strongest check that is quick at their size."""

import math
from collections.abc import Iterator

from qba_ir.ir import Program, numbers
from qba_ir.ir.program import require_programs
from qba_ir.verification.criterion import Criterion, Finding
from qba_ir.verification.declared import mismatch
from qba_ir.verification.excerpt import compare_excerpts
from qba_ir.verification.linear_maps import ProgramMap
from qba_ir.verification.probes import probe
from qba_ir.verification.strongest import strongest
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
            rounding plus both programs' error bounds, which count up to 0.1.
        global_phase: If false, the programs may differ by one phase.
        success_probability: If false, they may differ by one positive factor.
    """
    require_programs(first, second)
    if tolerance is None:
        criterion = Criterion.between(first, second)
    else:
        criterion = Criterion.given(numbers.tolerance(tolerance, "the tolerance"))
    criterion = criterion.relaxed(
        global_phase=global_phase, success_probability=success_probability
    )
    return criterion.judge("the two programs", examine(first, second, criterion))


def examine(first: Program, second: Program, criterion: Criterion) -> Finding:
    if witness := mismatch(first, second):
        return Finding("read the declarations", math.inf, math.inf, witness)
    shortcuts = without_simulating(first, second, criterion)
    return strongest(ProgramMap(first), ProgramMap(second), criterion, shortcuts)


def without_simulating(first: Program, second: Program, criterion: Criterion) -> Iterator[Finding]:
    """The checks that reach any number of qubits, the one that explains itself best first."""
    if first.operations == second.operations:
        yield Finding("symbolic, the same operations", upper=0.0)
        return
    yield compare_symbolically(first, second, criterion)
    yield from compare_excerpts(first, second, criterion)
    yield from probe(first, second, criterion)
