"""The checks that reach any number of qubits."""

from collections.abc import Iterator

from qba_ir.ir import Program
from qba_ir.verification.criterion import Criterion, Finding
from qba_ir.verification.excerpt import compare_excerpts
from qba_ir.verification.probes import probe
from qba_ir.verification.symbolic.difference import compare_symbolically
from qba_ir.verification.symbolic.one_qubit import mixing_runs
from qba_ir.verification.values import compare_for_all


def without_simulating(first: Program, second: Program, criterion: Criterion) -> Iterator[Finding]:
    """Each in turn, the one that explains itself best first."""
    same_rules = _rules(first) == _rules(second)
    if same_rules and (first.operations, first.layout) == (second.operations, second.layout):
        yield Finding("symbolic, the same operations", upper=0.0)
        return
    if first.parameters or second.parameters:
        yield from compare_for_all(first, second, criterion)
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
