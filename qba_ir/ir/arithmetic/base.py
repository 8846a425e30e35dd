"""What every arithmetic operation is: a function of some qubits, added into a register."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence

from qba_ir.ir.base import BaseOperation
from qba_ir.ir.gate import Gate
from qba_ir.ir.phase_poly import PhasePoly


class Arithmetic(BaseOperation):
    """|inputs, target⟩ → |inputs, target + addend(inputs) mod 2^len(target)⟩.

    Scratch qubits are no part of that meaning. An operation says how many its circuit needs, and
    whoever expands it lends them.
    """

    @property
    @abstractmethod
    def inputs(self) -> tuple[int, ...]:
        """The qubits that are only read."""

    @property
    @abstractmethod
    def changed(self) -> tuple[int, ...]:
        """The target register."""

    @abstractmethod
    def addend(self, value: int) -> int:
        """What is added when `inputs` hold `value`."""

    @abstractmethod
    def controlled(self, control: int) -> list[Gate | PhasePoly | Arithmetic]: ...

    @property
    @abstractmethod
    def toffolis(self) -> int:
        """How many Toffolis `decomposed` holds, apart from those that erase."""

    @property
    @abstractmethod
    def scratch(self) -> int:
        """How many qubits `decomposed` borrows."""

    @property
    @abstractmethod
    def loads(self) -> int:
        """The most CX gates that it takes to load every bit of its addends once."""

    @abstractmethod
    def decomposed(self, scratch: Sequence[int]) -> list[Gate | Arithmetic]:
        """X, CX and Toffolis with this meaning, on `scratch` that starts and ends at zero."""

    @property
    def qubits(self) -> tuple[int, ...]:
        return (*self.inputs, *self.changed)

    def apply(self, state: int) -> int:
        """The basis state that `state` becomes. Its bit q is qubit q."""
        before = read(state, self.changed)
        flips = before ^ (before + self.addend(read(state, self.inputs)))
        return state ^ sum((flips >> bit & 1) << qubit for bit, qubit in enumerate(self.changed))


def read(state: int, qubits: Sequence[int]) -> int:
    """The value of a register in a basis state."""
    return sum((state >> qubit & 1) << bit for bit, qubit in enumerate(qubits))
