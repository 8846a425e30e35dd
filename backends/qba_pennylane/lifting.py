"""PennyLane tapes as programs. Its operators take their most significant wire first."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import pennylane as qml
from pennylane.tape import QuantumScript

from qba_ir import Operation, Program, QbaError
from qba_ir.adapter import ProgramBuilder, as_qft, exact_turns, located, unitaries
from qba_pennylane.lowering import Block, Box
from qba_pennylane.operation import QFTN

_STANDARD = {
    qml.Hadamard: "h",
    qml.PauliX: "x",
    qml.PauliY: "y",
    qml.PauliZ: "z",
    qml.S: "s",
    qml.T: "t",
    qml.SX: "sx",
    qml.CNOT: "cx",
    qml.SWAP: "swap",
    qml.PhaseShift: "p",
    qml.U1: "p",
    qml.U2: "u2",
    qml.U3: "u",
    qml.RX: "rx",
    qml.RY: "ry",
    qml.RZ: "rz",
    qml.IsingXX: "rxx",
    qml.IsingYY: "ryy",
    qml.IsingZZ: "rzz",
}
#: They leave the state as it is, but mark a place in the circuit.
MARKERS = (qml.Barrier, qml.Snapshot, qml.WireCut)


def is_rotation(operator: Any) -> bool:
    """Whether it is lifted from its angles alone, and not from a matrix or a decomposition."""
    if isinstance(operator, qml.ops.Controlled | qml.ops.Adjoint):
        return is_rotation(operator.base)
    return type(operator) in (*_STANDARD, qml.GlobalPhase, qml.MultiRZ, qml.PauliRot)


def from_tape(tape: QuantumScript) -> Program:
    if not isinstance(tape, QuantumScript):
        raise QbaError(
            f"expected a PennyLane tape, not {type(tape).__name__}; a QNode's tape is "
            "qml.workflow.construct_tape(qnode)(*arguments)"
        )
    # Wire i is qubit i, as `lower` has it. Other labels are numbered as they first appear.
    is_numbered = all(hasattr(wire, "__index__") and wire >= 0 for wire in tape.wires)
    numbers = {wire: int(wire) if is_numbered else place for place, wire in enumerate(tape.wires)}
    bits, final = _bit_numbers(tape, sorted(numbers, key=numbers.__getitem__))
    lifter = Lifter(numbers)
    with qml.QueuingManager.stop_recording():
        for index, operator in enumerate(tape.operations):
            with located(operator.name, f"operation {index}"):
                lifter.add_operator(operator, bits)
    for bit, wire in final.items():
        lifter.measure(numbers[wire], bit)
    return lifter.program(max(numbers.values(), default=-1) + 1)


def _bit_numbers(
    tape: QuantumScript, all_wires: Sequence[Hashable]
) -> tuple[dict[Any, int], dict[int, Hashable]]:
    """The bit of each mid-circuit measurement, and the wire of each bit that is sampled last.

    The columns of the tape's samples come first, in order, and then what it does not sample.
    """
    columns: list[Any] = []
    for process in tape.measurements:
        if not isinstance(process, qml.measurements.SampleMP | qml.measurements.CountsMP):
            continue
        if process.mv is not None:
            values = process.mv if isinstance(process.mv, Sequence) else [process.mv]
            columns += [measurement for value in values for measurement in value.measurements]
        elif process.obs is None:
            columns += process.wires or all_wires
    early = [operator for operator in tape.operations if _is_measurement(operator)]
    sampled = set(columns)
    columns += [measurement for measurement in early if measurement not in sampled]
    bits = {column: bit for bit, column in enumerate(columns) if _is_measurement(column)}
    return bits, {bit: column for bit, column in enumerate(columns) if column not in bits}


def _is_measurement(operator: Any) -> bool:
    """By name, as its class moved between the versions that we support."""
    return type(operator).__name__ in ("MidMeasure", "MidMeasureMP")


class Lifter(ProgramBuilder):
    def __init__(self, numbers: Mapping[Hashable, int]) -> None:
        super().__init__()
        self._numbers = numbers

    def add_operator(self, operator: Any, bits: Mapping[Any, int]) -> None:
        if _is_measurement(operator):
            if operator.reset or operator.postselect is not None:
                raise QbaError("it resets or postselects its wire")
            self.measure(self._numbers[operator.wires[0]], bits[operator])
        elif isinstance(operator, qml.ops.Conditional):
            value = operator.meas_val
            if not bits.keys() >= set(value.measurements):
                raise QbaError("it tests a measurement that is not on the tape")
            tested = [bits[measurement] for measurement in value.measurements]
            self.add_where(
                tested, lambda row: value.processing_fn(*row), self.unitary(operator.base)
            )
        else:
            self.add(self.unitary(operator))

    def unitary(self, operator: Any) -> list[Operation]:
        if _is_measurement(operator) or isinstance(operator, qml.ops.Conditional):
            raise QbaError("it is no unitary gate")
        if operator.batch_size is not None:
            raise QbaError("its parameters are a batch")
        qubits = self._qubits(operator.wires)
        if name := _STANDARD.get(type(operator)):
            return unitaries.standard(name, qubits, list(map(self.angle, operator.data)))
        match operator:
            case _ if isinstance(operator, (*MARKERS, qml.Identity)):
                return []
            case Box() | Block():
                return [operator.hyperparameters["operation"].relabel(qubits)]
            case QFTN():
                return self.native(operator._spec, operator._spec.from_big_endian(qubits))
            case qml.QFT():
                return unitaries.qft(qubits[::-1])
            case qml.GlobalPhase():
                return unitaries.phase(-exact_turns(self.angle(operator.data[0])))
            case qml.MultiRZ() | qml.PauliRot():
                paulis = operator.hyperparameters.get("pauli_word", "Z" * len(qubits))
                turns = exact_turns(self.angle(operator.data[0]))
                return unitaries.pauli_rotation(paulis, turns, *qubits)
            case qml.DiagonalQubitUnitary():
                return unitaries.diagonal(operator.data[0], qubits[::-1])
            case qml.QubitUnitary() if operator.has_matrix:
                return unitaries.matrix(operator.matrix(), qubits[::-1])
            case qml.ops.Controlled():
                base, controls = self.unitary(operator.base), self._qubits(operator.control_wires)
                return unitaries.controlled(base, controls, operator.control_values)
            case qml.ops.Adjoint():
                return unitaries.power(self.unitary(operator.base), -1)
            case qml.ops.Pow() if exact_turns(operator.z, 1).denominator == 1:
                return unitaries.power(self.unitary(operator.base), operator.z)
            case _:
                return unitaries.either(
                    qubits[::-1],
                    lambda: operator.matrix() if operator.has_matrix else None,
                    lambda: self._decomposition(operator),
                )

    def angle(self, value: Any) -> Any:
        """What an operator's angle is lifted as."""
        return value

    def _decomposition(self, operator: Any) -> list[Operation] | None:
        if not operator.has_decomposition:
            return None
        return as_qft(unitaries.joined(map(self.unitary, operator.decomposition())))

    def _qubits(self, wires: Sequence[Hashable]) -> list[int]:
        if not all(wire in self._numbers for wire in wires):
            raise QbaError("it needs work wires that nothing else on the tape acts on")
        return [self._numbers[wire] for wire in wires]
