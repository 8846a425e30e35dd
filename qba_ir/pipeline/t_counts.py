"""The Toffoli and T gates of a program, step by step, without making them."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

from qba_ir.errors import MissingDependencyError
from qba_ir.ir import Arithmetic, Conditioned, Gate, Operation, Program
from qba_ir.pipeline.compiler import planned
from qba_ir.synthesis.budget import MIN_BUDGET, funded
from qba_ir.synthesis.fault_tolerant.eighths import predict_rotation_t
from qba_ir.synthesis.fault_tolerant.planning import Plan, make_plan
from qba_ir.synthesis.fault_tolerant.recipe import RotationPrice, Tally
from qba_ir.synthesis.fault_tolerant.rotations import synthesize_rotations

# A rotation's T count lies about this far from its prediction, and the total should not stray
# by more than this share.
_SCATTER, _ALLOWED_SCATTER = 3.0, 0.005
Steps = Mapping[str, Sequence[Operation]]


@dataclass(frozen=True)
class StepCost:
    """One part of a program's cost."""

    name: str
    toffoli: int
    t: int


def planned_steps(program: Program, named: Steps) -> tuple[int, tuple[StepCost, ...]]:
    """The qubits and the steps of a program once it is compiled for its target.

    Operations that are in no `named` step are counted by their kind.
    """
    # This transform is built tidy, and finding that out takes seconds at 2,048 bits.
    is_tidy = named and not program.is_measured
    plan = make_plan(program if is_tidy else planned(program))
    price = _rotation_price(plan.tally, plan.tolerance)
    steps = (
        StepCost(
            name, _toffolis(tally, program.target), round(tally.t_count(plan.tolerance, price))
        )
        for name, tally in _by_step(plan, named).items()
    )
    return plan.num_qubits, tuple(step for step in steps if step.toffoli or step.t)


def counted_steps(compiled: Program) -> tuple[int, tuple[StepCost, ...]]:
    """`planned_steps` for a program that is in its target's gates already."""
    tally = Tally.of(compiled)
    tolerance = tally.tolerance(max(funded(compiled).error_budget, MIN_BUDGET))
    t = round(tally.t_count(tolerance, _rotation_price(tally, tolerance)))
    toffolis = _toffolis(tally, compiled.target) + _erased_ands(compiled)
    return compiled.num_qubits, (StepCost("gates", toffolis, t),)


def _toffolis(tally: Tally, target: str) -> int:
    """Only a measurement erases for free, and a circuit of Toffolis has none."""
    return tally.toffolis + (tally.erasures if target == "toffoli" else 0)


def _erased_ands(program: Program) -> int:
    """In Clifford+T an AND shows by its erasure: a bit that corrects with a CX and then resets."""
    conditioned = [operation for operation in program if isinstance(operation, Conditioned)]
    return sum(
        first.bit == second.bit and (first.gate.name, second.gate.name) == ("cx", "x")
        for first, second in pairwise(conditioned)
    )


def _by_step(plan: Plan, named: Steps) -> dict[str, Tally]:
    names = {operation: name for name, step in named.items() for operation in step}
    tallies = defaultdict[str, Tally](Tally)
    tallies["phase gradient"].add(plan.gradient.tally, plan.gradient_uses)
    for operation in plan.program:
        tallies[names.get(operation) or _kind(operation)].add(plan.recipe(operation).tally)
    return tallies


def _kind(operation: Operation) -> str:
    if isinstance(operation, Gate | Conditioned):
        return "gates"
    return "arithmetic" if isinstance(operation, Arithmetic) else type(operation).__name__


def _rotation_price(total: Tally, tolerance: float) -> RotationPrice:
    """The prediction, unless a few angles make up so much of the cost that it could mislead."""
    scatter = _SCATTER * math.hypot(*total.rotations.values())
    is_reliable = scatter <= _ALLOWED_SCATTER * total.t_count(tolerance)
    return predict_rotation_t if is_reliable else _synthesized_t


@lru_cache(maxsize=1024)
def _synthesized_t(turns: Fraction, tolerance: float) -> float:
    alone = Program([Gate("p", [0], turns)], 1, error_bound=tolerance, error_budget=tolerance)
    try:
        return Tally.of(synthesize_rotations(alone)).t_gates
    except MissingDependencyError:
        return predict_rotation_t(turns, tolerance)
