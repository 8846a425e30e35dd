"""What a structured program will cost once compiled, predicted without making any gate.

Each operation is priced on its own, and the prices add up. Nearly all of a large program is
rotations on parities of qubits, which synthesis makes in one of two ways:

- A *network* serves rotations on pairs, as in a QFT or a product of two registers. Nearly every
  CX brings a wanted pair into view, and many run side by side.
- A *table* serves any other diagonal. It visits its parities one after another, at one CX each.

So a price is mostly a count of rotations. The constants are fitted to what synthesis adds.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import groupby

from qba_ir.errors import QbaError
from qba_ir.ir import (
    QFT,
    Arithmetic,
    BlockEncodedDiag,
    Conditioned,
    Fourier,
    Gate,
    Measure,
    Operation,
    PhasePoly,
    Postselect,
    Prepare,
    Program,
    Unitary,
)
from qba_ir.ir.decompose import swaps_home
from qba_ir.ir.terms import Term
from qba_ir.synthesis.arithmetic import fourier_adder, predict_ripple
from qba_ir.synthesis.dense.cost import predict_dense_cx
from qba_ir.synthesis.small_rotations import Product, count_parities, pair_angles, plan_truncation

# A network's CX that serve no rotation, for each qubit: if it is whole, and for each band of
# rotations if truncation has cut it up.
_IDLE_CX_WHOLE, _IDLE_CX_BAND = 0.35, 1.0
# A network's depth, for each qubit.
_DEPTH_QFT, _DEPTH_SQUARE, _DEPTH_PRODUCT = 4.1, 2.0, 1.0
# The CX that bring a control in and out: for each qubit of a square, and for a layer of a QFT.
_CONTROL_CX_PER_QUBIT, _CONTROL_CX_PER_LAYER = 5, 4
# The share of those that RZZ gates do without.
_IDLE_CONTROL = 0.5


@dataclass(frozen=True)
class Counts:
    cx: int
    depth: int
    gates: int


@dataclass(frozen=True)
class _Price:
    """The cost of one part of a circuit. Parts run in turn, so depths add too.

    Attributes:
        idle: Those of its CX that only move a network's parities, which RZZ gates do without.
        pairs: Those of its one-qubit gates that rotate a pair's parity, as an RZZ does itself.
    """

    cx: float = 0
    depth: float = 0
    one_qubit_gates: float = 0
    idle: float = 0
    pairs: float = 0

    def __add__(self, other: "_Price") -> "_Price":
        return _Price(
            self.cx + other.cx,
            self.depth + other.depth,
            self.one_qubit_gates + other.one_qubit_gates,
            self.idle + other.idle,
            self.pairs + other.pairs,
        )


def predict(program: Program) -> Counts:
    cutoff = plan_truncation(program, program.error_budget).cutoff
    total = sum((_price(operation, cutoff) for operation in program), _bit_reversals(program))
    if program.machine.has_rzz:
        total = _Price(total.cx - total.idle, total.depth, total.one_qubit_gates - total.pairs)
    return Counts(round(total.cx), round(total.depth), round(total.cx + total.one_qubit_gates))


def predict_cx(program: Program) -> int:
    return predict(program).cx


def count_two_qubit_gates(compiled: Program) -> int:
    bare = (op.gate if isinstance(op, Conditioned) else op for op in compiled)
    return sum(isinstance(gate, Gate) and len(gate.qubits) == 2 for gate in bare)


def _price(operation: Operation, cutoff: float) -> _Price:
    """The cost of `operation` once its pair rotations of at most `cutoff` turns are dropped."""
    width = len(operation.qubits)
    match operation:
        case Gate(name):
            cx = {"cx": 1, "swap": 3}.get(name, 0)
            return _Price(cx, depth=cx or width, one_qubit_gates=int(width == 1))
        case QFT():
            hadamards = _Price(one_qubit_gates=2 * width)
            return hadamards + _network(pair_angles(operation), cutoff, width, _DEPTH_QFT)
        case PhasePoly(terms):
            by_terms = sum((_term(term, cutoff) for term in terms), _Price())
            # However many terms it has, a phase costs no more than a table of all its values.
            return _table(1 << width) if by_terms.cx > 1 << width else by_terms
        case BlockEncodedDiag(values=values):
            is_palindrome = values == values[::-1]  # Then half of its parities vanish.
            return _table(len(values) if is_palindrome else 2 * len(values))
        case Prepare(amplitudes=amplitudes):
            magnitudes, phases = _table(len(amplitudes) - width - 1), _table(len(amplitudes) - 2)
            return magnitudes + phases if any(value.imag for value in amplitudes) else magnitudes
        case Unitary(rows=rows):
            cx = predict_dense_cx(width, len(rows))
            return _Price(cx, depth=2.5 * cx, one_qubit_gates=4 * cx + 3 * width)
        case Conditioned(_, gate):
            return _price(gate, cutoff)
        case Arithmetic():
            if steps := fourier_adder(operation):
                return sum((_price(step, cutoff) for step in steps), _Price())
            cx, rotations = predict_ripple(operation)
            return _Price(cx, depth=cx, one_qubit_gates=rotations)
        case Fourier():
            raise QbaError("a Fourier operation has no cost until expand-fourier opens it")
        case Postselect() | Measure():
            return _Price()


def _term(term: Term, cutoff: float) -> _Price:
    product = Product.of(*term)
    if product is None or len(product.controls) > 1:
        is_cube = product is None and len(term[1]) == 3 and min(map(len, term[1])) > 1
        # A cube of registers becomes two networks under each of its qubits.
        return _table(count_parities(term, cutoff) * (2 if is_cube else 1))
    depth = _DEPTH_SQUARE if product.is_square else _DEPTH_PRODUCT
    network = _network(product.diagonals(), cutoff, product.width, depth)
    if not product.controls:
        return network
    # Under a control the network runs twice, the second time with the control added to its wires.
    if product.is_square:
        control_cx: float = _CONTROL_CX_PER_QUBIT * product.width
    else:
        control_cx = _CONTROL_CX_PER_LAYER + min(network.cx, product.width) / 4
    return network + network + replace(_table(control_cx), idle=_IDLE_CONTROL * control_cx)


def _network(
    diagonals: Iterable[tuple[float, int]], cutoff: float, width: int, depth_per_qubit: float
) -> _Price:
    """A network for pair rotations, given in order as an angle and how many pairs have it."""
    present = [(angle > cutoff, pairs) for angle, pairs in diagonals if angle and pairs]
    # A band is a run of kept diagonals. Each is a sweep of its own over the qubits that it joins.
    bands = [
        sum(pairs for _, pairs in run)
        for is_kept, run in groupby(present, key=lambda diagonal: diagonal[0])
        if is_kept
    ]
    rotations = sum(bands)
    swept = sum(min(pairs, width - 1) for pairs in bands)
    idle = _IDLE_CX_WHOLE if all(is_kept for is_kept, _ in present) else _IDLE_CX_BAND
    moves = idle * swept
    return _Price(rotations + moves, depth_per_qubit * swept, rotations, moves, pairs=rotations)


def _table(cx: float) -> _Price:
    """CX gates that alternate with rotations on one wire."""
    return _Price(cx, depth=2 * cx, one_qubit_gates=cx)


def _bit_reversals(program: Program) -> _Price:
    """The swaps left once the QFTs' bit reversals meet. Each adds one to a CX, or two to an RZZ."""
    wire = list(range(program.num_qubits))
    for qubits in (operation.qubits for operation in program if isinstance(operation, QFT)):
        for qubit, place in zip(qubits, [wire[qubit] for qubit in reversed(qubits)], strict=True):
            wire[qubit] = place
    each = 2 * (not program.is_measured) if program.machine.has_rzz else 1
    return _Price(cx=each * sum(1 for _ in swaps_home(wire)))
