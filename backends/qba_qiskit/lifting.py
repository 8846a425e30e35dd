"""Qiskit circuits as programs. Qubits and bits are numbered as in the circuit."""

from collections.abc import Iterator, Sequence
from typing import Any

from qiskit.circuit import (
    AnnotatedOperation,
    Barrier,
    BoxOp,
    CircuitInstruction,
    ClassicalRegister,
    Clbit,
    ControlFlowOp,
    ControlledGate,
    ControlModifier,
    Gate,
    IfElseOp,
    Measure,
    ParameterExpression,
    PowerModifier,
    QuantumCircuit,
    library,
)
from qiskit.circuit.classical import expr
from qiskit.quantum_info import Clifford

from qba_ir import Operation, Parameter, Program, QbaError
from qba_ir.adapter import ProgramBuilder, as_qft, located, unitaries
from qba_qiskit.gate import QFTNGate
from qba_qiskit.lowering import Box

# An instruction, with the program's numbers for its qubits and bits.
_Placed = tuple[CircuitInstruction, list[int], list[int]]


def from_circuit(circuit: QuantumCircuit) -> Program:
    if not isinstance(circuit, QuantumCircuit):
        raise QbaError(f"expected a QuantumCircuit, not {type(circuit).__name__}")
    lifter = Lifter()
    lifter.parameters += (Parameter(symbol.name) for symbol in circuit.parameters)
    lifter.add_circuit(circuit, range(circuit.num_qubits), range(circuit.num_clbits))
    return lifter.program(circuit.num_qubits)


class Lifter(ProgramBuilder):
    def add_circuit(
        self, circuit: QuantumCircuit, qubits: Sequence[int], bits: Sequence[int]
    ) -> None:
        self.add(self._global_phase_of(circuit))
        numbers = dict(zip(circuit.clbits, bits, strict=True))
        for index, (step, targets, written) in enumerate(_placed(circuit, qubits, bits)):
            with located(step.name, f"instruction {index}"):
                match None if step.is_standard_gate() else step.operation:
                    case Measure():
                        self.measure(targets[0], written[0])
                    case IfElseOp() as branch:
                        bodies = [self._body(block, targets) for block in branch.blocks]
                        tested, value, holds = _tested(branch.condition)
                        then, otherwise = (*bodies, [])[:2]
                        cases = (then, otherwise) if holds else (otherwise, then)
                        self.add_if([numbers[bit] for bit in tested], value, *cases)
                    case BoxOp() as box:
                        self.add_circuit(box.body, targets, written)
                    case whole if written and getattr(whole, "definition", None) is not None:
                        self.add_circuit(step.operation.definition, targets, written)
                    case _:
                        self.add(self.unitary(step, targets))

    def unitary(self, step: CircuitInstruction, qubits: Sequence[int]) -> list[Operation]:
        if step.is_standard_gate() and step.name in unitaries.STANDARD:
            return unitaries.standard(step.name, qubits, list(map(self.angle, step.params)))
        return self._operation(step.operation, qubits)

    def angle(self, value: Any) -> Any:
        """An expression in our parameters of the same names, or else a number as it is."""
        if not isinstance(value, ParameterExpression):
            return value
        try:
            slopes = {symbol: float(value.gradient(symbol)) for symbol in value.parameters}
            constant = float(value.bind(dict.fromkeys(slopes, 0)))
        except (TypeError, RuntimeError, ArithmeticError):
            raise QbaError(f"the angle {value!s:.60} is not affine in its parameters") from None
        return sum((slope * Parameter(symbol.name) for symbol, slope in slopes.items()), constant)

    def _global_phase_of(self, circuit: QuantumCircuit) -> list[Operation]:
        if circuit.global_phase == 0:
            return []
        with located("the global phase", f"of {circuit.name}"):
            return unitaries.standard("gphase", [], [self.angle(circuit.global_phase)])

    def _operation(self, gate: Any, qubits: Sequence[int]) -> list[Operation]:
        match gate:
            case Barrier():
                return []
            case Box():
                return [gate.operation.relabel(qubits)]
            case QFTNGate():
                return self.native(gate._spec, qubits)
            case library.QFTGate():
                return unitaries.qft(qubits)
            case library.GlobalPhaseGate():
                return unitaries.standard("gphase", [], [self.angle(gate.params[0])])
            case library.UnitaryGate():
                return unitaries.matrix(gate.to_matrix(), qubits)
            case library.DiagonalGate():
                return unitaries.diagonal(gate.params, qubits)
            case library.PermutationGate():
                return unitaries.permutation(gate.pattern, qubits)
            case Clifford():
                return self._body(gate.to_circuit(), qubits)
            case AnnotatedOperation():
                return self._modified(gate.base_op, gate.modifiers, qubits)
            case ControlledGate() if _is_base_under_controls(gate):
                control = ControlModifier(gate.num_ctrl_qubits, gate.ctrl_state)
                return self._modified(gate.base_gate, [control], qubits)
            case ControlFlowOp() | Measure():
                pass
            case _ if getattr(gate, "definition", None) is not None:
                return as_qft(self._body(gate.definition, qubits))
            case Gate() if hasattr(gate, "__array__"):
                return unitaries.matrix(gate.to_matrix(), qubits)
        raise QbaError("it is no gate with a definition or a matrix")

    def _modified(
        self, base: Any, modifiers: Sequence[Any], qubits: Sequence[int]
    ) -> list[Operation]:
        if not modifiers:
            return self.unitary(CircuitInstruction(base), qubits)
        *inner, last = modifiers
        count = last.num_ctrl_qubits if isinstance(last, ControlModifier) else 0
        operations = self._modified(base, inner, qubits[count:])
        if isinstance(last, ControlModifier):
            values = [last.ctrl_state >> place & 1 for place in range(count)]
            return unitaries.controlled(operations, qubits[:count], values)
        return unitaries.power(operations, last.power if isinstance(last, PowerModifier) else -1)

    def _body(self, circuit: QuantumCircuit, qubits: Sequence[int]) -> list[Operation]:
        def parts() -> Iterator[list[Operation]]:
            yield self._global_phase_of(circuit)
            steps = _placed(circuit, qubits, range(circuit.num_clbits))
            for index, (step, targets, _) in enumerate(steps):
                with located(step.name, f"its instruction {index}"):
                    operations = self.unitary(step, targets)
                yield operations

        return unitaries.joined(parts())


