"""Operations as Cirq operations. Cirq puts the most significant qubit first."""

import cmath
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

import cirq
import numpy as np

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
from qba_ir.adapter import KEY, label, to_radians

_FIXED: dict[str, cirq.Gate] = {"h": cirq.H, "x": cirq.X, "cx": cirq.CNOT, "swap": cirq.SWAP}
_ROTATIONS = {"rx": cirq.rx, "ry": cirq.ry}
# Cirq's own QFT overflows a float when it is decomposed on more qubits than this.
_WIDEST_QFT = 1023


def to_circuit(program: Program, measure: bool = False) -> cirq.Circuit:
    qubits = cirq.LineQubit.range(program.num_qubits)
    circuit = cirq.Circuit(to_operations(program, qubits))
    # A Cirq circuit has only the qubits that it acts on.
    circuit.append(cirq.I.on_each(sorted(set(qubits) - circuit.all_qubits())))
    if measure:
        circuit.append(cirq.Moment(cirq.measure(*qubits, key=KEY)))
    return circuit


def to_operations(
    operations: Iterable[Operation], qubits: Sequence[cirq.Qid]
) -> Iterator[cirq.Operation]:
    """`operations` with IR qubit i on `qubits[i]`. A `Postselect` gives nothing."""
    for operation in operations:
        targets = [qubits[qubit] for qubit in operation.qubits]
        match operation:  # type: ignore[exhaustive-match]
            case Gate(name="gphase" | "p"):
                yield _phase(operation.turns, targets)
            case Gate(name="rx" | "ry"):
                yield _ROTATIONS[operation.name](operation.radians).on(*targets)
            case Gate():
                yield _FIXED[operation.name].on(*targets)
            case PhasePoly(qubits=()):
                yield from _parts(operation, qubits)
            case QFT(multiplier=1 | -1) if len(targets) <= _WIDEST_QFT:
                yield cirq.qft(*targets[::-1], inverse=operation.multiplier < 0)
            case Unitary():
                yield cirq.MatrixGate(operation.matrix(), name="Unitary").on(*targets[::-1])
            case QFT() | PhasePoly() | Prepare() | BlockEncodedDiag():
                body = cirq.FrozenCircuit(_parts(operation, qubits))
                yield cirq.CircuitOperation(body).with_tags(label(operation))


def _parts(
    operation: QFT | PhasePoly | Prepare | BlockEncodedDiag, qubits: Sequence[cirq.Qid]
) -> Iterator[cirq.Operation]:
    match operation:
        case PhasePoly():
            for term, turns in operation.bit_terms().items():
                yield _phase(turns, [qubits[qubit] for qubit in term])
        case BlockEncodedDiag():
            # Cirq has no multiplexed RY, but in the Y basis that is a diagonal.
            phi, theta = operation.angles()
            ancilla, *register = (qubits[qubit] for qubit in reversed(operation.qubits))
            yield cirq.Z(ancilla)
            yield cirq.rx(np.pi / 2)(ancilla)
            yield cirq.DiagonalGate(np.r_[phi - theta, phi + theta].tolist())(ancilla, *register)
            yield cirq.rx(-np.pi / 2)(ancilla)
        case _:
            for part in decompose(operation):
                if isinstance(part, PhasePoly):
                    yield from _parts(part, qubits)
                else:
                    yield from to_operations([part], qubits)


def _phase(turns: Fraction, qubits: Sequence[cirq.Qid]) -> cirq.Operation:
    """A phase where all of `qubits` are set."""
    if not qubits:
        return cirq.global_phase_operation(cmath.exp(1j * to_radians(turns)))
    return cirq.ZPowGate(exponent=2 * float(turns)).controlled(len(qubits) - 1).on(*qubits)
