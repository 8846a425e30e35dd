"""A program's operations, checked once."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from qba_ir.errors import QbaError
from qba_ir.ir.fourier import Fourier
from qba_ir.ir.gate import Gate
from qba_ir.ir.measurement import Conditioned, Measure, record_bits
from qba_ir.ir.operations import Operation
from qba_ir.ir.parameter import Affine


class Body(tuple[Operation, ...]):
    """Operations with a summary, so that a long program is quick to redeclare and to extend.

    Attributes:
        qubits: Those that some operation names.
        bits: Those that some measurement writes.
        parameter_names: Those that some angle holds.
    """

    qubits: set[int]
    bits: set[int]
    parameter_names: set[str]

    @classmethod
    def of(cls, operations: Iterable[Operation]) -> Body:
        if isinstance(operations, Body):
            return operations
        if not isinstance(operations, Iterable):
            raise QbaError(f"expected a sequence of operations, not {type(operations).__name__}")
        body = cls(operations)
        body.qubits, body.bits, body.parameter_names = set(), set(), set()
        for operation in body:
            if type(operation) is not Gate:
                if not isinstance(operation, Operation):
                    raise QbaError(f"{operation!r} is not an operation")
                if isinstance(operation, Measure | Conditioned):
                    record_bits(operation, body.bits)
                body.parameter_names |= operation.parameter_names
            elif isinstance(operation.turns, Affine):
                body.parameter_names |= operation.parameter_names
            body.qubits.update(operation.qubits)
        return body

    def then(self, other: Body) -> Body:
        """Both in turn. They must write different bits."""
        body = Body(self + other)
        body.qubits, body.bits = self.qubits | other.qubits, self.bits | other.bits
        body.parameter_names = self.parameter_names | other.parameter_names
        body.changed = self.changed | other.changed
        body.is_all_fourier = self.is_all_fourier and other.is_all_fourier
        return body

    @cached_property
    def changed(self) -> set[int]:
        return set().union(*(operation.changed for operation in self))

    @cached_property
    def has_rzz(self) -> bool:
        bare = (op.gate if type(op) is Conditioned else op for op in self)
        return any(type(gate) is Gate and gate.name == "rzz" for gate in bare)

    @cached_property
    def is_all_fourier(self) -> bool:
        """Whether only `Fourier` operations change qubits, so that every bound can be followed."""
        return all(isinstance(operation, Fourier) or not operation.changed for operation in self)
