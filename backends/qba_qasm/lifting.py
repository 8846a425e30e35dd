"""OpenQASM 2 and 3 as programs. Qubits and bits are numbered in the order of their declarations."""

from __future__ import annotations

import math
import re
from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from functools import cache, partial
from importlib.resources import files
from typing import Any, NamedTuple

import openqasm
from openqasm import ast

from qba_ir import Operation, Parameter, ParseError, Program, QbaError
from qba_ir.adapter import ProgramBuilder, as_qft, integer, limits, located, unitaries
from qba_qasm.expressions import CONSTANTS, evaluate
from qba_qasm.inputs import original_names
from qba_qasm.registers import Registers

_HEADERS = ("qelib1.inc", "stdgates.inc")
_ALIASES = {"U": "u", "CX": "cx", "phase": "p", "cphase": "cp"}
# Amazon Braket's names.
_ALIASES |= {"i": "id", "si": "sdg", "ti": "tdg", "v": "sx", "vi": "sxdg", "cnot": "cx"}
_ALIASES |= {"ccnot": "ccx", "phaseshift": "p", "cphaseshift": "cp", "zz": "rzz"}
_LATER_KEYWORDS = re.compile(
    r"\b(in|input|output|ctrl|inv|pow|angle|bit|qubit|int|array|box|const|end|delay|duration)\b"
)
_Call = ast.GateCall | ast.GlobalPhase


class _Gate(NamedTuple):
    angles: int
    qubits: int
    #: How many gates it is, with every definition expanded.
    size: int
    expand: Callable[[tuple[int, ...], tuple[Any, ...]], list[Operation]]


def from_text(text: str) -> Program:
    if not isinstance(text, str):
        raise QbaError(f"expected OpenQASM text, not {type(text).__name__}")
    if re.fullmatch(r"[^;\n]*\.qasm\d?", text):
        raise QbaError(f"{text!r:.80} is the name of a file; pass its text, from Path.read_text()")
    limits.check("characters of OpenQASM", len(text), limits.QASM_CHARACTERS)
    try:
        tree = _parsed(text.lstrip("\ufeff"))
    except openqasm.QasmError as error:
        raise ParseError(
            f"bad OpenQASM: {error.message:.200}", error.line or 1, (error.column or 0) + 1
        ) from None
    except (RecursionError, ValueError):
        raise QbaError("the OpenQASM is nested too deeply, or has too long a number") from None
    lifter = _Lifter(
        is_version_2=(tree.version or "3").startswith("2"), renamed=original_names(text)
    )
    lifter.add_statements(tree.statements)
    return lifter.program(lifter.qubits.count)


def _parsed(text: str) -> ast.Program:
    try:
        return openqasm.parse(text)
    except openqasm.QasmSyntaxError:
        if not re.search(r"OPENQASM\s+2", text):
            raise
        # The parser reserves version 3's words, which version 2 may use as names.
        return openqasm.parse(_LATER_KEYWORDS.sub(r"\g<0>_", text))


