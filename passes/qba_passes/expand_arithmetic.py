"""Arithmetic for machines that charge for CX gates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

from qba_ir import limits
from qba_ir.ir import Arithmetic, Gate, Operation, PhasePoly, Program, Toffoli
from qba_ir.ir.gate import cx
from qba_ir.ir.operations import inverted
from qba_ir.synthesis.arithmetic import fourier_adder, predict_ripple, scratch_for_cx


@dataclass(frozen=True)
class ExpandArithmetic:
    """Expand additions, lookups and Toffolis into gates, phases and QFTs.

    A short addition is a phase between two QFTs. Others ripple, on scratch qubits that they share.
    """

    def __call__(self, program: Program) -> Program:
        arithmetic = [operation for operation in program if isinstance(operation, Arithmetic)]
        if not arithmetic:
            return program
        most = sum(2 * cx + others for cx, others in map(predict_ripple, arithmetic))
        advice = "that is the worst case, and `estimate` gives the costs without making them"
        limits.check("gates to compile", most, limits.GATES, advice)
        scratch = range(program.num_qubits, program.num_qubits + scratch_for_cx(program))
        operations = tuple(gate for operation in program for gate in _expanded(operation, scratch))
        return replace(program, operations=operations, ancillas=program.ancillas + len(scratch))


def _expanded(operation: Operation, scratch: Sequence[int]) -> Iterator[Operation]:
    if not isinstance(operation, Arithmetic):
        yield operation
    elif steps := fourier_adder(operation):
        yield from steps
    else:
        for gate in operation.decomposed(scratch):
            yield from _toffoli(gate) if isinstance(gate, Toffoli) else [gate]


@lru_cache(maxsize=1 << 12)
def _toffoli(toffoli: Toffoli) -> list[Operation]:
    a, b, target = toffoli.qubits
    if toffoli.role == "toggle":
        hadamard = Gate("h", [target])
        return [hadamard, PhasePoly.term(Fraction(1, 2), a, b, target), hadamard]
    # Three CX give a Toffoli but for the sign of one state, which an AND's promise rules out.
    tilt = Gate("ry", [target], Fraction(1, 8))
    half: list[Operation] = [tilt, cx(b, target), tilt]
    return [*half, cx(a, target), *inverted(half)]
