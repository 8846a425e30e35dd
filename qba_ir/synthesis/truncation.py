"""Dropping small rotations, and what that adds to a program's error bound."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import groupby

from qba_ir.ir import QFT, Operation, PhasePoly, Program, Readout, Register, decompose
from qba_ir.ir.numbers import reduce_turns
from qba_ir.ir.terms import Term
from qba_ir.synthesis.small_rotations import Product, pair_angles, plan_truncation


def rejecting_rules(program: Program) -> list[Readout]:
    """The readouts and heralds that some outcome fails."""
    return [rule for rule in program.effective_readouts + program.heralds if rule.can_reject]


def halving_heralds(program: Program) -> int:
    """How many heralds ask for a zero. In a measured transform each keeps half of the shots."""
    return sum(herald.bound == 1 for herald in program.heralds)


def known_acceptance(program: Program) -> float | None:
    """The share of its shots that a measured transform accepts, if its method fixes that."""
    claim = program.transform
    if not (claim and program.is_measured) or program.postselections or "bluestein" in claim.method:
        return None
    return 0.5 ** halving_heralds(program)


def error_gain(program: Program) -> float:
    """How much its bound grows for each unit by which its state moves.

    Rejecting shots scales up the state that is left, and so its error.
    """
    if not (program.is_measured and (program.postselections or rejecting_rules(program))):
        return 1.0
    if known_acceptance(program) is None:
        return 2.0  # This covers any program that accepts a quarter of its shots.
    # On a grid, an error on one axis is not scaled by the heralds of the others.
    return math.sqrt(2) if halving_heralds(program) else 1.0


def with_budget(program: Program, epsilon: float) -> Program:
    """Let compilation drop the rotations that the rest of `epsilon` pays for."""
    gain = error_gain(program)
    spent = plan_truncation(program, (epsilon - program.error_bound) / gain).error
    bound = min(program.error_bound + gain * spent, epsilon)
    return replace(program, error_bound=bound, error_budget=spent) if spent else program


def approximated(program: Program, extra: float = 0.0) -> Program:
    """`program` with its error budget spent, and with up to `extra` more added to its bound."""
    gain = error_gain(program)
    plan = plan_truncation(program, program.error_budget + extra / gain)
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
