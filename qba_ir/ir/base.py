"""What every operation carries, because only it can know."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, ClassVar, Self

from qba_ir.ir.parameter import Angle, names_in
from qba_ir.ir.register import Placement
from qba_ir.ir.scanner import Scanner

#: A title and a detail, for a diagram.
Caption = tuple[str, str]


class BaseOperation(ABC):
    """An immutable value that knows its qubits, its inverse, its text and its caption."""

    __slots__ = ()
    #: The words that can start its line of text.
    keywords: ClassVar[tuple[str, ...]]

    if TYPE_CHECKING:  # Most operations keep this in a field, which a property would hide.

        @property
        def qubits(self) -> tuple[int, ...]: ...

    @property
    def changed(self) -> tuple[int, ...]:
        """The qubits whose value it can change. It is diagonal on its others."""
        return self.qubits

    @property
    def format_version(self) -> int:
        """The first version of the text format that can hold it."""
        return 2 if self.parameter_names else 1

    @property
    def turn_values(self) -> tuple[Angle, ...]:
        """Those of its angles that could hold a parameter."""
        return ()

    @property
    def parameter_names(self) -> set[str]:
        return names_in(self.turn_values)

    def map_turns(self, change: Callable[[Angle], Angle]) -> Self:
        """The same operation with `change` applied to its `turn_values`."""
        return self

    @abstractmethod
    def inverse(self) -> Self: ...

    @abstractmethod
    def relabel(self, placement: Placement) -> Self: ...

    @abstractmethod
    def text(self) -> str:
        """Its line in a `.qba` file."""

    @classmethod
    @abstractmethod
    def read(cls, keyword: str, scanner: Scanner, width: int) -> Self:
        """The operation on the rest of a line, in a program of `width` qubits."""

    def caption(self) -> Caption:
        return type(self).__name__, ""
