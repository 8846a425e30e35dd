"""Diagonal phases, kept as polynomials in integer registers."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import groupby, islice, product
from typing import Any

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir.base import BaseOperation, Caption
from qba_ir.ir.numbers import common_denominator, divided, numerator_over, reduce_turns
from qba_ir.ir.parameter import Angle, constant_of, exact
from qba_ir.ir.register import Placement, Register
from qba_ir.ir.scanner import Scanner
from qba_ir.ir.terms import Monomial, Term, as_formula, format_term, read_term


@dataclass(frozen=True, init=False)
class PhasePoly(BaseOperation):
    """|x⟩ → exp(2πi·p(x))|x⟩, where p sums terms `coefficient · register · register · …`.

    Registers hold integers, so a coefficient's constant matters only modulo 1. Terms are kept
    reduced, combined and sorted. Registers may overlap.
    """

    keywords = ("phase",)

    terms: tuple[Term, ...]

    def __init__(self, terms: Iterable[tuple[Angle | float, Iterable[Register]]] = ()) -> None:
        totals: dict[Monomial, Angle] = {}
        for coefficient, factors in terms:
            sign, monomial = _canonical(tuple(factors))
            turns = reduce_turns(coefficient if sign > 0 else -coefficient)
            earlier = totals.get(monomial)
            totals[monomial] = turns if earlier is None else reduce_turns(earlier + turns)
        ordered = sorted(totals.items(), key=lambda item: (-len(item[0]), item[0]))
        object.__setattr__(self, "terms", tuple((c, monomial) for monomial, c in ordered if c))

    @classmethod
    def term(cls, coefficient: Angle | float, *factors: Register | int) -> PhasePoly:
        """A polynomial of one term. A plain int among the factors is that one qubit."""
        return cls(
            [(coefficient, [f if isinstance(f, Register) else Register([f]) for f in factors])]
        )

    @classmethod
    def table(cls, qubits: Iterable[int], turns: Iterable[Angle]) -> PhasePoly:
        """The phase `turns[j]` where the register `qubits` holds j, and none past their end."""
        bits = [Register([qubit]) for qubit in Register(qubits).qubits]
        limits.check("qubits in a table of phases", len(bits), limits.PHASE_TABLE_QUBITS)
        is_list = isinstance(turns, Iterable) and getattr(turns, "ndim", 1) == 1
        if not is_list or isinstance(turns, str | Mapping | set):
            raise QbaError(f"expected a sequence of angles, not {type(turns).__name__}")
        length = 1 << len(bits)
        values = [exact(value) for value in islice(turns, length + 1)]
        if len(values) > length:
            raise QbaError(f"a table on {len(bits)} qubit(s) has at most {length} values")
        values += [Fraction(0)] * (length - len(values))
        for bit in range(len(bits)):  # The Möbius transform: from values to coefficients.
            for mask in range(length):
                if mask >> bit & 1:
                    values[mask] -= values[mask ^ 1 << bit]
        return cls(
            (coefficient, [factor for bit, factor in enumerate(bits) if mask >> bit & 1])
            for mask, coefficient in enumerate(values)
        )

    @classmethod
    def sum(cls, phases: Iterable[PhasePoly]) -> PhasePoly:
        return cls(term for phase in phases for term in phase.terms)

    def __add__(self, other: PhasePoly) -> PhasePoly:
        return PhasePoly.sum([self, other])

    @cached_property
    def qubits(self) -> tuple[int, ...]:
        touched: set[int] = set()
        for _, monomial in self.terms:
            touched.update(*(register.qubits for register in monomial))
        return tuple(sorted(touched))

    @property
    def changed(self) -> tuple[int, ...]:
        return ()

    @property
    def is_chirp(self) -> bool:
        """Whether some term holds the square of a register."""
        return any(len(set(monomial)) < len(monomial) for _, monomial in self.terms)

    @property
    def denominator(self) -> int:
        """The least common denominator of the coefficients' constants."""
        return common_denominator(constant_of(turns).denominator for turns, _ in self.terms)

    @property
    def turn_values(self) -> tuple[Angle, ...]:
        return tuple(coefficient for coefficient, _ in self.terms)

    def map_turns(self, change: Callable[[Angle], Angle]) -> PhasePoly:
        return PhasePoly((change(coefficient), monomial) for coefficient, monomial in self.terms)

    def inverse(self) -> PhasePoly:
        return PhasePoly((-coefficient, monomial) for coefficient, monomial in self.terms)

    def relabel(self, placement: Placement) -> PhasePoly:
        return PhasePoly(
            (coefficient, [register.relabel(placement) for register in monomial])
            for coefficient, monomial in self.terms
        )

    def controlled(self, control: int) -> list[PhasePoly]:
        switch = Register([control])
        return [PhasePoly((turns, (*factors, switch)) for turns, factors in self.terms)]

    def text(self) -> str:
        first, *others = map(format_term, self.terms or [(exact(0), ())])
        signed = (f"- {term[1:]}" if term[0] == "-" else f"+ {term}" for term in others)
        return " ".join(["phase", first, *signed])

    @classmethod
    def read(cls, keyword: str, scanner: Scanner, width: int) -> PhasePoly:
        terms = [read_term(scanner, width)]
        while scanner.sees("+") or scanner.sees("-"):
            terms.append(read_term(scanner, width))
        return cls(terms)

    def caption(self) -> Caption:
        return "Chirp" if self.is_chirp else "Phase", as_formula(self.terms)

    def split(self, qubits: Iterable[int]) -> tuple[PhasePoly, PhasePoly]:
        """Two phases that sum to this: one vanishes when `qubits` are zero, one ignores them."""
        chosen = set(qubits)
        touching: list[Term] = []
        ignoring: list[Term] = []
        for coefficient, monomial in self.terms:
            choices = [list(_runs(register, chosen)) for register in monomial]
            limits.check("terms in a phase", math.prod(map(len, choices)), limits.GATES)
            for runs in product(*choices):
                factors = tuple(run for _, run in runs)
                side = touching if any(run.qubits[0] in chosen for run in factors) else ignoring
                side.append((coefficient * (1 << sum(shift for shift, _ in runs)), factors))
        return PhasePoly(touching), PhasePoly(ignoring)

    def bit_terms(self) -> dict[tuple[int, ...], Angle]:
        """The phase in turns on each product of single qubits; `()` is the global phase."""
        denominator = self.denominator
        return {
            qubits: reduce_turns(divided(numerator, denominator))
            for qubits, numerator in self.bit_numerators(denominator).items()
        }

    def bit_numerators(self, denominator: int) -> dict[tuple[int, ...], int | Any]:
        """`bit_terms` times a multiple of `self.denominator`: integers, which are much faster.

        One that holds a parameter is an `Affine` with a whole constant.
        """
        work = sum(count_bit_terms(monomial) for _, monomial in self.terms)
        limits.check("terms in an expanded phase", work, limits.GATES)
        totals: dict[tuple[int, ...], int] = {}
        for coefficient, monomial in self.terms:
            expanded: dict[tuple[int, ...], int] = {(): numerator_over(coefficient, denominator)}
            for register in monomial:
                expanded = _multiply(expanded, register)
            for qubits, numerator in expanded.items():
                totals[qubits] = (totals.get(qubits, 0) + numerator) % denominator
        return {qubits: numerator for qubits, numerator in totals.items() if numerator}


