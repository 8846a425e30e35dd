"""Replace each rotation by Clifford+T gates."""

from collections.abc import Iterator
from fractions import Fraction

from qba_ir import limits
from qba_ir.ir import Arithmetic, Conditioned, Gate, Operation, Program
from qba_ir.synthesis.budget import charged, funded, require_budget
from qba_ir.synthesis.fault_tolerant.eighths import (
    QUARTER,
    as_phase,
    gate,
    global_phase,
    predict_rotation_t,
    skipping_error,
    split_eighths,
)
from qba_ir.synthesis.fault_tolerant.expansion import one_global_phase
from qba_ir.synthesis.fault_tolerant.gridsynth import LETTERS, synthesize
from qba_ir.synthesis.fault_tolerant.recipe import TYPICAL_TURNS, Tally

_GATES_PER_T = 2.5


def synthesize_rotations(program: Program) -> Program:
    """Synthesise `p`, `rx` and `ry` gates one by one, each within an equal share of the budget.

    The only `p` gates left are T, S, their inverses and Z.
    """
    program = funded(program)
    operations = list(_in_z_basis(program))
    tally = Tally.of(op for op in operations if isinstance(op, Gate | Conditioned | Arithmetic))
    share = tally.tolerance(program.error_budget)
    if count := tally.rotations.total():
        require_budget(program)
        gates = round(_GATES_PER_T * count * predict_rotation_t(TYPICAL_TURNS, share))
        limits.check("gates to compile", gates, limits.GATES)
    result: list[Operation] = []
    spent = 0.0
    for operation in operations:
        inner = _phase_gate(operation)
        if inner is None or (inner.is_clifford_t and abs(inner.turns.numerator) == 1):
            result.append(operation)
        else:
            replacement, error = _synthesized(inner.turns, inner.qubits[0], share)
            result += _like(operation, replacement)
            spent += tally.rotation_weight * error
    return charged(program.with_operations(one_global_phase(result)), spent)


def _synthesized(turns: Fraction, qubit: int, tolerance: float) -> tuple[list[Gate], float]:
    eighths, rest = split_eighths(turns)
    if skipping_error(rest) <= tolerance:
        return [*_exact(eighths, qubit), global_phase(rest / 2)], skipping_error(rest)
    # Angles that differ by a Clifford or in sign share one search.
    quarters = round(turns / QUARTER)
    rest = turns - QUARTER * quarters
    word, sign = synthesize(abs(rest), tolerance), 1 if rest > 0 else -1
    gates = [
        gate(name, qubit, sign * angle) for name, angle in map(LETTERS.__getitem__, word.letters)
    ]
    return [*_exact(2 * quarters, qubit), *gates, global_phase(sign * word.phase)], word.error


def _exact(eighths: int, qubit: int) -> list[Gate]:
    angles = [[], [1], [2], [2, 1], [4], [4, 1], [-2], [-1]][eighths % 8]
    return [gate("p", qubit, angle) for angle in angles]


def _in_z_basis(program: Program) -> Iterator[Operation]:
    for operation in program:
        inner = operation.gate if isinstance(operation, Conditioned) else operation
        if isinstance(inner, Gate) and inner.name in ("rx", "ry"):
            yield from _like(operation, as_phase(inner))
        else:
            yield operation


def _phase_gate(operation: Operation) -> Gate | None:
    inner = operation.gate if isinstance(operation, Conditioned) else operation
    return inner if isinstance(inner, Gate) and inner.name == "p" else None


def _like(operation: Operation, gates: list[Gate]) -> list[Operation]:
    """`gates` under the condition of `operation`, if it has one."""
    if isinstance(operation, Conditioned):
        return [Conditioned(operation.bit, step) for step in gates if step.qubits or step.turns]
    return list(gates)
