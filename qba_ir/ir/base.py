"""What every operation carries, because only it can know."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, ClassVar, Self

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
        return 1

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
