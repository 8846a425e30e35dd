"""Arithmetic for machines that charge for CX gates: its circuits, and their size."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from qba_ir import limits
from qba_ir.ir import QFT, Add, Arithmetic, Gate, Operation, PhasePoly, Program, Register, Toffoli
from qba_ir.ir.gate import cx
from qba_ir.ir.operations import inverted

# Up to about this many bits, two QFTs take no more CX than a ripple, and they need no scratch.
LONGEST_FOURIER_ADDER = 20
# Beside the loads: an AND, its erasure, and the CX of one carry.
_CX_PER_AND, _ROTATIONS_PER_AND = 9, 8


def expand_for_cx(program: Program) -> Program:
    """`program` with gates, phases and QFTs for its arithmetic, on scratch that they share."""
    arithmetic = [operation for operation in program if isinstance(operation, Arithmetic)]
    if not arithmetic:
        return program
    most = sum(2 * cx + others for cx, others in map(predict_ripple, arithmetic))
    advice = "that is the worst case, and `estimate` gives the costs without making them"
    limits.check("gates to compile", most, limits.GATES, advice)
    scratch = range(program.num_qubits, program.num_qubits + scratch_for_cx(program))
    operations = tuple(gate for operation in program for gate in _expanded(operation, scratch))
    return replace(program, operations=operations, ancillas=program.ancillas + len(scratch))


def fourier_adder(operation: Arithmetic) -> list[Operation] | None:
    """Draper's adder (arXiv:quant-ph/0008033) for a short addition, and None for the rest."""
    if not isinstance(operation, Add) or len(operation.controls) > 1:
        return None
    if not 0 < len(qubits := operation.rippled) <= LONGEST_FOURIER_ADDER:
        return None
    unit = Fraction(1, 1 << len(operation.target))
    common = [Register(qubits), *(Register([qubit]) for qubit in operation.controls)]
    weighted = zip(operation.weights, operation.source, strict=True)
    terms = [(unit * weight, [*common, Register([qubit])]) for weight, qubit in weighted]
    return [QFT(qubits), PhasePoly([*terms, (unit * operation.constant, common)]), QFT(qubits, -1)]


def scratch_for_cx(program: Program) -> int:
    """The qubits that `expand-arithmetic` adds."""
    arithmetic = (operation for operation in program if isinstance(operation, Arithmetic))
    return max((op.scratch for op in arithmetic if not fourier_adder(op)), default=0)


def predict_ripple(operation: Arithmetic) -> tuple[int, int]:
    """Its CX and its one-qubit gates. Half of the loads are needed, on the way up and back."""
    if isinstance(operation, Toffoli):
        return (6, 9) if operation.role == "toggle" else (3, 4)
    ands = operation.toffolis + 1
    return _CX_PER_AND * ands + operation.loads, _ROTATIONS_PER_AND * ands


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


def expand_arithmetic(program: Program) -> Program:
    """Expand additions, lookups and Toffolis into gates, phases and QFTs.

    A short addition is a phase between two QFTs. Others ripple, on scratch qubits that they share.
    """
    return expand_for_cx(program)
