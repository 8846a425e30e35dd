"""The one container of the IR, at both the structured and the gate level."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from qba_ir.errors import QbaError
from qba_ir.ir import control, printer
from qba_ir.ir.diagram.notebook import program_html
from qba_ir.ir.listing import Listing
from qba_ir.ir.numbers import integer
from qba_ir.ir.operations import Operation, inverted
from qba_ir.ir.register import distinct_qubits


class Program(Listing):
    """An immutable sequence of operations, with the declarations of a `Listing`."""

    def __str__(self) -> str:
        return "".join(f"{line}\n" for line in printer.lines(self))

    def _repr_html_(self) -> str:
        return program_html(self)

    def __repr__(self) -> str:
        qubits = f"{self.data_qubits} data qubits and {self.ancillas} ancillas"
        return f"<Program of {len(self)} operations on {qubits}>"

    def with_operations(self, operations: Iterable[Operation]) -> Program:
        """The same declarations around other operations: what a pass returns."""
        new = tuple(operations)
        return self if new == self.operations else replace(self, operations=new)

    def then(self, other: Program) -> Program:
        """This program followed by `other`, on the same data. They share their ancillas.

        The size is the larger of the two, so that no output falls outside it.
        """
        require_programs(other)
        if other.data_qubits != self.data_qubits:
            raise QbaError(
                f"cannot compose programs on {self.data_qubits} and {other.data_qubits} data "
                "qubits; place one of them with Program.on"
            )
        return Program(
            self.operations + other.operations,
            self.data_qubits,
            max(self.ancillas, other.ancillas),
            size=max(self.size, other.size),
            error_bound=self.error_bound + other.error_bound,
            error_budget=self.error_budget + other.error_budget,
        )

    def on(self, qubits: Iterable[int], data_qubits: int | None = None) -> Program:
        """This program with its data on `qubits` of a register of `data_qubits`, ancillas after.

        The result declares every input, so it is up to the caller to keep `qubits` below `size`.
        """
        targets = distinct_qubits(qubits)
        if len(targets) != self.data_qubits:
            raise QbaError(f"expected {self.data_qubits} qubit(s) to stand on, not {len(targets)}")
        needed = max(targets) + 1
        width = needed if data_qubits is None else integer(data_qubits, "data_qubits", needed)
        return Program(
            self._relabelled([*targets, *range(width, width + self.ancillas)]),
            width,
            self.ancillas,
            error_bound=self.error_bound,
            error_budget=self.error_budget,
        )

    def inverse(self) -> Program:
        """The adjoint. It keeps the declared inputs, so the outputs should be among them."""
        transform = self.transform and replace(self.transform, sign=-self.transform.sign)
        return replace(self, operations=tuple(inverted(self.operations)), transform=transform)

    def controlled(self) -> Program:
        """This program under the control of a new qubit 0; every other qubit moves up by one."""
        shifted = self._relabelled(list(range(1, self.num_qubits + 1)))
        return replace(
            self,
            operations=tuple(control.controlled(shifted, 0)),
            data_qubits=self.data_qubits + 1,
            size=2 * self.size,
            transform=None,
        )

    def _relabelled(self, placement: list[int]) -> list[Operation]:
        return [operation.relabel(placement) for operation in self.operations]


def require_programs(*programs: object) -> None:
    for program in programs:
        if not isinstance(program, Program):
            raise QbaError(f"expected a Program, not {type(program).__name__}")
