"""The elementary gates that synthesis ends in."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from qba_ir.errors import QbaError
from qba_ir.ir.base import BaseOperation, Caption
from qba_ir.ir.notation import format_angle, format_turns
from qba_ir.ir.numbers import reduce_turns, to_radians
from qba_ir.ir.parameter import Affine, Angle
from qba_ir.ir.register import Placement, distinct_qubits
from qba_ir.ir.scanner import Scanner

#: Each gate's number of qubits, and the period of its angle in turns (0 if it has no angle).
GATE_SHAPES = {
    "gphase": (0, 1),
    "p": (1, 1),
    "rx": (1, 2),
    "ry": (1, 2),
    "h": (1, 0),
    "x": (1, 0),
    "cx": (2, 0),
    "swap": (2, 0),
}
# A pass or a backend meets this one only if it declares `takes_rzz = True`.
_SHAPES = {**GATE_SHAPES, "rzz": (2, 2)}
_NO_ANGLE = Fraction(0)


@dataclass(frozen=True, slots=True, init=False)
class Gate(BaseOperation):
    """One elementary gate. With θ = 2π·turns:

    `gphase` is exp(iθ), `p` is diag(1, exp(iθ)), `rx` is exp(−iθX/2) and `ry` is exp(−iθY/2).
    `rzz` is exp(−iθZ⊗Z/2), and `cx` takes its control first. A compiled program has no `swap`.
    """

    keywords = tuple(_SHAPES)

    name: str
    qubits: tuple[int, ...]
    turns: Angle

    def __init__(self, name: str, qubits: Iterable[int], turns: Angle | float = _NO_ANGLE) -> None:
        if name not in _SHAPES:
            raise QbaError(f"unknown gate {name!r}; the gates are {', '.join(_SHAPES)}")
        arity, period = _SHAPES[name]
        checked = distinct_qubits(qubits)
        if len(checked) != arity:
            raise QbaError(f"{name} acts on {arity} qubit(s), not {len(checked)}")
        if not period and turns:
            raise QbaError(f"{name} takes no angle")
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "qubits", checked)
        object.__setattr__(self, "turns", reduce_turns(turns, period) if period else _NO_ANGLE)

    @property
    def radians(self) -> float:
        return to_radians(self.turns)

    @property
    def is_clifford_t(self) -> bool:
        """Whether it is a Clifford gate, or a `p` by whole eighths of a turn."""
        if self.name == "p":
            return not isinstance(self.turns, Affine) and 8 % self.turns.denominator == 0
        return self.name not in ("rx", "ry", "rzz")

    @property
    def changed(self) -> tuple[int, ...]:
        if self.name == "cx":
            return self.qubits[1:]
        return () if self.name in ("p", "rzz") else self.qubits

    @property
    def format_version(self) -> int:
        return 2 if self.name == "rzz" or isinstance(self.turns, Affine) else 1

    @property
    def turn_values(self) -> tuple[Angle, ...]:
        return (self.turns,) if _SHAPES[self.name][1] else ()

    def map_turns(self, change: Callable[[Angle], Angle]) -> Gate:
        period = _SHAPES[self.name][1]
        if not period or (turns := change(self.turns)) is self.turns:
            return self
        gate = object.__new__(Gate)  # Checking the qubits again would be much of a sweep's time.
        object.__setattr__(gate, "name", self.name)
        object.__setattr__(gate, "qubits", self.qubits)
        object.__setattr__(gate, "turns", reduce_turns(turns, period))
        return gate

    def inverse(self) -> Gate:
        return Gate(self.name, self.qubits, -self.turns) if self.turns else self

    def relabel(self, placement: Placement) -> Gate:
        return Gate(self.name, [placement[qubit] for qubit in self.qubits], self.turns)

    def text(self) -> str:
        words = [self.name, *(f"q[{qubit}]" for qubit in self.qubits)]
        return " ".join([*words, *map(format_turns, self.turn_values)])

    @classmethod
    def read(cls, keyword: str, scanner: Scanner, width: int) -> Gate:
        arity, period = _SHAPES[keyword]
        return cls(keyword, scanner.operands(arity, width), scanner.angle() if period else 0)

    def caption(self) -> Caption:
        return self.name.capitalize(), format_angle(self.turns) if _SHAPES[self.name][1] else ""


@lru_cache(maxsize=1 << 16)
def cx(control: int, target: int) -> Gate:
    """A CX gate. Circuits repeat the same few, so they share one object."""
    return Gate("cx", (control, target))


def is_swap(operation: object) -> bool:
    return isinstance(operation, Gate) and operation.name == "swap"
