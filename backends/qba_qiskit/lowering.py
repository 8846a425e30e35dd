"""Operations as Qiskit instructions. Like the IR, Qiskit puts the least significant qubit first."""

import operator
import uuid
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache, partial
from typing import assert_never

from qiskit.circuit import (
    AncillaRegister,
    CircuitError,
    CircuitInstruction,
    ClassicalRegister,
    Clbit,
    Parameter,
    QuantumCircuit,
    Qubit,
    library,
)
from qiskit.circuit import Gate as QiskitGate

from qba_ir import (
    QFT,
    BlockEncodedDiag,
    Decoder,
    Gate,
    Measure,
    Operation,
    PhasePoly,
    Prepare,
    Program,
    QbaError,
    Unitary,
    decompose,
)
from qba_ir.adapter import (
    Branch,
    Fixed,
    Outline,
    Step,
    appendix,
    as_steps,
    elementary_gates,
    label,
    localized,
    phase_as_gates,
    reduce_turns,
    seating,
    to_radians,
    without_global_phase,
)

# Instructions made straight from these tags are several times faster than gate objects.
_STANDARD = {
    name: gate._standard_gate for name, gate in library.get_standard_gate_name_mapping().items()
}
_Places = Sequence[Qubit] | Mapping[int, Qubit]
_PARAMETERS = uuid.uuid5(uuid.NAMESPACE_OID, "qba-ir")


def append_measured(
    circuit: QuantumCircuit,
    program: Program,
    qubits: Iterable[Qubit | int],
    ancillas: Iterable[Qubit | int] | None = None,
    *,
    key: str | None = None,
) -> Decoder:
    """Append a measured program to `circuit`, and return the decoder of its new register.

    Args:
        circuit: Changed in place. It may have other registers and measurements.
        program: Such as `measured_qft(N)`. A unitary one is measured at its end.
        qubits: Those that hold the data, least significant first.
        ancillas: Qubits at zero, which are not restored. By default new ones are added.
        key: A name for the register.
    """

    def own(chosen: Iterable[Qubit | int]) -> list[Qubit]:
        try:
            indices = [circuit.find_bit(q).index if isinstance(q, Qubit) else q for q in chosen]
            return [circuit.qubits[operator.index(i)] for i in indices]
        except (CircuitError, IndexError, TypeError):
            raise QbaError(f"expected a sequence of the circuit's qubits, not {chosen!r}") from None

    def fresh(count: int) -> AncillaRegister:
        register = AncillaRegister(count, f"{decoder.key}_ancillas")
        if count:
            circuit.add_register(register)
        return register

    gates, decoder = appendix(program, key, [r.name for r in (*circuit.cregs, *circuit.qregs)])
    places = seating(gates, own(qubits), None if ancillas is None else own(ancillas), fresh)
    append_outline(circuit, Outline.of(gates, key=decoder.key), places)
    return decoder


def to_circuit(program: Program, measure: bool = False) -> QuantumCircuit:
    circuit = QuantumCircuit(program.num_wires)
    append_outline(circuit, Outline.of(program, measure), list(circuit.qubits))
    return circuit


def append_outline(circuit: QuantumCircuit, outline: Outline, qubits: _Places) -> None:
    final = ClassicalRegister(len(outline.final), outline.key)
    early = ClassicalRegister(outline.early_bits, outline.early_key) if outline.early_bits else ()
    for register in filter(len, (final, early)):
        circuit.add_register(register)
    _append_steps(circuit, outline.steps, qubits, early)
    for wire, bit in zip(outline.final, final, strict=True):
        circuit.measure(qubits[wire], bit)


def append_operations(
    circuit: QuantumCircuit,
    operations: Iterable[Operation | Fixed],
    qubits: Sequence[Qubit],
    symbol: Callable[[str], Parameter] | None = None,
) -> None:
    """Append unitary `operations` with IR qubit i on `qubits[i]`, and parameters by `symbol`."""
    _append_steps(circuit, as_steps(operations), list(qubits), symbol=symbol)


def _parameter(circuit: QuantumCircuit, name: str) -> Parameter:
    """The circuit's own, or one that is equal in every lowered circuit, so that they compose."""
    if circuit.has_parameter(name):
        return circuit.get_parameter(name)
    return Parameter(name, uuid=uuid.uuid5(_PARAMETERS, ascii(name)))


def _append_steps(
    circuit: QuantumCircuit,
    steps: Iterable[Step],
    qubits: _Places,
    bits: Sequence[Clbit] = (),
    symbol: Callable[[str], Parameter] | None = None,
) -> None:
    symbol = symbol or cache(partial(_parameter, circuit))
    place, append = qubits.__getitem__, circuit._append  # Qiskit's documented fast path.
    global_turns = Fraction(0)
    for operation in steps:
        targets = tuple(map(place, operation.qubits))
        match operation:
            case Gate() if targets:
                angles = [to_radians(turns, symbol) for turns in operation.turn_values]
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
            case Fixed():
                append(CircuitInstruction.from_standard(_STANDARD[operation.name], targets, ()))
            case Measure():
                circuit.measure(targets, [bits[bit] for bit in operation.bits])
            case Branch(bit, gates):
                body = QuantumCircuit(list(targets), [bits[bit]])
                _append_steps(body, gates, qubits, symbol=symbol)
                circuit.if_test((bits[bit], 1), body, targets, body.clbits)
            case unreachable:
                assert_never(unreachable)
    circuit.global_phase += to_radians(reduce_turns(global_turns), symbol)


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
    append_operations(circuit, without_global_phase(operations), circuit.qubits)


def _append_phases(circuit: QuantumCircuit, phase: PhasePoly) -> None:
    for qubits, turns in phase.bit_terms().items():
        if not qubits:
            append_operations(circuit, phase_as_gates(turns), circuit.qubits)
        elif len(qubits) <= 2:
            (circuit.p, circuit.cp)[len(qubits) - 1](to_radians(turns), *qubits)
        else:
            circuit.mcp(to_radians(turns), list(qubits[:-1]), qubits[-1])
