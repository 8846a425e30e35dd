"""Operations as Qiskit instructions. Like the IR, Qiskit puts the least significant qubit first."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from qiskit.circuit import CircuitInstruction, ClassicalRegister, QuantumCircuit, Qubit, library
from qiskit.circuit import Gate as QiskitGate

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
from qba_ir.adapter import (
    GATE_SHAPES,
    KEY,
    elementary_gates,
    label,
    localized,
    phase_as_gates,
    reduce_turns,
    to_radians,
)

# Instructions made straight from these tags are several times faster than gate objects.
_STANDARD = {
    name: gate._standard_gate for name, gate in library.get_standard_gate_name_mapping().items()
}


def to_circuit(program: Program, measure: bool = False) -> QuantumCircuit:
    circuit = QuantumCircuit(program.num_qubits)
    append_operations(circuit, program, circuit.qubits)
    if measure:
        circuit.add_register(ClassicalRegister(program.num_qubits, KEY))
        circuit.measure(circuit.qubits, circuit.clbits)
    return circuit


def append_operations(
    circuit: QuantumCircuit, operations: Iterable[Operation], qubits: Sequence[Qubit]
) -> None:
    """Append `operations` with IR qubit i on `qubits[i]`. A `Postselect` adds nothing."""
    place, append = list(qubits).__getitem__, circuit._append  # Qiskit's documented fast path.
    global_turns = Fraction(0)
    for operation in operations:
        targets = tuple(map(place, operation.qubits))
        match operation:  # type: ignore[exhaustive-match]
            case Gate() if targets:
                angles = (operation.radians,) if GATE_SHAPES[operation.name][1] else ()
                append(CircuitInstruction.from_standard(_STANDARD[operation.name], targets, angles))
            case Gate():
                global_turns += operation.turns
            case PhasePoly(qubits=()):
                global_turns += sum(operation.bit_terms().values())
            case QFT(multiplier=1):
                circuit.append(library.QFTGate(len(targets)), targets)
            case QFT(multiplier=-1):
                inverse = library.QFTGate(len(targets)).inverse()
                inverse.label = label(operation)
                circuit.append(inverse, targets, copy=False)
            case Unitary():
                circuit.append(library.UnitaryGate(operation.matrix()), targets)
            case QFT() | PhasePoly() | Prepare() | BlockEncodedDiag():
                circuit.append(Box(operation), targets, copy=False)
    circuit.global_phase += to_radians(reduce_turns(global_turns))


class Box(QiskitGate):  # type: ignore[misc]
    """A structured operation as one labelled gate, defined by standard gates when asked."""

    def __init__(self, operation: QFT | PhasePoly | Prepare | BlockEncodedDiag) -> None:
        name = f"qba_{type(operation).__name__}"
        super().__init__(name, len(operation.qubits), [], label(operation))
        self.operation = localized(operation)

    def _define(self) -> None:
        body = QuantumCircuit(self.num_qubits)
        match self.operation:
            case PhasePoly():
                _append_phases(body, self.operation)
            case BlockEncodedDiag():
                _append_exactly(body, elementary_gates(self.operation))
            case QFT() | Prepare():
                _append_exactly(body, decompose(self.operation))
        self.definition = body


def _append_exactly(circuit: QuantumCircuit, operations: Iterable[Operation]) -> None:
    """Qiskit's exporters drop the global phase of a definition, so it becomes gates."""
    parts: list[Operation] = []
    for operation in operations:
        if isinstance(operation, Gate) and not operation.qubits:
            parts += phase_as_gates(operation.turns)
        else:
            parts.append(operation)
    append_operations(circuit, parts, circuit.qubits)


def _append_phases(circuit: QuantumCircuit, phase: PhasePoly) -> None:
    for qubits, turns in phase.bit_terms().items():
        match qubits:  # type: ignore[exhaustive-match]
            case ():
                append_operations(circuit, phase_as_gates(turns), circuit.qubits)
            case (qubit,):
                circuit.p(to_radians(turns), qubit)
            case (control, target):
                circuit.cp(to_radians(turns), control, target)
            case (*controls, target):
                circuit.mcp(to_radians(turns), controls, target)
