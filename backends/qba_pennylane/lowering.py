"""Operations as PennyLane operators. PennyLane puts the most significant wire first."""

from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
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
)
from qba_ir.adapter import label, localized, to_radians

_FIXED = {"h": qml.Hadamard, "x": qml.PauliX, "cx": qml.CNOT, "swap": qml.SWAP}
_ROTATIONS = {"p": qml.PhaseShift, "rx": qml.RX, "ry": qml.RY}

_Boxed = QFT | PhasePoly | Prepare | BlockEncodedDiag


def to_circuit(program: Program, measure: bool, wires: Sequence[Hashable]) -> QuantumScript:
    with qml.QueuingManager.stop_recording():
        operators = to_operators(program, wires)
        # A script has only the wires that it acts on.
        used = {wire for operator in operators for wire in operator.wires}
        operators += [qml.Identity([wire]) for wire in wires if wire not in used]
        return QuantumScript(operators, [qml.sample(wires=wires)] if measure else [])


def to_operators(operations: Iterable[Operation], wires: Sequence[Hashable]) -> list[Any]:
    """`operations` with IR qubit i on `wires[i]`. A `Postselect` gives nothing.

    Like any operator, each is queued if PennyLane is recording.
    """
    operators = []
    for operation in operations:
        targets = [wires[qubit] for qubit in operation.qubits]
        match operation:
            case Gate(name="gphase"):
                operators.append(_phase(operation.turns, []))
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
                operators.append(qml.QubitUnitary(operation.matrix(), targets[::-1]))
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


def _parts(operation: _Boxed, wires: Sequence[Hashable]) -> list[Any]:
    match operation:
        case PhasePoly():
            terms = operation.bit_terms().items()
            return [_phase(turns, [wires[qubit] for qubit in term]) for term, turns in terms]
        case BlockEncodedDiag():
            phi, theta = operation.angles()
            ancilla, *register = (wires[qubit] for qubit in reversed(operation.qubits))
            return [
                qml.PauliZ([ancilla]),
                qml.SelectPauliRot(2 * theta, register, [ancilla], rot_axis="Y"),
                qml.DiagonalQubitUnitary(np.exp(1j * phi), register),
            ]
        case _:
            return to_operators(decompose(operation), wires)


def _phase(turns: Fraction, wires: Sequence[Hashable]) -> Any:
    """A phase where all of `wires` are set."""
    if not wires:
        return qml.GlobalPhase(-to_radians(turns))
    shift = qml.PhaseShift(to_radians(turns), wires[-1:])
    return qml.ctrl(shift, wires[:-1]) if len(wires) > 1 else shift