class _Lifter(ProgramBuilder):
    def __init__(self, is_version_2: bool, renamed: Mapping[str, str]) -> None:
        super().__init__()
        self._renamed = renamed
        self._evaluate = partial(evaluate, divides_integers=not is_version_2)
        self._names: dict[str, Any] = dict(CONSTANTS)
        self._gates: dict[str, _Gate] = {}
        self._expanded = 0
        self.qubits = Registers("qubit", limits.QUBITS, self._value)
        self.bits = Registers("bit", limits.BITS, self._value)

    def add_statements(self, statements: Sequence[ast.Statement]) -> None:
        for statement in statements:
            with _located(statement):
                self._add_statement(statement)

    def _add_statement(self, statement: ast.Statement) -> None:
        match statement:
            case ast.Include(filename=name):
                if name not in _HEADERS:
                    raise QbaError(
                        f"only {' and '.join(_HEADERS)} are included, and no file is read; "
                        f"paste the definitions of {name!r:.60} in its place"
                    )
            case ast.QubitDeclaration():
                self.qubits.declare(statement.name.name, statement.size)
            case ast.ClassicalDeclaration(type=ast.BitType(size=size), name=name, init=start):
                self.bits.declare(name.name, size)
                if isinstance(start, ast.MeasureExpression):
                    self._measure(start, name)
                elif start is not None and getattr(start, "value", True):
                    raise QbaError("bits must start at zero")
            case (
                ast.ConstDeclaration(type=kind, name=name, init=start)
                | ast.ClassicalDeclaration(type=kind, name=name, init=ast.Expression() as start)
            ):
                self._names[name.name] = _converted(self._value(start), kind)
            case ast.IODeclaration(io=ast.IOKeyword.OUTPUT, type=ast.BitType(size=size)):
                self.bits.declare(statement.name.name, size)
            case ast.IODeclaration(
                io=ast.IOKeyword.INPUT, type=ast.FloatType() | ast.AngleType(), name=name
            ):
                self._names[name.name] = Parameter(self._renamed.get(name.name, name.name))
                self.parameters.append(self._names[name.name])
            case ast.AliasDeclaration(name=name, value=value):
                (self.bits if self.bits.has(value) else self.qubits).alias(name.name, value)
            case ast.GateDefinition():
                self._define(statement)
            case ast.MeasureStatement(measure=ast.MeasureExpression() as measure, target=target):
                self._measure(measure, target)
            case ast.If():
                bits, number, holds = self._tested(statement.condition)
                bodies = [self._body(statement.then_body), self._body(statement.else_body)]
                self.add_if(bits, number, *(bodies if holds else bodies[::-1]))
            case ast.Box(body=body) | ast.Block(statements=body):
                self.add_statements(body)
            case ast.Pragma() | ast.OpaqueDefinition() | ast.IODeclaration():
                pass
            case _:
                self.add(self._unitary(statement))

    def _value(self, expression: ast.Node) -> Any:
        return self._evaluate(expression, self._names)

    def _measure(self, measure: ast.MeasureExpression, target: ast.Node | None) -> None:
        qubits = self.qubits.select(measure.operand)
        bits = self.bits.select(target) if target else ()
        if len(qubits) != len(bits):
            raise QbaError(f"{len(qubits)} qubit(s) need as many bits, not {len(bits)}")
        for qubit, bit in zip(qubits, bits, strict=True):
            self.measure(qubit, bit)

    def _tested(self, condition: ast.Expression) -> tuple[Sequence[int], int, bool]:
        """Bits, a value, and whether the condition is that they have it or that they do not."""
        match condition:
            case ast.UnaryExpression(op=ast.UnaryOperator.LOGICAL_NOT):
                bits, value, holds = self._tested(condition.operand)
                holds = not holds
            case ast.BinaryExpression(
                op=ast.BinaryOperator.EQUAL | ast.BinaryOperator.NOT_EQUAL,
                rhs=ast.IntegerLiteral() | ast.BooleanLiteral() | ast.BitstringLiteral() as number,
            ):
                bits, value = self.bits.select(condition.lhs), int(number.value)
                holds = condition.op is ast.BinaryOperator.EQUAL
            case ast.BinaryExpression(op=ast.BinaryOperator.LOGICAL_AND):
                (low, a, holds), (high, b, also) = map(self._tested, (condition.lhs, condition.rhs))
                if holds and also and not a >> len(low):
                    return [*low, *high], a | b << len(low), True
                raise QbaError("&& may join only tests that bits have a value")
            case ast.Identifier() | ast.IndexExpression():
                bits, value, holds = self.bits.select(condition), 0, False
            case _:
                raise QbaError("its condition must compare a bit or a register with a number")
        if len(bits) == 1 and value < 2 and not holds:
            return bits, 1 - value, True
        return bits, value, holds

    def _body(self, statements: Sequence[ast.Statement]) -> list[Operation]:
        def unitary(statement: ast.Statement) -> list[Operation]:
            with _located(statement):
                return self._unitary(statement)

        return unitaries.joined(map(unitary, statements))

    def _unitary(self, statement: ast.Statement) -> list[Operation]:
        if isinstance(statement, ast.Barrier | ast.Nop):
            return []
        if not isinstance(statement, _Call):
            raise QbaError("a program holds only gates, measurements and gates under an if")
        gate = self._gate(statement)
        operands = [self.qubits.select(operand) for operand in statement.qubits]
        if len(widths := {len(operand) for operand in operands} - {1}) > 1:
            raise QbaError("its registers differ in size")
        count = max(widths, default=1)
        self._expanded += count * gate.size
        limits.check("gates", self._expanded, limits.GATES)
        rows = (tuple(operand[i % len(operand)] for operand in operands) for i in range(count))
        return unitaries.joined(self._call(statement, gate, row, self._names) for row in rows)

    def _gate(self, call: _Call) -> _Gate:
        """A file's own definition comes before the header's, which has grown over the years."""
        name = _name(call)
        if name not in self._gates:
            if (known := _ALIASES.get(name, name)) in unitaries.STANDARD:
                angles, qubits, _ = unitaries.STANDARD[known]
                self._gates[name] = _Gate(angles, qubits, 1, partial(unitaries.standard, known))
            elif name in _header_definitions():
                self._define(_header_definitions()[name])
            else:
                raise QbaError("no gate of that name is defined")
        return self._gates[name]

    def _define(self, definition: ast.GateDefinition) -> None:
        """Each gate of the body is looked up now, so no definition can reach itself."""
        angle_names = [angle.name for angle in definition.parameters]
        qubit_names = [qubit.name for qubit in definition.qubits]
        body = []
        for call in definition.body:
            with _located(call):
                if isinstance(call, ast.Barrier):
                    continue
                if not isinstance(call, _Call):
                    raise QbaError("a definition may hold only gates")
                operands = [getattr(operand, "name", None) for operand in call.qubits]
                if not all(operand in qubit_names for operand in operands):
                    raise QbaError("it acts on a qubit that its definition does not take")
                body.append((call, self._gate(call), [qubit_names.index(str(q)) for q in operands]))

        def parts(qubits: tuple[int, ...], names: Mapping[str, Any]) -> Iterator[list[Operation]]:
            for call, gate, places in body:
                with _located(call):
                    operations = self._call(call, gate, tuple(qubits[i] for i in places), names)
                yield operations

        @cache
        def expand(qubits: tuple[int, ...], angles: tuple[Any, ...]) -> list[Operation]:
            names = ChainMap(dict(zip(angle_names, angles, strict=True)), self._names)
            return as_qft(unitaries.joined(parts(qubits, names)))

        size = sum(gate.size for _, gate, _ in body) or 1
        self._gates[definition.name.name] = _Gate(len(angle_names), len(qubit_names), size, expand)

    def _call(
        self, call: _Call, gate: _Gate, qubits: tuple[int, ...], names: Mapping[str, Any]
    ) -> list[Operation]:
        if len(set(qubits)) < len(qubits):
            raise QbaError("a qubit is repeated")
        modifiers: list[Callable[[list[Operation]], list[Operation]]] = []
        for modifier in call.modifiers:
            amount = self._evaluate(modifier.argument, names) if modifier.argument else 1
            if modifier.kind.value in ("inv", "pow"):
                exponent = -1 if modifier.kind.value == "inv" else amount
                modifiers.append(partial(unitaries.power, exponent=exponent))
                continue
            if integer(amount, "the number of controls", 1) > len(qubits):
                raise QbaError("it has more controls than qubits")
            controls, qubits = qubits[:amount], qubits[amount:]
            values = [modifier.kind.value == "ctrl"] * amount
            modifiers.append(partial(unitaries.controlled, controls=controls, values=values))
        if isinstance(call, ast.GlobalPhase):
            arguments, qubits = [call.argument], ()
        else:
            arguments = call.arguments
        if (len(arguments), len(qubits)) != (gate.angles, gate.qubits):
            raise QbaError(f"it takes {gate.angles} angle(s) and {gate.qubits} qubit(s)")
        angles = (_converted(self._evaluate(a, names), ast.FloatType()) for a in arguments)
        operations = gate.expand(qubits, tuple(angles))
        for modify in reversed(modifiers):
            operations = modify(operations)
        return operations


