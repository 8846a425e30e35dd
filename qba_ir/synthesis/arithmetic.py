"""Which circuit an arithmetic operation gets where CX gates are what counts, and its size."""

from fractions import Fraction

from qba_ir.ir import QFT, Add, Arithmetic, Operation, PhasePoly, Program, Register, Toffoli

# Up to about this many bits, two QFTs take no more CX than a ripple, and they need no scratch.
_SHORT = 20
# Beside the loads: an AND, its erasure, and the CX of one carry.
_CX_PER_AND, _ROTATIONS_PER_AND = 9, 8


def fourier_adder(operation: Arithmetic) -> list[Operation] | None:
    """Draper's adder (arXiv:quant-ph/0008033) for a short addition, and None for the rest."""
    if not isinstance(operation, Add) or len(operation.controls) > 1:
        return None
    if not 0 < len(qubits := operation.rippled) <= _SHORT:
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
