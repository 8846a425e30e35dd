"""The one pass that changes a program's meaning, by no more than it declares."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import groupby

from qba_ir.cost.small_rotations import Product, pair_angles, plan_truncation
from qba_ir.ir import QFT, Operation, PhasePoly, Program, Register, decompose
from qba_ir.ir.numbers import reduce_turns, tolerance
from qba_ir.ir.phase_poly import Term


@dataclass(frozen=True)
class Approximate:
    """Drop the smallest two-qubit rotations of QFTs and phases, within an error budget.

    It spends the program's own `error_budget`, which its bound already covers, and up to `budget`
    more, which it adds to the bound.
    """

    budget: float = 0.0

    def __post_init__(self) -> None:
        tolerance(self.budget, "the error budget")

    def __call__(self, program: Program) -> Program:
        plan = plan_truncation(program, program.error_budget + self.budget)
        if not plan.error:
            return program
        return replace(
            program,
            operations=tuple(new for old in program for new in _truncated(old, plan.cutoff)),
            error_bound=program.error_bound + max(plan.error - program.error_budget, 0.0),
            error_budget=0.0,
        )


def _truncated(operation: Operation, cutoff: float) -> Iterator[Operation]:
    if not any(pairs and 0 < angle <= cutoff for angle, pairs in pair_angles(operation)):
        yield operation
    elif isinstance(operation, QFT):
        for layer in decompose(operation):
            yield from _truncated(layer, cutoff)
    elif isinstance(operation, PhasePoly):
        yield PhasePoly(new for old in operation.terms for new in _truncated_term(old, cutoff))


def _truncated_term(term: Term, cutoff: float) -> Iterator[Term]:
    product = Product.of(*term)
    small = [0 < angle <= cutoff for angle in product.angles()] if product else []
    if not product or not any(small):
        yield term
        return
    rows, columns, controls = product.rows, product.columns, product.controls
    for i, (qubit, weight) in enumerate(rows.weighted_bits()):
        bit, start = Register([qubit]), 0
        row_turns = product.turns * weight
        if product.is_square:
            yield row_turns * weight, (bit, *controls)
            row_turns, start = 2 * row_turns, i + 1
        for is_small, run in groupby(small[i + start : i + len(columns)]):
            stop = start + len(list(run))
            part, turns = columns.part(start, stop), reduce_turns(row_turns * (1 << start))
            terms = _linear_part(turns, bit, part) if is_small else [(turns, (bit, part))]
            yield from ((c, (*factors, *controls)) for c, factors in terms)
            start = stop


def _linear_part(turns: Fraction, bit: Register, part: Register) -> list[Term]:
    """turns·bit·part, less the product of their deviations from their means."""
    mean = Fraction(-1 if part.signed else (1 << len(part)) - 1, 2)
    return [(turns * mean, (bit,)), (turns / 2, (part,)), (-turns * mean / 2, ())]