def _converted(value: Any, kind: ast.Type) -> Any:
    match kind:
        case ast.IntType() | ast.UintType():
            return integer(value, "its value")
        case ast.FloatType() | ast.AngleType():
            if isinstance(kind, ast.FloatType):
                return value * 1.0
            return float(value) % math.tau  # A parameter cannot wrap around, and says so.
        case _:
            raise QbaError("a constant must be an int, a float or an angle")


@cache
def _header_definitions() -> dict[str, ast.GateDefinition]:
    """The parser's copy of the header, for the few gates that `unitaries.STANDARD` lacks."""
    text = files(openqasm).joinpath("stdlib", _HEADERS[0]).read_text(encoding="utf-8")
    statements = openqasm.parse(text).statements
    return {gate.name.name: gate for gate in statements if isinstance(gate, ast.GateDefinition)}


def _name(statement: ast.Statement) -> str:
    if isinstance(statement, ast.GateCall):
        return statement.name.name
    if isinstance(statement, ast.GlobalPhase):
        return "gphase"
    kind = type(statement).__name__.removesuffix("Statement")
    return re.sub("(?<=[a-z])(?=[A-Z])", " ", kind).lower()


def _located(statement: ast.Statement) -> AbstractContextManager[None]:
    return located(_name(statement), f"line {statement.span and statement.span.start_line}")
