"""Choosing the precision, and whether to use a gradient, for a whole program."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from qba_ir.ir import Operation, Program
from qba_ir.ir.operations import localized
from qba_ir.synthesis.budget import MIN_BUDGET, require_budget
from qba_ir.synthesis.fault_tolerant.by_operation import is_exact, recipe_for
from qba_ir.synthesis.fault_tolerant.eighths import gate
from qba_ir.synthesis.fault_tolerant.elements import rotation
from qba_ir.synthesis.fault_tolerant.recipe import Precision, Recipe, Tally

_COARSEST_BITS = 4
# A gradient whose additions take this many times its own T has paid for itself.
_WELL_USED = 10


@dataclass(frozen=True)
class Plan:
    """How to carry out each operation of `program`, all at one precision.

    Attributes:
        exact: The cost of the operations that have no angle to round.
        uses: The others, on qubits 0, 1, …, so that those alike share a recipe.
    """

    program: Program
    exact: Tally
    uses: Counter[Operation]
    precision: Precision
    #: How many clean qubits a recipe should borrow at most.
    room: float = math.inf

    @cached_property
    def recipes(self) -> dict[Operation, Recipe]:
        def recipe(local: Operation) -> Recipe:
            free = len(local.qubits)
            return recipe_for(local, free, replace(self.precision, width=free + self.room))

        return {local: recipe(local) for local in self.uses}

    @cached_property
    def gradient_qubits(self) -> range:
        depth = max((recipe.tally.depth for recipe in self.recipes.values()), default=0)
        return range(self.program.num_qubits, self.program.num_qubits + depth)

    @cached_property
    def gradient(self) -> Recipe:
        return Recipe(
            Recipe([gate("h", qubit), rotation(Fraction(-1, 2 << k), qubit, self.precision)])
            for k, qubit in enumerate(self.gradient_qubits)
        )

    @property
    def gradient_uses(self) -> int:
        """It is prepared and undone, but once the result is measured nothing can see it."""
        return 1 if self.program.is_measured else 2

    @cached_property
    def pool(self) -> range:
        """The clean qubits that operations borrow, one after another."""
        needs = (r.held(len(local.qubits)) + r.tally.scratch for local, r in self.recipes.items())
        start = self.gradient_qubits.stop
        return range(start, start + max([self.exact.scratch, *needs]))

    @property
    def num_qubits(self) -> int:
        """In Clifford+T, a Toffoli that toggles its target takes one more for its AND."""
        return self.pool.stop + (self.tally.toggles > 0 and self.program.target == "clifford+t")

    def recipe(self, operation: Operation) -> Recipe:
        return Recipe([operation]) if is_exact(operation) else self.recipes[localized(operation)]

    @cached_property
    def tally(self) -> Tally:
        total = Tally()
        total.add(self.exact)
        for recipe, times in self._weighted():
            total.add(recipe.tally, times)
        return total

    @cached_property
    def rounding(self) -> float:
        return sum(recipe.error * times for recipe, times in self._weighted())

    @property
    def tolerance(self) -> float:
        """The rotations share what rounding leaves of the budget."""
        return self.tally.tolerance(_aim(self.program) - self.rounding)

    @property
    def t_count(self) -> float:
        return self.tally.t_count(self.tolerance)

    def _weighted(self) -> Iterator[tuple[Recipe, int]]:
        yield self.gradient, self.gradient_uses
        yield from ((self.recipes[local], times) for local, times in self.uses.items())


def make_plan(program: Program) -> Plan:
    """The plan with the fewest T whose error is within the program's budget.

    It keeps to `max_ancillas` if it can, and is otherwise the narrowest that was found.
    """
    exact, uses = Tally(), Counter[Operation]()
    for operation in program:
        if is_exact(operation):
            exact.count(operation)
        else:
            uses[localized(operation)] += 1
    plan = _coarsest(program, exact, uses, gradient=True)
    price = plan.gradient_uses * plan.gradient.tally.t_count(plan.tolerance)
    if plan.t_count - exact.t_count(plan.tolerance) < _WELL_USED * price:
        other = _coarsest(program, exact, uses, gradient=False)
        plan = min(other, plan, key=lambda option: option.t_count)
    if program.max_ancillas is not None:
        plan = _fitted(plan, program.data_qubits + program.max_ancillas)
    if plan.rounding or plan.tally.rotations:
        require_budget(program)
    return plan


def require_reachable(program: Program) -> Program:
    """`program`, unless it needs T gates to approximate something, and has no budget for that."""
    if program.machine.counts_t and program.error_budget < MIN_BUDGET and not program.has_fourier:
        make_plan(program)
    return program


def _aim(program: Program) -> float:
    return max(program.error_budget, MIN_BUDGET)


def _fitted(plan: Plan, qubits: int) -> Plan:
    """Share the free qubits between the gradient and the clean ones in a few ways."""
    if plan.num_qubits <= qubits:
        return plan
    free = max(qubits - (plan.num_qubits - len(plan.gradient_qubits) - len(plan.pool)), 0)
    whole = len(plan.gradient_qubits)
    most = min(whole, 2 * free // 3)
    depths = {0, min(whole, free) // 2, min(whole // 2, most), min(2 * whole // 3, most), most}
    plans = [
        _coarsest(plan.program, plan.exact, plan.uses, depth > 0, depth, free - depth)
        for depth in sorted(depths)
    ]
    return min(plans, key=lambda option: (max(option.num_qubits, qubits), option.t_count))


def _coarsest(
    program: Program,
    exact: Tally,
    uses: Counter[Operation],
    gradient: bool,
    depth: float = math.inf,
    room: float = math.inf,
) -> Plan:
    bits = max(math.ceil(math.log2(math.pi / _aim(program))), _COARSEST_BITS)
    while True:
        plan = Plan(program, exact, uses, Precision(bits, gradient, depth), room)
        # A rotation and a rounding each cost a few T for a bit of accuracy, so get equal shares.
        error = plan.rounding + plan.precision.error * plan.tally.rotations.total() / 2
        if error <= _aim(program):
            return plan
        bits += math.ceil(math.log2(error / _aim(program)))
