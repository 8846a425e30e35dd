"""What exact arithmetic needs of operations: elementary steps, one unit of angle, and room."""

import math
from collections.abc import Iterable

from qba_ir import limits
from qba_ir.ir import (
    QFT,
    Conditioned,
    Gate,
    Operation,
    PhasePoly,
    Prepare,
    Toffoli,
    decompose,
)
from qba_ir.ir.phase_poly import count_bit_terms
from qba_ir.verification.criterion import UndecidedError

#: Operations, each with the position in its program that it stands for.
Steps = list[tuple[int, Operation]]

# Room to halve an angle a few times.
_SPARE_BITS = 8
_PARITY_BITS = 10**10


def elementary_steps(
    steps: Iterable[tuple[int, Operation]], kind: type[Prepare | QFT] = Prepare
) -> Steps:
    """`steps` with each operation of this kind spelt out as the rotations that define it."""
    return [
        (place, part)
        for place, operation in steps
        for part in (decompose(operation) if isinstance(operation, kind) else [operation])
    ]


def check_memory(operations: Iterable[Operation], width: int) -> None:
    """Each rotation stores a parity, which has a bit for each variable."""
    rotations, variables = width, width
    for operation in operations:
        if isinstance(operation, Conditioned | Toffoli):
            is_phase = isinstance(operation, Conditioned) and operation.gate.name in ("p", "x")
            rotations, variables = rotations + 1, variables + 2 * (not is_phase)
        elif isinstance(operation, Gate) and operation.name != "cx":
            rotations += 1
            variables += operation.name in ("h", "rx", "ry")
        elif isinstance(operation, QFT):
            rotations += math.comb(len(operation.qubits) + 2, 2)
            variables += len(operation.qubits)
        elif isinstance(operation, PhasePoly):
            rotations += sum(count_bit_terms(factors) for _, factors in operation.terms)
    if rotations > limits.GATES or rotations * variables > _PARITY_BITS:
        raise UndecidedError(
            f"too large for a symbolic check: {rotations:,} rotations in {variables:,} variables; "
            "the limit is a transform of about 512 bits"
        )


def exact_turn(operations: Iterable[Operation]) -> int:
    """A turn, in a unit that makes every angle of these operations an integer."""
    denominators = set()
    for operation in operations:
        match operation:
            case Gate():
                denominators.add(operation.turns.denominator)
            case QFT(qubits):
                denominators.add(1 << len(qubits))
            case PhasePoly(terms):
                denominators.update(turns.denominator << len(factors) for turns, factors in terms)
            case Conditioned(_, gate):
                denominators.add(gate.turns.denominator)
            case _:
                pass
    turn = 1
    for denominator in denominators:
        turn = math.lcm(turn, denominator)
        if turn.bit_length() > limits.NUMBER_BITS:
            raise UndecidedError("the angles have no common denominator of a workable length")
    return turn << _SPARE_BITS
