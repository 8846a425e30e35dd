"""Operations as PennyLane operators. PennyLane puts the most significant wire first."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, assert_never

import pennylane as qml
from pennylane.tape import QuantumScript

from qba_ir import (
    QFT,
    BlockEncodedDiag,
    Gate,
    Measure,
    Operation,
    PhasePoly,
    Prepare,
    Program,
    QbaError,
    Unitary,
    decompose,
    operator,
)
from qba_ir.adapter import (
    Branch,
    ComplexArray,
    Fixed,
    Outline,
    Step,
    appendix,
    as_steps,
    elementary_gates,
    label,
    localized,
    phase_as_gates,
    seating,
    to_radians,
)

_FIXED = {
    "h": qml.Hadamard,
    "x": qml.PauliX,
    "cx": qml.CNOT,
    "swap": qml.SWAP,
    "ccx": qml.Toffoli,
    "and": qml.TemporaryAND,
    "unand": qml.adjoint(qml.TemporaryAND),
    "z": qml.PauliZ,
    "s": qml.S,
    "sdg": qml.adjoint(qml.S),
    "t": qml.T,
    "tdg": qml.adjoint(qml.T),
}
_ROTATIONS = {"p": qml.PhaseShift, "rx": qml.RX, "ry": qml.RY, "rzz": qml.IsingZZ}
#: `default.qubit` applies an operator as a dense matrix whenever it has one, however large.
WIDEST_MATRIX = 8

_Boxed = QFT | PhasePoly | Prepare | BlockEncodedDiag
_Places = Sequence[Hashable] | Mapping[int, Hashable]
#: Gives the number or the tensor for a parameter's name.
_Values = Callable[[str], Any] | None


def append_measured(
    program: Program,
    wires: Iterable[Hashable],
    ancillas: Iterable[Hashable] | None = None,
    *,
    values: Mapping[str, Any] | None = None,
) -> Callable[[], Any]:
    """Apply a measured program inside a QNode, and return the function that samples its bits.

    Return that function's value from the QNode, beside any other measurements, and decode the
    samples with `Decoder.of(program)`.

    Args:
        program: Such as `measured_qft(N)`. A unitary one is measured at its end.
        wires: Those that hold the data, most significant first, as for `qml.QFT`.
        ancillas: Wires at zero, which are not restored. By default new labels are used, which
            a device with fixed wires will not have.
        values: A number or a tensor for the name of each parameter.
    """
    data, (gates, _) = list(qml.wires.Wires(wires))[::-1], appendix(program, None, ())
    places = seating(
        gates, data, ancillas, lambda count: [f"ancilla {i} of {data[0]}" for i in range(count)]
    )
    return _from_outline(Outline.of(gates), places, values=_lookup(program, values or {}))[1]


class Template:
    """A lowered program as a quantum function of its parameters, which PennyLane differentiates.

    It takes their values by name, or in order of name, and returns the `QuantumScript`. Inside a
    QNode it applies the script as well.
    """

    def __init__(self, program: Program, measure: bool) -> None:
        self._program, self._measure = program, measure

    def __call__(self, /, *values: Any, **named: Any) -> QuantumScript:
        program = self._program
        ordered = dict(zip((p.name for p in program.parameters), values, strict=False))
        if len(ordered | named) < len(values) + len(named):
            raise QbaError(f"expected one value for each of the parameters {program.parameters}")
        lookup = _lookup(program, ordered | named)
        script = to_circuit(program, self._measure, range(program.num_wires), lookup)
        if qml.QueuingManager.recording():
            for step in script:
                step.queue()  # `qml.apply` would queue a copy, which the QNode could not return.
        return script


def _lookup(program: Program, values: Mapping[str, Any]) -> _Values:
    if values.keys() != {parameter.name for parameter in program.parameters}:
        wanted = list(program.parameters)
        raise QbaError(f"expected values for the parameters {wanted}, not for {list(values)}")
    return values.__getitem__


def to_circuit(
    program: Program, measure: bool, wires: _Places, values: _Values = None
) -> QuantumScript:
    outline = Outline.of(program, measure)
    with qml.QueuingManager.stop_recording():
        operators, sample = _from_outline(outline, wires, program.target == "clifford+t", values)
        return QuantumScript(operators, [sample()] if measure or program.is_measured else [])


def _from_outline(
    outline: Outline, wires: _Places, discrete: bool = False, values: _Values = None
) -> tuple[list[Any], Callable[[], Any]]:
    bits: dict[int, Any] = {}
    operators = _from_steps(outline.steps, wires, bits, discrete, values)
    # A script has only the wires that it acts on.
    used = {wire for step in outline.steps for wire in step.qubits}
    operators += [qml.Identity([wires[wire]]) for wire in outline.wires if wire not in used]
    if outline.final or not bits:
        return operators, partial(qml.sample, wires=[wires[wire] for wire in outline.final])
    # Nothing reads a bit that was never written, so any value can hold its column.
    columns = [bits.get(bit, bits[max(bits)]) for bit in range(outline.early_bits)]
    return operators, partial(qml.sample, columns)


def to_operators(
    operations: Iterable[Operation | Fixed],
    wires: _Places,
    values: _Values = None,
    discrete: bool = False,
) -> list[Any]:
    """Unitary `operations` with IR qubit i on `wires[i]`.

    Like any operator, each is queued if PennyLane is recording.
    """
    return _from_steps(as_steps(operations), wires, {}, discrete, values)


def _from_steps(
    steps: Iterable[Step],
    wires: _Places,
    bits: dict[int, Any],
    discrete: bool = False,
    values: _Values = None,
) -> list[Any]:
    """`bits` gains each measured value. With `discrete`, a global phase is not made of gates."""
    operators: list[Any] = []
    global_turns = Fraction(0)
    for operation in steps:
        targets = [wires[qubit] for qubit in operation.qubits]
        match operation:
            case Gate(name="p" | "gphase") if operation.parameter_names:
                # These global phases often cancel, and 0.43 cannot differentiate a `PhaseShift`.
                global_turns += operation.turns / 2 if targets else operation.turns
                operators += [qml.RZ(to_radians(operation.turns, values), [w]) for w in targets]
            case Gate(name="gphase") if discrete:
                operators.append(qml.GlobalPhase(-operation.radians))
            case Gate(name="gphase"):
                operators += _phase(operation.turns, (), wires)
            case Gate(name="p" | "rx" | "ry" | "rzz"):
                radians = to_radians(operation.turns, values)
                operators.append(_ROTATIONS[operation.name](radians, targets))
            case Gate() | Fixed():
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
            case Measure():
                for wire, bit in zip(targets, operation.bits, strict=True):
                    bits[bit] = qml.measure(wire)
                    operators += bits[bit].measurements
            case Branch(bit, gates):
                parts = _from_steps(gates, wires, bits, values=values)
                operators += [qml.ops.Conditional(bits[bit], part) for part in parts]
            case unreachable:
                assert_never(unreachable)
    if global_turns:
        radians = to_radians(global_turns, values)
        if qml.math.ndim(radians):
            # 0.43 spreads a batch of `GlobalPhase` over a qubit's axis, silently if it has two.
            wire = wires[min(wires) if isinstance(wires, Mapping) else 0]
            operators.append(qml.PauliRot(-2 * radians, "I", [wire]))
        else:
            operators.append(qml.GlobalPhase(-radians))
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


def _parts(operation: _Boxed, wires: _Places) -> list[Any]:
    match operation:
        case PhasePoly():
            terms = operation.bit_terms().items()
            return [part for term, turns in terms for part in _phase(turns, term, wires)]
        case BlockEncodedDiag():
            return to_operators(elementary_gates(operation), wires)
        case QFT() | Prepare():
            return to_operators(decompose(operation), wires)


def _phase(turns: Fraction, term: Sequence[int], wires: _Places) -> list[Any]:
    """A phase where all the qubits of `term` are set."""
    targets = [wires[qubit] for qubit in term]
    if not term:
        first = min(wires) if isinstance(wires, Mapping) else 0
        return to_operators(phase_as_gates(turns, first), wires)
    if 2 < len(term) <= WIDEST_MATRIX:
        return [Block(targets, PhasePoly.term(turns, *range(len(term))))]
    shift = qml.PhaseShift(to_radians(turns), targets[-1:])
    return [qml.ctrl(shift, targets[:-1]) if len(term) > 1 else shift]
