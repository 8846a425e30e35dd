"""The Toffoli and T gates of a program, step by step, without making them."""

import math
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from qba_ir.cost.fault_tolerant.eighths import predict_rotation_t
from qba_ir.cost.fault_tolerant.planning import Plan, make_plan
from qba_ir.cost.fault_tolerant.recipe import RotationPrice, Tally
from qba_ir.errors import MissingDependencyError
from qba_ir.ir import Arithmetic, Conditioned, Gate, Operation, Program
from qba_ir.ir.operations import Unitary
from qba_ir.pipeline.compiler import compile
from qba_ir.pipeline.targets import UNITARIES, preparing_passes

# A rotation's T count lies about this far from its prediction, and the total should not stray
# by more than this share.
_SCATTER, _ALLOWED_SCATTER = 3.0, 0.005
# Synthesising a wider unitary takes more than a few seconds.
_QUICK_UNITARY_QUBITS = 6


@dataclass(frozen=True)
class Step:
    """One part of a program's cost."""

    name: str
    toffoli: int
    t: int


def count_steps(program: Program, expanded: bool) -> tuple[int, tuple[Step, ...]]:
    """The qubits and the steps of a program once compiled, or as it is if it is `expanded`."""
    if expanded:
        total = Tally.of(program)
        tallies, qubits = {"gates": total}, program.num_qubits
        tolerance = total.tolerance(program.error_budget)
    else:
        plan = make_plan(_prepared(program))
        total, tallies, tolerance = plan.tally, _by_step(plan), plan.tolerance
        qubits = plan.num_qubits
    price = _rotation_price(total, tolerance)
    # Only a measurement erases for free, and a circuit of Toffolis has none.
    erasing = program.target == "toffoli"
    steps = (
        Step(
            name, tally.toffolis + erasing * tally.erasures, round(tally.t_count(tolerance, price))
        )
        for name, tally in tallies.items()
    )
    return qubits, tuple(step for step in steps if step.toffoli or step.t)


def _prepared(program: Program) -> Program:
    widest = max((len(op.qubits) for op in program if isinstance(op, Unitary)), default=0)
    is_quick = widest <= _QUICK_UNITARY_QUBITS
    return compile(
        program, [name for name in preparing_passes(program) if is_quick or name != UNITARIES]
    )


def _by_step(plan: Plan) -> dict[str, Tally]:
    tallies = defaultdict[str, Tally](Tally)
    tallies["phase gradient"].add(plan.gradient.tally, plan.gradient_uses)
    for operation in plan.program:
        tallies[_kind(operation)].add(plan.recipe(operation).tally)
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
        return Tally.of(compile(alone, ["synthesize-rotations"])).t_gates
    except MissingDependencyError:
        return predict_rotation_t(turns, tolerance)
