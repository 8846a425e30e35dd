"""A program's one error budget: funding it, and charging what approximates.

`error_bound` covers what has been spent and the `error_budget` that is left. The budget is a
distance between states, which `error_gain` turns into the bound's own units.
"""

import math
from dataclasses import replace

from qba_ir.errors import QbaError
from qba_ir.ir import Program, Readout
from qba_ir.ir.claim import DEFAULT_EPSILON
from qba_ir.ir.composition import NO_BOUND
from qba_ir.ir.numbers import tolerance
from qba_ir.ir.program import require_bound

# Tables hold doubles, so a smaller error would be an empty promise.
MIN_BUDGET = 1e-16
#: Keeps the sum of some shares, as floats add it, within what they share.
BELOW_ROUNDING = 1 - 1e-12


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
    return 0.5 ** halving_heralds(program) * math.prod(s.acceptance for s in program.sweeps)


def error_gain(program: Program) -> float:
    """How much its bound grows for each unit by which its state moves.

    Rejecting shots scales up the state that is left, and so its error.
    """
    if program.sweeps:
        return program.sweep_gain * (2 if program.postselections or program.heralds else 1)
    if not (program.is_measured and (program.postselections or rejecting_rules(program))):
        return 1.0
    if known_acceptance(program) is None:
        return 2.0  # This covers any program that accepts a quarter of its shots.
    # On a grid, an error on one axis is not scaled by the heralds of the others.
    return math.sqrt(2) if halving_heralds(program) else 1.0


def spent(program: Program) -> float:
    """The error that its operations have already."""
    return max(program.error_bound - error_gain(program) * program.error_budget, 0.0)


def retargeted(program: Program, target: str | None, epsilon: float | None = None) -> Program:
    """`program` for `target`, by default its own, with the budget that compiling may spend."""
    moved = program if target is None else replace(program, target=target)
    if moved.machine.counts_t:
        require_bound(moved, f"the target {moved.target}")
    if epsilon is not None:
        return within(moved, tolerance(epsilon, "epsilon"))
    if not moved.machine.counts_t:
        return moved
    # A transform that was built for two-qubit gates has left most of its epsilon unused.
    claim = None if program.machine.counts_t else program.transform
    if claim and spent(program) < claim.allowed_error >= program.error_bound:
        return within(moved, claim.allowed_error)
    return within(moved, 0.0) if claim and not claim.allowed_error else funded(moved)


def funded(program: Program) -> Program:
    """`program`, with the default budget added to its bound if it has none."""
    if program.error_budget:
        return program
    bound = program.error_bound + DEFAULT_EPSILON
    return _declaring(program, bound, DEFAULT_EPSILON / error_gain(program))


def within(program: Program, epsilon: float) -> Program:
    """`program` with `epsilon` for its bound, and the difference added to its budget."""
    slack, gain = epsilon - program.error_bound, error_gain(program)
    if program.error_bound >= NO_BOUND or program.error_budget == program.error_bound:
        budget = epsilon / gain  # Subtracting would lose a tiny epsilon in rounding.
    elif (budget := program.error_budget + min(slack, slack / gain)) < 0:
        raise QbaError(f"epsilon is too small: the program's error is {spent(program):.3g} already")
    return _declaring(program, epsilon, min(budget, epsilon))


def charged(program: Program, error: float, *, keep_rest: bool = False) -> Program:
    """`program` with `error` taken from its budget. The rest is kept, or else given back."""
    rest = max(program.error_budget - error, 0.0)
    if keep_rest:
        return replace(program, error_budget=rest)
    return _declaring(program, program.error_bound - rest, 0.0)


def require_budget(program: Program) -> None:
    if program.error_budget < MIN_BUDGET:
        raise QbaError(
            "epsilon is too small: Clifford+T gates can only approximate this program's rotations, "
            f"which takes an error budget of at least {MIN_BUDGET}, not {program.error_budget:.3g}"
        )


def _declaring(program: Program, bound: float, budget: float) -> Program:
    """A bound that claims nothing stays as it is."""
    bound = program.error_bound if program.error_bound >= NO_BOUND else bound
    return replace(program, error_bound=bound, error_budget=min(budget, bound))
