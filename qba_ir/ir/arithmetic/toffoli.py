"""The Toffoli gate, which all other arithmetic decomposes into."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from qba_ir.errors import QbaError
from qba_ir.ir.arithmetic.base import Arithmetic
from qba_ir.ir.gate import Gate
from qba_ir.ir.phase_poly import PhasePoly
from qba_ir.ir.register import Placement, distinct_qubits
from qba_ir.ir.scanner import Scanner

Role = Literal["toggle", "compute", "erase"]
_ROLES: dict[str, Role] = {"ccx": "toggle", "and": "compute", "unand": "erase"}
_INVERSE_ROLES: dict[Role, Role] = {"toggle": "toggle", "compute": "erase", "erase": "compute"}


@dataclass(frozen=True)
class Toffoli(Arithmetic):
    """Flips `target` where `a` and `b` are both set.

    The role "compute" promises that the target starts at zero, and "erase" that it ends there.
    They mean the same gate, but a compiler may rely on the promise: such an AND takes 4 T gates
    and not 7, and a measurement erases it with none.
    """

    keywords = tuple(_ROLES)

    a: int
    b: int
    target: int
    role: Role = "toggle"

    def __post_init__(self) -> None:
        a, b, target = distinct_qubits((self.a, self.b, self.target))
        if self.role not in ("toggle", "compute", "erase"):
            raise QbaError(f"a Toffoli's role is toggle, compute or erase, not {self.role!r}")
        vars(self).update(a=a, b=b, target=target)

    @property
    def inputs(self) -> tuple[int, ...]:
        return (self.a, self.b)

    @property
    def changed(self) -> tuple[int, ...]:
        return (self.target,)

    def addend(self, value: int) -> int:
        return int(value == 0b11)

    def inverse(self) -> Toffoli:
        return Toffoli(self.a, self.b, self.target, _INVERSE_ROLES[self.role])

    def relabel(self, placement: Placement) -> Toffoli:
        return Toffoli(placement[self.a], placement[self.b], placement[self.target], self.role)

    def controlled(self, control: int) -> list[Gate | PhasePoly | Arithmetic]:
        hadamard = Gate("h", [self.target])
        return [hadamard, PhasePoly.term(Fraction(1, 2), control, *self.qubits), hadamard]

    def text(self) -> str:
        keyword = next(word for word, role in _ROLES.items() if role == self.role)
        return " ".join([keyword, *(f"q[{qubit}]" for qubit in self.qubits)])

    @classmethod
    def read(cls, keyword: str, scanner: Scanner, width: int) -> Toffoli:
        a, b, target = scanner.operands(3, width)
        return cls(a, b, target, _ROLES[keyword])

    @property
    def toffolis(self) -> int:
        return int(self.role != "erase")

    @property
    def scratch(self) -> int:
        return 0

    @property
    def loads(self) -> int:
        return 0

    def decomposed(self, scratch: Sequence[int]) -> list[Gate | Arithmetic]:
        return [self]
