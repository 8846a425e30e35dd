"""Operations as PennyLane operators. PennyLane puts the most significant wire first."""

from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from typing import Any

import pennylane as qml
from pennylane.tape import QuantumScript

from qba_ir import (
    QFT,
    BlockEncodedDiag,
    Gate,
    Operation,
    PhasePoly,
    Prepare,
    Program,
    Unitary,
    decompose,
    operator,
)
from qba_ir.adapter import (
    ComplexArray,
    elementary_gates,
    label,
    localized,
    phase_as_gates,
    to_radians,
)

_FIXED = {"h": qml.Hadamard, "x": qml.PauliX, "cx": qml.CNOT, "swap": qml.SWAP}
_ROTATIONS = {"p": qml.PhaseShift, "rx": qml.RX, "ry": qml.RY}
#: `default.qubit` applies an operator as a dense matrix whenever it has one, however large.
WIDEST_MATRIX = 8

_Boxed = QFT | PhasePoly | Prepare | BlockEncodedDiag


def to_circuit(program: Program, measure: bool, wires: Sequence[Hashable]) -> QuantumScript:
    with qml.QueuingManager.stop_recording():
        operators = to_operators(program, wires)
        # A script has only the wires that it acts on.
        used = {wire for step in operators for wire in step.wires}
        operators += [qml.Identity([wire]) for wire in wires if wire not in used]
        return QuantumScript(operators, [qml.sample(wires=wires)] if measure else [])


def to_operators(operations: Iterable[Operation], wires: Sequence[Hashable]) -> list[Any]:
    """`operations` with IR qubit i on `wires[i]`. A `Postselect` gives nothing.

    Like any operator, each is queued if PennyLane is recording.
    """
    operators: list[Any] = []
    for operation in operations:
        targets = [wires[qubit] for qubit in operation.qubits]
        match operation:  # type: ignore[exhaustive-match]
            case Gate(name="gphase"):
                operators += to_operators(phase_as_gates(operation.turns), wires)
            case Gate(name="p" | "rx" | "ry"):
                operators.append(_ROTATIONS[operation.name](operation.radians, targets))
            case Gate():
                operators.append(_FIXED[operation.name](targets))
            case PhasePoly(qubits=()):
                operators += _parts(operation, wires)
            case QFT(multiplier=1):
                operators.append(qml.QFT(targets[::-1]))
            case QFT(multiplier=-1):
                operators.append(qml.adjoint(qml.QFT(targets[::-1])))
            case Unitary():
                operators.append(Block(targets, localized(operation)))
            case QFT() | PhasePoly() | Prepare() | BlockEncodedDiag():
                operators.append(Box(targets, localized(operation)))
    return operators


class Box(qml.operation.Operation):  # type: ignore[misc]
    """A structured operation as one labelled operator, which decomposes into PennyLane's own."""

    num_params = 0

    def __init__(self, wires: Sequence[Hashable], operation: _Boxed) -> None:
        super().__init__(wires=wires)
        self.hyperparameters["operation"] = operation

    def label(self, decimals: Any = None, base_label: str | None = None, cache: Any = None) -> str:
        return base_label or label(self.hyperparameters["operation"])

    @staticmethod
    def compute_decomposition(wires: Sequence[Hashable], operation: _Boxed) -> list[Any]:
        return _parts(operation, wires)


class Block(qml.operation.Operation):  # type: ignore[misc]
    """A small operation that simulators apply as a matrix, and that decomposes into our gates.

    PennyLane's own decompositions hold a `GlobalPhase`, which it exports in a form nothing reads.
    """

    num_params = 0

    def __init__(self, wires: Sequence[Hashable], operation: Unitary | PhasePoly) -> None:
        super().__init__(wires=wires)
        self.hyperparameters["operation"] = operation

    def label(self, decimals: Any = None, base_label: str | None = None, cache: Any = None) -> str:
        return base_label or "U"

    @staticmethod
    def compute_matrix(operation: Unitary | PhasePoly) -> ComplexArray:
        width = len(operation.qubits)
        return operator(Program([operation.relabel(range(width)[::-1])], width))

    @staticmethod
    def compute_decomposition(wires: Sequence[Hashable], operation: Operation) -> list[Any]:
        return to_operators(elementary_gates(operation), wires)


def _parts(operation: _Boxed, wires: Sequence[Hashable]) -> list[Any]:
    match operation:
        case PhasePoly():
            terms = operation.bit_terms().items()
            return [part for term, turns in terms for part in _phase(turns, term, wires)]
        case BlockEncodedDiag():
            return to_operators(elementary_gates(operation), wires)
        case QFT() | Prepare():
            return to_operators(decompose(operation), wires)


def _phase(turns: Fraction, term: Sequence[int], wires: Sequence[Hashable]) -> list[Any]:
    """A phase where all the qubits of `term` are set."""
    targets = [wires[qubit] for qubit in term]
    if not term:
        return to_operators(phase_as_gates(turns), wires)
    if 2 < len(term) <= WIDEST_MATRIX:
        return [Block(targets, PhasePoly.term(turns, *range(len(term))))]
    shift = qml.PhaseShift(to_radians(turns), targets[-1:])
    return [qml.ctrl(shift, targets[:-1]) if len(term) > 1 else shift]
