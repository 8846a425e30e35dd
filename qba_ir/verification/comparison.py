"""Comparing two programs by the strongest check that is quick at their size."""

import math

from qba_ir.adapter.lifting import lift
from qba_ir.ir import Program, numbers
from qba_ir.verification.claims.openings import through_openings
from qba_ir.verification.criterion import Criterion, Finding
from qba_ir.verification.declared import mismatch, with_inputs_of
from qba_ir.verification.simulation.linear_maps import ProgramMap
from qba_ir.verification.strongest import strongest
from qba_ir.verification.values import for_every_value
from qba_ir.verification.verdict import Verdict


def compare(
    first: object,
    second: object,
    *,
    tolerance: float | None = None,
    global_phase: bool = True,
    success_probability: bool = True,
) -> Verdict:
    """Whether two programs, of either level, do the same on their declared inputs.

    Either may be an SDK's circuit or OpenQASM text, which is lifted. Those cannot declare a size or
    ancillas, so beside a `Program` that does, they are held to its declarations.

    Args:
        tolerance: The largest distance that counts as equal: in spectral norm, or for measured
            programs in total variation. By default it is rounding plus both programs' error
            bounds, which count up to 0.1.
        global_phase: If false, the programs may differ by one phase.
        success_probability: If false, they may differ by one positive factor, and of measured
            programs only the accepted shots are compared.
    """
    first, second = _lifted(first, beside=second), _lifted(second, beside=first)
    if tolerance is None:
        criterion = Criterion.between(first, second)
    else:
        criterion = Criterion.given(numbers.tolerance(tolerance, "the tolerance"))
    criterion = criterion.relaxed(
        global_phase=global_phase, success_probability=success_probability
    )
    return criterion.judge("the two programs", examine(first, second, criterion))


def _lifted(circuit: object, beside: object) -> Program:
    if isinstance(beside, Program) and not isinstance(circuit, Program):
        return with_inputs_of(beside, lift(circuit))
    return lift(circuit)


def examine(first: Program, second: Program, criterion: Criterion) -> Finding:
    if witness := mismatch(first, second):
        return Finding("read the declarations", math.inf, math.inf, witness)
    shortcuts = through_openings(first, second, criterion)
    if _swept(first) != _swept(second):
        return Finding("read the declarations", witness="they are not swept in the same way")
    if first.parameters or second.parameters:
        return for_every_value(first, second, criterion, shortcuts, examine)
    return strongest(ProgramMap(first), ProgramMap(second), criterion, shortcuts)


def _swept(program: Program) -> list[object]:
    return [(r.sweep, r.bound) for r in program.readouts if r.sweep and r.sweep.offsets > 1]
