"""Charging errors to a program's one budget."""

from dataclasses import replace

from qba_ir.errors import QbaError
from qba_ir.ir import Program

# Tables hold doubles, so a smaller error would be an empty promise.
MIN_BUDGET = 1e-16


def require_budget(program: Program) -> None:
    if program.error_budget < MIN_BUDGET:
        raise QbaError(
            "epsilon is too small: Clifford+T gates can only approximate this program's rotations, "
            f"which takes an error budget of at least {MIN_BUDGET}, not {program.error_budget:.3g}"
        )


def charged(program: Program, spent: float, *, keep_rest: bool = False) -> Program:
    """`program` with `spent` taken from its budget. The rest is kept, or else given back."""
    rest = max(program.error_budget - spent, 0.0)
    if keep_rest:
        return replace(program, error_budget=rest)
    return replace(program, error_bound=program.error_bound - rest, error_budget=0.0)
