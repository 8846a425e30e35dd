"""Comparing two programs by the strongest check that is quick at their size."""

import math
from collections.abc import Iterator

from qba_ir.adapter.lifting import lift
from qba_ir.ir import Program, numbers
from qba_ir.verification.criterion import Criterion, Finding
from qba_ir.verification.declared import mismatch, with_inputs_of
from qba_ir.verification.excerpt import compare_excerpts
from qba_ir.verification.probes import probe
from qba_ir.verification.simulation.linear_maps import ProgramMap
from qba_ir.verification.strongest import strongest
from qba_ir.verification.symbolic.difference import compare_symbolically
from qba_ir.verification.symbolic.one_qubit import mixing_runs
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
    if first.parameters or second.parameters:
        return for_every_value(first, second, criterion, examine)
    shortcuts = without_simulating(first, second, criterion)
    return strongest(ProgramMap(first), ProgramMap(second), criterion, shortcuts)


def without_simulating(first: Program, second: Program, criterion: Criterion) -> Iterator[Finding]:
    """The checks that reach any number of qubits, the one that explains itself best first."""
    same_rules = _rules(first) == _rules(second)
    if same_rules and (first.operations, first.layout) == (second.operations, second.layout):
        yield Finding("symbolic, the same operations", upper=0.0)
        return
    yield compare_symbolically(first, second, criterion)
    if any(any(mixing_runs(program.operations)) for program in (first, second)):
        yield compare_symbolically(first, second, criterion, fuse=True)
    first, second = first.unplaced(), second.unplaced()
    if same_rules and not (criterion.against_construction and first.heralds):
        yield from compare_excerpts(first, second, criterion)
    if not (first.num_bits or second.num_bits):
        yield from probe(first, second, criterion)


def _rules(program: Program) -> object:
    return program.effective_readouts, program.heralds
