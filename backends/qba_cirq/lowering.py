"""Operations as Cirq operations. Cirq puts the most significant qubit first."""

import cmath
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, assert_never

import cirq
import numpy as np
import sympy  # type: ignore[import-untyped]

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
    label,
    phase_as_gates,
    seating,
    to_radians,
)

_Places = Sequence[cirq.Qid] | Mapping[int, cirq.Qid]
_FIXED: dict[str, cirq.Gate] = {
    "h": cirq.H,
    "x": cirq.X,
    "cx": cirq.CNOT,
    "swap": cirq.SWAP,
    "ccx": cirq.TOFFOLI,
    "z": cirq.Z,
    "s": cirq.S,
    "sdg": cirq.S**-1,
    "t": cirq.T,
    "tdg": cirq.T**-1,
}
_ROTATIONS: dict[str, Callable[[Any], cirq.Gate]] = {
    "rx": cirq.rx,
    "ry": cirq.ry,
    "rzz": lambda radians: cirq.ZZPowGate(exponent=radians / np.pi, global_shift=-0.5),
}
# Cirq's own QFT overflows a float when it is decomposed on more qubits than this.
_WIDEST_QFT = 1023


def append_measured(
    circuit: cirq.Circuit,
    program: Program,
    qubits: Iterable[cirq.Qid],
    ancillas: Iterable[cirq.Qid] | None = None,
    *,
    key: str | None = None,
) -> Decoder:
    """Append a measured program to `circuit`, and return the decoder of its new measurements.

    Args:
        circuit: Changed in place. It may have other measurements.
        program: Such as `measured_qft(N)`. A unitary one is measured at its end.
        qubits: Those that hold the data, most significant first, as for `cirq.qft`.
        ancillas: Qubits at zero, which are not restored. By default new ones are added.
        key: A name for the measurement. A dynamic program numbers its bits `key_0`, `key_1`, …
    """

    def checked(chosen: Iterable[cirq.Qid]) -> list[cirq.Qid]:
        found = list(chosen) if isinstance(chosen, Iterable) else None
        if found is None or not all(isinstance(qubit, cirq.Qid) for qubit in found):
            raise QbaError(f"expected a sequence of Cirq qubits, not {chosen!r}")
        return found

    def fresh(count: int) -> Sequence[cirq.Qid]:
        return cirq.NamedQubit.range(count, prefix=f"{decoder.key}_ancilla")

    gates, decoder = appendix(program, key, circuit.all_measurement_key_names())
    lent = None if ancillas is None else checked(ancillas)
    places = seating(gates, checked(qubits)[::-1], lent, fresh)
    circuit += from_outline(Outline.of(gates, key=decoder.key), places)
    return decoder


def to_circuit(program: Program, measure: bool = False) -> cirq.Circuit:
    return from_outline(Outline.of(program, measure), cirq.LineQubit.range(program.num_wires))


def from_outline(outline: Outline, qubits: _Places) -> cirq.Circuit:
    circuit = cirq.Circuit(_from_steps(outline.steps, qubits, outline.early_key))
    # A Cirq circuit has only the qubits that it acts on.
    used = circuit.all_qubits()
    circuit.append(cirq.I(qubits[wire]) for wire in outline.wires if qubits[wire] not in used)
    if outline.final:
        measured = [qubits[wire] for wire in outline.final]
        circuit.append(cirq.Moment(cirq.measure(*measured, key=outline.key)))
    return circuit


def to_operations(
    operations: Iterable[Operation | Fixed], qubits: _Places
) -> Iterator[cirq.Operation]:
    """Unitary `operations` with IR qubit i on `qubits[i]`."""
    return _from_steps(as_steps(operations), qubits)


def _from_steps(steps: Iterable[Step], qubits: _Places, key: str = "") -> Iterator[cirq.Operation]:
    for operation in steps:
        targets = [qubits[qubit] for qubit in operation.qubits]
        match operation:
            case Gate(name="gphase") if operation.parameter_names:  # Cirq cannot draw its own.
                first = min(qubits) if isinstance(qubits, Mapping) else 0
                yield from _from_steps(phase_as_gates(operation.turns, first), qubits)
            case Gate(name="gphase" | "p"):
                yield _phase(operation.turns, targets)
            case Gate(name="rx" | "ry" | "rzz"):
                radians = to_radians(operation.turns, sympy.Symbol)
                yield _ROTATIONS[operation.name](radians).on(*targets)
            case Gate() | Fixed():
                yield _FIXED[operation.name].on(*targets)
            case PhasePoly(qubits=()):
                yield from _parts(operation, qubits)
            case QFT(multiplier=1 | -1) if len(targets) <= _WIDEST_QFT:
                yield cirq.qft(*targets[::-1], inverse=operation.multiplier < 0)
            case Unitary():
                yield cirq.MatrixGate(operation.matrix(), name="Unitary").on(*targets[::-1])
            case QFT() | PhasePoly() | Prepare() | BlockEncodedDiag():
                body = cirq.FrozenCircuit(_parts(operation, qubits))
                yield cirq.CircuitOperation(body, use_repetition_ids=False).with_tags(
                    label(operation)
                )
            case Measure():
                # A condition on a key of several bits would test whether any of them is set.
                for qubit, bit in zip(targets, operation.bits, strict=True):
                    yield cirq.measure(qubit, key=f"{key}_{bit}")
            case Branch(bit, gates):
                for gate in _from_steps(gates, qubits):
                    yield gate.with_classical_controls(f"{key}_{bit}")
            case unreachable:
                assert_never(unreachable)


def _parts(
    operation: QFT | PhasePoly | Prepare | BlockEncodedDiag, qubits: _Places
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
        case QFT() | Prepare():
            for part in decompose(operation):
                if isinstance(part, PhasePoly):
                    yield from _parts(part, qubits)
                else:
                    yield from to_operations([part], qubits)


def _phase(turns: Fraction | Any, qubits: Sequence[cirq.Qid]) -> cirq.Operation:
    """A phase where all of `qubits` are set."""
    if isinstance(turns, Fraction):
        exponent, factor = 2 * float(turns), cmath.exp(1j * to_radians(turns))
    else:
        exponent = (2 * turns).evaluate(sympy.Symbol)
        factor = sympy.Pow(sympy.I, 2 * exponent, evaluate=False)
    if not qubits:
        return cirq.global_phase_operation(factor)
    return cirq.ZPowGate(exponent=exponent).controlled(len(qubits) - 1).on(*qubits)