def _placed(
    circuit: QuantumCircuit, qubits: Sequence[int], bits: Sequence[int]
) -> Iterator[_Placed]:
    place = dict(zip([*circuit.qubits, *circuit.clbits], [*qubits, *bits], strict=True))
    for step in circuit.data:
        yield step, [place[qubit] for qubit in step.qubits], [place[bit] for bit in step.clbits]


def _is_base_under_controls(gate: ControlledGate) -> bool:
    """Some have ancillas, several targets, a phase of their own, or a base that was never bound."""
    base = gate.base_gate
    if base.num_qubits + gate.num_ctrl_qubits != gate.num_qubits:
        return False
    if isinstance(base, library.UGate):
        return len(gate.params) == 3
    return bool(CircuitInstruction(base).is_standard_gate() or not _has_parameters(base))


def _has_parameters(gate: Gate) -> bool:
    return bool(gate._definition is not None and gate._definition.parameters)


def _tested(condition: Any) -> tuple[list[Clbit], int, bool]:
    """Bits, a value, and whether the condition is that they have it or that they do not."""
    match condition:
        case (Clbit() as bit, value):
            return [bit], int(bool(value)), True
        case (ClassicalRegister() as register, value):
            return list(register), int(value), True
        case expr.Var(var=Clbit() as bit):
            return [bit], 1, True
        case expr.Unary(op=expr.Unary.Op.LOGIC_NOT):
            bits, value, holds = _tested(condition.operand)
            return bits, value, not holds
        case expr.Binary(
            op=expr.Binary.Op.EQUAL | expr.Binary.Op.NOT_EQUAL,
            left=expr.Var(var=Clbit() | ClassicalRegister() as tested),
            right=expr.Value(value=value),
        ):
            bits, value, _ = _tested((tested, value))
            return bits, value, condition.op == expr.Binary.Op.EQUAL
        case _:
            raise QbaError("its condition must compare a bit or a register with a number")
