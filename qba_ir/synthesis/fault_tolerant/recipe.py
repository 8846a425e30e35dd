"""A way to carry out one operation, which knows its cost without making its gates."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import cast

from qba_ir.ir import Conditioned, Gate, Measure, Postselect, Program, Unitary
from qba_ir.ir.arithmetic import Arithmetic, Toffoli
from qba_ir.synthesis.dense.cost import predict_dense_cx
from qba_ir.synthesis.fault_tolerant.eighths import predict_rotation_t
from qba_ir.synthesis.fault_tolerant.gradient import EXACT_DEPTH, Ramp, Table

T_PER_AND = 4
#: Stands for a rotation whose angle is not known yet.
TYPICAL_TURNS = Fraction(1, 27)
RotationPrice = Callable[[Fraction, float], float]
Part = Gate | Arithmetic | Ramp | Table | Conditioned | Measure | Postselect | Unitary


@dataclass
class Tally:
    """Gates, summed, and qubits, at their peak.

    Attributes:
        erasures: Toffolis that a measurement can replace, and that `toffolis` leaves out.
        t_gates: Outside the Toffolis and the rotations.
        toggles: Toffolis that promise nothing about their target.
        rotations: How many there are of each angle.
        loads: At most how many CX load the addends of the arithmetic.
        depth: The gradient qubits used.
        scratch: The clean qubits borrowed.
    """

    toffolis: int = 0
    erasures: int = 0
    t_gates: int = 0
    toggles: int = 0
    rotations: Counter[Fraction] = field(default_factory=Counter)
    loads: int = 0
    depth: int = 0
    scratch: int = 0

    @classmethod
    def of(cls, parts: Iterable[Part] | Program) -> Tally:
        """The cost of some parts, or of a program that is expanded."""
        tally = cls()
        for part in cast(Iterable[Part], parts):
            tally.count(part)
        return tally

    @property
    def rotation_weight(self) -> int:
        """How many times its own error a rotation is charged.

        A rotation on an AND leaks a little into the wrong value, and the erasing measurement adds
        that back on one outcome. So on a single run its error can be √2 times as large.
        """
        return 2 if self.erasures else 1

    def tolerance(self, budget: float) -> float:
        """Each rotation's equal share."""
        return budget / max(self.rotation_weight * self.rotations.total(), 1)

    def add(self, other: Tally, times: int = 1) -> None:
        self.toffolis += times * other.toffolis
        self.erasures += times * other.erasures
        self.t_gates += times * other.t_gates
        self.toggles += times * other.toggles
        self.loads += times * other.loads
        for turns, count in other.rotations.items():
            self.rotations[turns] += times * count
        self.depth, self.scratch = max(self.depth, other.depth), max(self.scratch, other.scratch)

    def t_count(self, tolerance: float, price: RotationPrice = predict_rotation_t) -> float:
        """All the T gates, if each rotation is synthesised to within `tolerance`."""
        rotations = sum(count * price(turns, tolerance) for turns, count in self.rotations.items())
        return T_PER_AND * self.toffolis + self.t_gates + rotations

    def count(self, part: Part) -> None:
        match part:
            case Gate() if part.is_clifford_t:
                self.t_gates += part.name == "p" and part.turns.denominator == 8
            case Gate():
                self.rotations[part.turns] += 1
            case Conditioned():
                self.count(part.gate)
            case Toffoli():
                self.toffolis += part.role != "erase"
                self.erasures += part.role == "erase"
                self.toggles += part.role == "toggle"
            case Arithmetic():
                self._count_ands(part)
                self.loads += part.loads
            case Ramp() | Table():
                self._count_ands(part)
                self.t_gates += part.t_gates
                self.depth = max(self.depth, part.depth if part.depth > EXACT_DEPTH else 0)
            case Unitary():
                # Not synthesised yet, so predicted: four rotations a CX, and three a qubit.
                width = len(part.qubits)
                count = 4 * predict_dense_cx(width, len(part.rows)) + 3 * width
                self.rotations[TYPICAL_TURNS] += count
            case Measure() | Postselect():
                pass

    def _count_ands(self, part: Arithmetic | Ramp | Table) -> None:
        ands = part.toffolis
        self.toffolis += ands
        self.erasures += ands
        self.scratch = max(self.scratch, part.scratch)


class Recipe:
    """Parts in order, and a bound on the error of the angles that were rounded to make them."""

    def __init__(self, items: Iterable[Part | Recipe] = (), error: float = 0.0) -> None:
        self.parts: list[Part] = []
        self.error = error
        for item in items:
            if isinstance(item, Recipe):
                self.parts += item.parts
                self.error += item.error
            else:
                self.parts.append(item)

    @cached_property
    def tally(self) -> Tally:
        return Tally.of(self.parts)

    def held(self, width: int) -> int:
        """How many clean qubits the parts name, beyond the `width` of their operation."""
        return max([width, *(max(part.qubits) + 1 for part in self.parts if part.qubits)]) - width


@dataclass(frozen=True)
class Precision:
    """Angles are rounded to 2^−bits of a turn. Without `gradient`, rotations are preferred.

    Where qubits are short, a recipe should keep to `depth` of the gradient's, and to `width` of
    its own and clean ones together.
    """

    bits: int
    gradient: bool
    depth: float = math.inf
    width: float = math.inf

    @property
    def step(self) -> Fraction:
        return Fraction(1, 1 << self.bits)

    @property
    def error(self) -> float:
        """About what one rounding costs, and so what one rotation is allowed."""
        return math.ldexp(math.pi, -self.bits)

    @property
    def most_rotations(self) -> int:
        """Past this many angles in one operation, additions are cheaper."""
        if self.width < math.inf:
            return 20_000  # There may be no room for anything else.
        return 24 if self.gradient else 300

    def cheapest(self, options: Iterable[Recipe]) -> Recipe:
        """The first with the fewest T."""

        def price(recipe: Recipe) -> tuple[bool, bool, int]:
            tally = recipe.tally
            rotations = 3 * (self.bits - 2) * tally.rotations.total()
            unwanted = tally.depth > 0 and not self.gradient
            is_wide = self.width < math.inf and recipe.held(0) + tally.scratch > self.width
            return (
                is_wide or tally.depth > self.depth,
                unwanted,
                T_PER_AND * tally.toffolis + tally.t_gates + rotations,
            )

        listed = list(options)
        return min(listed, key=price) if len(listed) > 1 else listed[0]
