"""Dropping small rotations, and what that adds to a program's error bound."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import groupby

from qba_ir.ir import QFT, Operation, PhasePoly, Program, Register, decompose
from qba_ir.ir.numbers import reduce_turns
from qba_ir.ir.terms import Term
from qba_ir.synthesis.budget import charged, error_gain
from qba_ir.synthesis.small_rotations import Product, pair_angles, plan_truncation


def with_budget(program: Program, epsilon: float) -> Program:
    """Let compilation drop the rotations that the rest of `epsilon` pays for."""
    if program.error_budget:
        return program
    gain = error_gain(program)
    spent = plan_truncation(program, (epsilon - program.error_bound) / gain).error
    bound = min(program.error_bound + gain * spent, epsilon)
    return replace(program, error_bound=bound, error_budget=spent) if spent else program


def approximated(program: Program, extra: float = 0.0, give_back: bool = False) -> Program:
    """`program` with its error budget spent, and with up to `extra` more added to its bound.

    With `give_back`, what is not spent leaves the bound.
    """
    gain = error_gain(program)
    plan = plan_truncation(program, program.error_budget + extra / gain)
    if give_back and program.error_budget:
        program = charged(program, plan.error)
        program = replace(program, error_budget=min(plan.error, program.error_bound))
    if not plan.error:
        return program
    return replace(
        program,
        operations=tuple(new for old in program for new in _truncated(old, plan.cutoff)),
        error_bound=program.error_bound + gain * max(plan.error - program.error_budget, 0.0),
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
