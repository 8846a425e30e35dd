"""What a structured program will cost once compiled, predicted without making any gate.

Rotations are counted exactly. The constants are fitted to what synthesis adds around them.
"""

from collections.abc import Iterable, Iterator
from dataclasses import astuple, dataclass
from itertools import groupby

from qba_ir.cost.dense_cost import predict_dense_cx
from qba_ir.cost.small_rotations import Product, pair_angles, plan_truncation
from qba_ir.ir import QFT, BlockEncodedDiag, Gate, Operation, PhasePoly, Prepare, Program, Unitary
from qba_ir.ir.decompose import swaps_home
from qba_ir.ir.phase_poly import count_bit_terms

# CX that serve no rotation, for each qubit: of a whole block, and of each band that truncation
# leaves of one.
_IDLE_CX_WHOLE, _IDLE_CX_BAND = 0.35, 1.0
# What a control adds beside a second network: to a chirp, and to one layer of a QFT.
_CONTROL_CX_PER_QUBIT, _CONTROL_CX_PER_LAYER = 5, 4
_LAYERS_PER_QUBIT_QFT, _LAYERS_PER_QUBIT_SQUARE, _LAYERS_PER_QUBIT_PRODUCT = 4.1, 2.0, 1.0


@dataclass(frozen=True)
class Counts:
    cx: int
    depth: int
    gates: int


@dataclass(frozen=True)
class _Block:
    cx: float
    depth: float
    one_qubit_gates: float


def predict(program: Program) -> Counts:
    cutoff = plan_truncation(program, program.error_budget).cutoff
    blocks = [block for operation in program for block in _blocks(operation, cutoff)]
    blocks.append(_Block(_leftover_swaps(program), depth=0, one_qubit_gates=0))
    return Counts(
        cx=round(sum(block.cx for block in blocks)),
        depth=round(sum(block.depth for block in blocks)),
        gates=round(sum(block.cx + block.one_qubit_gates for block in blocks)),
    )


def predict_cx(program: Program) -> int:
    return predict(program).cx


def _leftover_swaps(program: Program) -> int:
    """The swaps left after the QFTs' bit reversals meet. Each joins a CX, and costs one more."""
    wire = list(range(program.num_qubits))
    for qubits in (operation.qubits for operation in program if isinstance(operation, QFT)):
        for qubit, place in zip(qubits, [wire[qubit] for qubit in reversed(qubits)], strict=True):
            wire[qubit] = place
    return sum(1 for _ in swaps_home(wire))


def _blocks(operation: Operation, cutoff: float) -> Iterator[_Block]:
    width = len(operation.qubits)
    match operation:
        case Gate(name):
            cx = {"cx": 1, "swap": 3}.get(name, 0)
            yield _Block(cx, depth=cx or width, one_qubit_gates=width == 1)
        case QFT():
            yield _network(pair_angles(operation), cutoff, width, _LAYERS_PER_QUBIT_QFT)
            yield _Block(cx=0, depth=0, one_qubit_gates=2 * width)
        case PhasePoly():
            blocks = list(_phase_blocks(operation, cutoff))
            # However many terms it has, a phase costs no more than a table of its values.
            is_table = sum(block.cx for block in blocks) > 1 << width
            yield from [_serial(1 << width)] if is_table else blocks
        case BlockEncodedDiag(values=values):
            yield _serial(len(values) * (1 if values == values[::-1] else 2))
        case Prepare(amplitudes=amplitudes):
            phases = len(amplitudes) - 2 if any(value.imag for value in amplitudes) else 0
            yield _serial(len(amplitudes) - width - 1 + phases)
        case Unitary(rows=rows):
            cx = predict_dense_cx(width, len(rows))
            yield _Block(cx, depth=2.5 * cx, one_qubit_gates=4 * cx + 3 * width)


def _phase_blocks(phase: PhasePoly, cutoff: float) -> Iterator[_Block]:
    for term in phase.terms:
        if product := Product.of(*term):
            layers = _LAYERS_PER_QUBIT_SQUARE if product.is_square else _LAYERS_PER_QUBIT_PRODUCT
            width = len({*product.rows.qubits, *product.columns.qubits})
            # Each control doubles the parities.
            block = _network(product.diagonals(), cutoff, width, layers)
            parities = 2 ** len(product.controls)
            yield _Block(*(parities * amount for amount in astuple(block)))
            if product.controls and product.is_square:
                yield _serial(_CONTROL_CX_PER_QUBIT * width)
            elif product.controls:
                yield _serial(_CONTROL_CX_PER_LAYER + min(block.cx, width) / 4)
        elif (degree := len(term[1])) > 1:
            yield _serial(degree * count_bit_terms(term[1]))


def _network(
    diagonals: Iterable[tuple[float, int]], cutoff: float, width: int, layers: float
) -> _Block:
    """A parity network over the diagonals that are above the cutoff."""
    present = ((angle > cutoff, pairs) for angle, pairs in diagonals if angle and pairs)
    runs = [(kept, sum(n for _, n in run)) for kept, run in groupby(present, key=lambda d: d[0])]
    bands = [pairs for kept, pairs in runs if kept]
    span = sum(min(pairs, width - 1) for pairs in bands)
    idle = _IDLE_CX_WHOLE if len(runs) == 1 else _IDLE_CX_BAND
    return _Block(sum(bands) + idle * span, layers * span, one_qubit_gates=sum(bands))


def _serial(cx: float) -> _Block:
    """CX gates that alternate with rotations on one wire."""
    return _Block(cx, depth=2 * cx, one_qubit_gates=cx)
