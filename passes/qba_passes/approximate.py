"""The one pass that changes a program's meaning, by no more than it declares."""

from dataclasses import dataclass

from qba_ir.ir import Program
from qba_ir.ir.numbers import tolerance
from qba_ir.synthesis.truncation import approximated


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
        return approximated(program, self.budget)
