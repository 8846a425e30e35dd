"""Each operation as the moves of a path sum. This shares no logic with synthesis."""

from collections import defaultdict
from collections.abc import Collection
from fractions import Fraction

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
    Register,
    Toffoli,
    Unitary,
)
from qba_ir.ir.control import controlled
from qba_ir.verification.criterion import UndecidedError
from qba_ir.verification.symbolic.axes import FlipNames
from qba_ir.verification.symbolic.exact_form import Steps
from qba_ir.verification.symbolic.parities import ONE, ZERO, Parity
from qba_ir.verification.symbolic.path_sum import Condition, PathSum

#: An integer, as what each of its bits holds and what that bit is worth.
_Number = list[tuple[Parity, int]]


def trace(
    steps: Steps, width: int, inputs: Collection[int], turn: int, names: FlipNames
) -> PathSum:
    """The sum for `steps` on `width` wires, of which all but `inputs` start at zero."""
    # One more wire holds the bit that a gate is conditioned on.
    paths = PathSum(width + 1, inputs, turn, names)
    for place, operation in steps:
        paths.places.now = place
        _apply(paths, operation)
    return paths


def _apply(paths: PathSum, operation: Operation) -> None:
    match operation:
        case Gate():
            _gate(paths, operation)
        case PhasePoly(terms):
            for turns, registers in terms:
                _product(paths, _units(paths, turns), [_number(paths, r) for r in registers])
        case QFT():
            _qft(paths, operation)
        case Postselect(qubits, bound):
            paths.conditions.append(Condition(tuple(paths.wires[q] for q in qubits), bound))
        case Measure(qubits, bits):
            paths.bits |= {bit: paths.wires[qubit] for qubit, bit in zip(qubits, bits, strict=True)}
        case Conditioned(bit, gate):
            spare = len(paths.wires) - 1
            paths.wires[spare] = paths.bits[bit]
            for step in controlled([gate], spare):
                _apply(paths, step)
            paths.wires[spare] = ZERO
        case Toffoli(a, b, target):
            _hadamard(paths, target)
            _product(paths, paths.phase.turn // 2, [[(paths.wires[q], 1)] for q in (a, b, target)])
            _hadamard(paths, target)
        case BlockEncodedDiag() | Prepare() | Unitary() | Arithmetic() | Fourier():
            raise UndecidedError(f"{type(operation).__name__} has no exact form")


def _gate(paths: PathSum, gate: Gate) -> None:
    match gate.name, gate.qubits:
        case "cx", (control, target):
            paths.cx(control, target)
        case "p", (qubit,):
            paths.rotate_z(paths.wires[qubit], _units(paths, gate.turns))
        case "rzz", (a, b):
            paths.rotate_z(paths.wires[a] ^ paths.wires[b], _units(paths, gate.turns))
            paths.phase.constant -= _units(paths, gate.turns / 2)
        case "rx", (qubit,):
            paths.rotate_x(qubit, _units(paths, gate.turns))
        case "ry", (qubit,):  # S·RX·S†
            quarter = paths.phase.turn // 4
            paths.rotate_z(paths.wires[qubit], -quarter)
            paths.rotate_x(qubit, _units(paths, gate.turns))
            paths.rotate_z(paths.wires[qubit], quarter)
        case "h", (qubit,):
            _hadamard(paths, qubit)
        case "x", (qubit,):
            paths.xor(qubit, ONE)
        case "swap", (a, b):
            paths.swap(a, b)
        case "gphase", ():
            paths.phase.constant += _units(paths, gate.turns)
        case name, _:
            raise UndecidedError(f"the gate {name} has no exact form")


def _hadamard(paths: PathSum, qubit: int) -> None:
    """S·RX(1/4)·S."""
    quarter = paths.phase.turn // 4
    paths.rotate_z(paths.wires[qubit], quarter)
    paths.rotate_x(qubit, quarter)
    paths.rotate_z(paths.wires[qubit], quarter)


def _qft(paths: PathSum, qft: QFT) -> None:
    """Input bit i meets output bit k at an angle of multiplier·2^(i+k)/M."""
    outputs: _Number = []
    for position, qubit in enumerate(reversed(qft.qubits)):
        if outputs:
            angle = qft.multiplier * (paths.phase.turn // 2 ** (position + 1))
            _product(paths, angle, [[(paths.wires[qubit], 1)], outputs])
        _hadamard(paths, qubit)
        outputs.append((paths.wires[qubit], 2**position))
    for position in range(len(qft.qubits) // 2):
        paths.swap(qft.qubits[position], qft.qubits[-1 - position])


def _product(paths: PathSum, angle: int, factors: list[_Number]) -> None:
    """Add angle·Π factors to the phase.

    It is multiplied out in signs: a bit is (1 − sign)/2, and signs multiply as parities add.
    """
    signs = {ZERO: angle // 2 ** len(factors)}
    for factor in factors:
        doubled = [(ZERO, sum(weight for _, weight in factor))]
        doubled += [(parity, -weight) for parity, weight in factor]
        expanded: defaultdict[Parity, int] = defaultdict(int)
        for earlier, coefficient in signs.items():
            for parity, weight in doubled:
                expanded[earlier ^ parity] += coefficient * weight
        signs = expanded
    for parity, coefficient in signs.items():  # And back, as a sign is 1 − 2·parity.
        paths.phase.constant += coefficient
        paths.rotate_z(parity, -2 * coefficient)


def _number(paths: PathSum, register: Register) -> _Number:
    return [(paths.wires[qubit], weight) for qubit, weight in register.weighted_bits()]


def _units(paths: PathSum, turns: Fraction) -> int:
    return turns.numerator * (paths.phase.turn // turns.denominator)
