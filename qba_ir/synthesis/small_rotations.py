"""Which two-qubit rotations an error budget pays to drop, found without expanding anything.

In a product of two registers, the angle between bits i and j depends only on i + j. So the pairs
fall into O(n) diagonals, and a 2048-bit chirp is as quick to plan as a small one.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from qba_ir.ir import QFT, Operation, PhasePoly, Program, Register
from qba_ir.ir.parameter import Affine, Angle
from qba_ir.ir.terms import Monomial, Term

# A pair's phase θ·x·y is θ·(x − 1/2)·(y − 1/2) plus one-qubit phases. Those are kept, so dropping
# the pair moves no phase by more than a quarter of θ turns.
_ERROR_PER_TURN = math.tau / 4
# Past this a rotation is not small, and doubling it could wrap around.
_LARGEST_CUTOFF = 1 / 8
# Smaller angles are counted as this, so that none underflows to a free zero.
_SMALLEST_ANGLE = 1e-300


@dataclass(frozen=True)
class Truncation:
    """Drop every pair whose angle is at most `cutoff` turns, at a cost of `error`."""

    cutoff: float
    error: float


@dataclass(frozen=True)
class Product:
    """A term seen as `turns`·`rows`·`columns`, times its remaining `controls`."""

    turns: Fraction
    rows: Register
    columns: Register
    controls: Monomial

    @classmethod
    def of(cls, turns: Fraction, monomial: Monomial) -> "Product | None":
        """None unless it is a square or a product of disjoint registers, under single qubits."""
        if len(monomial) < 2:
            return None
        *controls, rows, columns = sorted(monomial, key=len)
        overlap = rows != columns and not set(rows.qubits).isdisjoint(columns.qubits)
        if overlap or any(len(control) > 1 for control in controls):
            return None
        return cls(turns, rows, columns, tuple(controls))

    @property
    def is_square(self) -> bool:
        return self.rows == self.columns

    @property
    def width(self) -> int:
        """Its qubits, without the controls."""
        return len(self.rows) + (0 if self.is_square else len(self.columns))

    def angles(self) -> list[float]:
        """For each i + j, how far the angle between bits i and j is from a whole turn."""
        diagonals = len(self.rows) + len(self.columns) - 1
        return _doublings(self.turns * (2 if self.is_square else 1), diagonals)

    def diagonals(self) -> Iterator[tuple[float, int]]:
        rows, columns = len(self.rows), len(self.columns)
        for total, angle in enumerate(self.angles()):
            pairs = min(total + 1, rows, rows + columns - 1 - total)
            yield angle, pairs // 2 if self.is_square else pairs

    def most_pairs(self, cutoff: float) -> int:
        """At most how many pairs of bits have an angle above `cutoff`."""
        if cutoff:
            return sum(pairs for angle, pairs in self.diagonals() if angle > cutoff)
        rows, columns = len(self.rows), len(self.columns)
        return math.comb(rows, 2) if self.is_square else rows * columns


def pair_angles(operation: Operation) -> Iterator[tuple[float, int]]:
    """The size in turns of each two-qubit rotation of `operation`, and how many have it."""
    if isinstance(operation, QFT):
        width = len(operation.qubits)
        angles = _doublings(Fraction(operation.multiplier, 1 << width), width - 1)
        yield from ((angle, total + 1) for total, angle in enumerate(angles))
    elif isinstance(operation, PhasePoly):
        for term in operation.terms:
            if product := Product.of(*term):
                yield from product.diagonals()


def count_parities(term: Term, cutoff: float) -> int:
    """At most how many parities of several qubits a term rotates, less its pairs up to `cutoff`.

    A product of bits is a sum over the parities of all its subsets.
    """
    _, factors = term
    if product := Product.of(*term):
        pairs = product.most_pairs(cutoff)
        return (pairs + product.width + 1) << len(product.controls) if product.controls else pairs
    if len(factors) < 2:
        return 0
    return math.prod(
        sum(math.comb(len(register), chosen) for chosen in range(power + 1))
        for register, power in Counter(factors).items()
    )


def plan_truncation(program: Program, budget: float) -> Truncation:
    """Drop the smallest rotations first, for as long as their errors sum to at most `budget`."""
    largest = min(budget / _ERROR_PER_TURN * (1 + 1e-9), _LARGEST_CUTOFF)
    counts: Counter[float] = Counter()
    for operation in program if budget > 0 else ():
        for angle, pairs in pair_angles(operation):
            if pairs and 0 < angle <= largest:
                counts[angle] += pairs
    plan = Truncation(0.0, 0.0)
    for angle, pairs in sorted(counts.items()):
        error = plan.error + _ERROR_PER_TURN * angle * pairs
        if error > budget:
            break
        plan = Truncation(angle, error)
    return plan


def _doublings(turns: Angle, count: int) -> list[float]:
    """The distance of turns·2^s from an integer, for s < count. With a parameter, the largest."""
    if isinstance(turns, Affine):
        return [0.5] * count
    numerator, denominator = turns.as_integer_ratio()
    angles = []
    for _ in range(count):
        numerator %= denominator
        distance = min(numerator, denominator - numerator)
        angles.append(max(distance / denominator, _SMALLEST_ANGLE) if distance else 0.0)
        numerator *= 2
    return angles
