"""From OpenQASM's named registers, and their slices, to numbered qubits or bits."""

from collections.abc import Callable, Sequence
from typing import Any

from openqasm import ast

from qba_ir import QbaError
from qba_ir.adapter import integer, limits


class Registers:
    """The registers of one `kind`, "qubit" or "bit", one after another."""

    def __init__(self, kind: str, limit: int, evaluate: Callable[[ast.Node], Any]) -> None:
        self.count = 0
        self._kind, self._limit, self._evaluate = kind, limit, evaluate
        self._named: dict[str, Sequence[int]] = {}

    def declare(self, name: str, size: ast.Expression | None) -> None:
        if self.count and not self._named:
            raise QbaError("declared qubits cannot be mixed with physical ones")
        start = self.count
        self._grow(start + (integer(self._evaluate(size), "a size", 0) if size else 1))
        self._name(name, range(start, self.count))

    def alias(self, name: str, value: ast.Node) -> None:
        self._name(name, self.select(value))

    def has(self, operand: ast.Node) -> bool:
        while inner := getattr(operand, "lhs", getattr(operand, "collection", None)):
            operand = inner
        return isinstance(operand, ast.Identifier) and operand.name in self._named

    def select(self, operand: ast.Node) -> Sequence[int]:
        match operand:
            case ast.Identifier(name=name):
                if name not in self._named:
                    raise QbaError(f"no {self._kind} register is named {name:.40}")
                return self._named[name]
            case ast.IndexedIdentifier(name=register, indices=[index]):
                return self._indexed(self.select(register), index)
            case ast.IndexExpression():
                return self._indexed(self.select(operand.collection), operand.index)
            case ast.Concatenation():
                low, high = self.select(operand.lhs), self.select(operand.rhs)
                limits.check(f"{self._kind}s in an alias", len(low) + len(high), limits.QUBITS)
                return [*low, *high]
            case ast.HardwareQubit(index=number) if self._kind == "qubit" and not self._named:
                self._grow(max(self.count, number + 1))
                return [number]
            case _:
                raise QbaError(f"expected a declared register of {self._kind}s, or part of one")

    def _indexed(self, register: Sequence[int], index: ast.Index) -> Sequence[int]:
        def position(node: ast.Node) -> int:
            number = integer(self._evaluate(node), "an index")
            if not -len(register) <= number < len(register):
                raise QbaError(f"an index is outside its register of {len(register)}")
            return number % len(register)

        match index:
            case ast.DiscreteSet(values=values):
                return [register[position(value)] for value in values]
            case [ast.Range(start=start, end=end, step=step)]:
                stride = integer(self._evaluate(step), "a step") if step else 1
                if not stride:
                    raise QbaError("a range's step cannot be zero")
                # A range includes its end.
                stop = position(end) + (1 if stride > 0 else -1) if end else -1
                first = position(start) if start else None
                return register[first : None if stop < 0 else stop : stride]
            case [single]:
                return [register[position(single)]]
            case _:
                raise QbaError("a register takes one index")

    def _grow(self, count: int) -> None:
        limits.check(f"{self._kind}s", count, self._limit)
        self.count = count

    def _name(self, name: str, members: Sequence[int]) -> None:
        if name in self._named:
            raise QbaError(f"{name:.40} is declared twice")
        self._named[name] = members