def count_bit_terms(monomial: Monomial) -> int:
    """An upper bound on the products of single qubits that `monomial` expands to."""
    count = 1
    for register, copies in groupby(monomial):
        power = len(list(copies))
        count *= sum(math.comb(len(register), chosen + 1) for chosen in range(power))
    return count


def _canonical(factors: tuple[Register, ...]) -> tuple[int, Monomial]:
    """A sign and sorted factors. A lone qubit is its own square, and is negative when signed."""
    limits.check("factors in one term", len(factors), limits.DEGREE)
    sign, kept = 1, []
    for register in factors:
        if not isinstance(register, Register):
            raise QbaError(f"a factor must be a Register, not {register!r}")
        if len(register.qubits) == 1:
            if register.signed:
                sign, register = -sign, Register(register.qubits)
            if register in kept:
                continue
        kept.append(register)
    return sign, tuple(sorted(kept))


def _runs(register: Register, chosen: set[int]) -> Iterator[tuple[int, Register]]:
    """The register cut where its qubits enter or leave `chosen`, each piece with its offset."""
    start = 0
    for _, run in groupby(register.qubits, key=chosen.__contains__):
        stop = start + len(list(run))
        yield start, register if stop - start == len(register) else register.part(start, stop)
        start = stop


def _multiply(terms: dict[tuple[int, ...], int], register: Register) -> dict[tuple[int, ...], int]:
    result: dict[tuple[int, ...], int] = {}
    for qubit, weight in register.weighted_bits():
        for qubits, numerator in terms.items():
            key = qubits if qubit in qubits else tuple(sorted((*qubits, qubit)))
            result[key] = result.get(key, 0) + numerator * weight
    return result
