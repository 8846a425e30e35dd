"""Make the gates of the plan that `estimate` counts."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from qba_ir import limits
from qba_ir.ir import Gate, Operation, Program
from qba_ir.ir.arithmetic import Arithmetic
from qba_ir.ir.gate import cx, is_swap
from qba_ir.ir.operations import inverted, localized
from qba_ir.synthesis.budget import charged, funded
from qba_ir.synthesis.fault_tolerant.by_operation import is_exact
from qba_ir.synthesis.fault_tolerant.eighths import global_phase
from qba_ir.synthesis.fault_tolerant.gradient import Ramp, Table
from qba_ir.synthesis.fault_tolerant.planning import Plan, make_plan
from qba_ir.synthesis.fault_tolerant.recipe import Part

# With its erasure and the CX around it, once it is in Clifford+T.
_GATES_PER_TOFFOLI = 25
_ADVICE = "`estimate` gives the costs without making them"


def expand_to_toffolis(program: Program) -> Program:
    """Expand all but dense unitaries into Clifford+T gates, Toffolis and `p` rotations.

    Phases become additions into a phase gradient wherever that saves T gates. Rounding their
    angles spends part of the error budget, and the rest is kept for the rotations.
    """
    program = funded(program)
    plan = make_plan(program)
    gates = _GATES_PER_TOFFOLI * plan.tally.toffolis + plan.tally.loads
    limits.check("gates to compile", gates, limits.GATES, _ADVICE)
    limits.check("qubits", plan.pool.stop, limits.QUBITS)
    gradient = [part for part in plan.gradient.parts if isinstance(part, Gate)]
    body = list(_expanded(plan))
    cut = len(body) - len(program.split_ending()[1])
    undone = inverted(gradient) * (plan.gradient_uses - 1)
    expanded = replace(
        program,
        operations=tuple(one_global_phase([*gradient, *body[:cut], *undone, *body[cut:]])),
        ancillas=plan.pool.stop - program.data_qubits,
    )
    return charged(expanded, plan.rounding, keep_rest=bool(plan.tally.rotations))


def one_global_phase(operations: Iterable[Operation]) -> list[Operation]:
    """`operations` with their global phases summed into one, which comes first."""
    total, others = Fraction(0), []
    for operation in operations:
        if isinstance(operation, Gate) and operation.name == "gphase":
            total += operation.turns
        else:
            others.append(operation)
    return [global_phase(total), *others] if total % 1 else others


def _expanded(plan: Plan) -> Iterator[Operation]:
    made = 0
    for operation in plan.program:
        for part, scratch in _placed_parts(operation, plan):
            gates: Sequence[Operation]
            if isinstance(part, Ramp | Table):
                gates = part.decomposed(plan.gradient_qubits, scratch)
            elif isinstance(part, Arithmetic):
                gates = part.decomposed(scratch)
            elif is_swap(part):
                a, b = part.qubits
                gates = [cx(a, b), cx(b, a), cx(a, b)]
            else:
                gates = [part]
            made += len(gates)
            limits.check("gates to compile", made, limits.GATES, _ADVICE)
            yield from gates


def _placed_parts(operation: Operation, plan: Plan) -> list[tuple[Part, range]]:
    """Each part on the program's own qubits, with the clean qubits that it may borrow."""
    if is_exact(operation):
        return [(operation, plan.pool)]
    recipe = plan.recipes[localized(operation)]
    held = recipe.held(len(operation.qubits))
    placement = [*operation.qubits, *plan.pool[:held]]
    return [(part.relabel(placement), plan.pool[held:]) for part in recipe.parts]
