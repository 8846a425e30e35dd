"""What a program holds. The text and the diagram are written from this, and `Program` adds them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir.gate import Gate
from qba_ir.ir.numbers import integer, tolerance
from qba_ir.ir.operations import Operation, Postselect


@dataclass(frozen=True)
class Transform:
    """A program's claim to be the Fourier transform exp(sign·2πi·jk/N)/√N, built by `method`."""

    sign: int
    method: str

    def __post_init__(self) -> None:
        if self.sign not in (1, -1):
            raise QbaError(f"a transform's sign is 1 or -1, not {self.sign!r}")
        if not re.fullmatch(r"[A-Za-z][\w-]*", self.method, re.ASCII):
            raise QbaError(f"a method's name is letters, digits and hyphens, not {self.method!r}")


@dataclass(frozen=True, init=False, repr=False)
class Listing:
    """Operations, and the declarations around them. Qubit 0 is the least significant.

    Attributes:
        data_qubits: How many qubits, from qubit 0, hold the input and the output.
        ancillas: How many follow them. They start at zero and should end there.
        size: The declared inputs are |j⟩ for j < size; by default, all of them.
        error_bound: On those inputs, how far in spectral norm the program may be from its ideal.
        error_budget: The part of `error_bound` that compilation may still spend.
        transform: The Fourier transform that the program claims to be, if any.
    """

    operations: tuple[Operation, ...]
    data_qubits: int
    ancillas: int
    size: int
    error_bound: float
    error_budget: float
    transform: Transform | None

    def __init__(
        self,
        operations: Iterable[Operation],
        data_qubits: int,
        ancillas: int = 0,
        *,
        size: int | None = None,
        error_bound: float = 0.0,
        error_budget: float = 0.0,
        transform: Transform | None = None,
    ) -> None:
        if not isinstance(operations, Iterable):
            raise QbaError(f"expected a sequence of operations, not {type(operations).__name__}")
        data_qubits = integer(data_qubits, "the number of data qubits", 1)
        ancillas = integer(ancillas, "the number of ancillas", 0)
        limits.check("qubits", data_qubits + ancillas, limits.QUBITS)
        vars(self).update(
            operations=tuple(operations),
            data_qubits=data_qubits,
            ancillas=ancillas,
            size=1 << data_qubits if size is None else integer(size, "the size", 1),
            error_bound=tolerance(error_bound, "the error bound"),
            error_budget=tolerance(error_budget, "the error budget"),
            transform=transform,
        )
        self._validate()

    def _validate(self) -> None:
        if self.size > 1 << self.data_qubits:
            raise QbaError(f"the size does not fit in {self.data_qubits} data qubit(s)")
        if self.error_budget > self.error_bound:
            raise QbaError("the error budget is part of the error bound, so cannot exceed it")
        if not isinstance(self.transform, Transform | None):
            raise QbaError(f"a program's transform is a Transform or None, not {self.transform!r}")
        width = self.num_qubits
        for operation in self.operations:
            if type(operation) is not Gate and not isinstance(operation, Operation):
                raise QbaError(f"{operation!r} is not an operation")
            for qubit in operation.qubits:
                if qubit >= width:
                    raise QbaError(f"qubit {qubit} is outside a program of {width} qubit(s)")

    @property
    def num_qubits(self) -> int:
        return self.data_qubits + self.ancillas

    @cached_property
    def postselections(self) -> tuple[Postselect, ...]:
        return tuple(op for op in self.operations if isinstance(op, Postselect))

    @property
    def is_compiled(self) -> bool:
        """Whether this is CX and one-qubit gates, followed by nothing but postselections."""
        body, _ = self.split_ending()
        return all(isinstance(op, Gate) and op.name != "swap" for op in body)

    def split_ending(self) -> tuple[tuple[Operation, ...], tuple[Operation, ...]]:
        """The operations before the closing run of postselections, and that run."""
        cut = len(self.operations)
        while cut and isinstance(self.operations[cut - 1], Postselect):
            cut -= 1
        return self.operations[:cut], self.operations[cut:]

    def __iter__(self) -> Iterator[Operation]:
        return iter(self.operations)

    def __len__(self) -> int:
        return len(self.operations)
