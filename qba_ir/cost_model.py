"""What a structured program will cost once compiled, predicted without making any gate."""

from qba_ir.dense_cost import predict_dense_cx
from qba_ir.ir import (
    QFT,
    BlockEncodedDiag,
    Gate,
    Operation,
    PhasePoly,
    Postselect,
    Prepare,
    Program,
    Unitary,
)
from qba_ir.ir.phase_poly import Term, count_bit_terms
from qba_ir.small_rotations import Product, pair_angles, plan_truncation

# The CX that a block spends, for each of its qubits, on wires that carry no rotation.
_IDLE_CX_PER_QUBIT = 0.75


def predict_cx(program: Program) -> int:
    cutoff = plan_truncation(program, program.error_budget).cutoff
    return round(sum(_operation_cx(operation, cutoff) for operation in program))


def _operation_cx(operation: Operation, cutoff: float) -> float:
    width = len(operation.qubits)
    match operation:
        case Gate(name):
            return {"cx": 1, "swap": 3}.get(name, 0)
        case QFT():
            pairs = sum(count for angle, count in pair_angles(operation) if angle > cutoff)
            return pairs + _IDLE_CX_PER_QUBIT * (width - 1)
        case PhasePoly(terms):
            rotations = sum(_term_cx(term, cutoff) for term in terms)
            return rotations + _IDLE_CX_PER_QUBIT * min(rotations, width - 1)
        case BlockEncodedDiag(values=values):
            return len(values) * (1 if values == values[::-1] else 2)
        case Prepare(amplitudes=amplitudes):
            phases = len(amplitudes) - 2 if any(value.imag for value in amplitudes) else 0
            return len(amplitudes) - width - 1 + phases
        case Unitary(rows=rows):
            return predict_dense_cx(width, len(rows))
        case Postselect():
            return 0


def _term_cx(term: Term, cutoff: float) -> int:
    degree = len(term[1])
    if product := Product.of(*term):
        pairs = sum(count for angle, count in product.diagonals() if angle > cutoff)
        return pairs << len(product.controls)
    return count_bit_terms(term[1]) * degree if degree > 1 else 0


def predict_gates(program: Program) -> int:
    return 2 * predict_cx(program)


def predict_depth(program: Program) -> int:
    return 30 * program.num_qubits
