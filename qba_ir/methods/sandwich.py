"""Phases between two transforms of one register, read as polynomials in the frequency k."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise, product

from qba_ir.ir import Fourier, Gate, Operation, PhasePoly, Register
from qba_ir.ir.domain import qubits_for
from qba_ir.ir.phase_poly import count_bit_terms
from qba_ir.ir.terms import Monomial, Term

# A phase that is given bit by bit is read as a polynomial up to this degree and this length.
_FITTED_DEGREE, _FITTED_TERMS = 3, 100_000
#: For each product of other registers, what multiplies it: the coefficients of 1, k, k², ….
Polynomial = dict[Monomial, list[Fraction]]


def later_on(operations: Sequence[Operation], start: int) -> Iterator[int]:
    """The places of what meets the register of the `Fourier` at `start`, until a control moves."""
    fourier = operations[start]
    assert isinstance(fourier, Fourier)
    register, controls = set(fourier.register), set(fourier.controls)
    for place in range(start + 1, len(operations)):
        if controls and not controls.isdisjoint(operations[place].changed):
            return
        if not register.isdisjoint(operations[place].qubits):
            yield place


def is_alike(first: Fourier, second: Operation) -> bool:
    """Whether they are one transform, but for the sign."""
    return (
        isinstance(second, Fourier)
        and (first.register, first.size) == (second.register, second.size)
        and set(first.controls) == set(second.controls)
    )


def parted(operation: Operation, register: Sequence[int]) -> tuple[PhasePoly, PhasePoly] | None:
    """The terms of a phase that meet `register`, and its others. None if it is not a phase."""
    if isinstance(operation, Gate) and operation.name == "p":
        operation = PhasePoly.term(operation.turns, *operation.qubits)
    if not isinstance(operation, PhasePoly):
        return None
    sides: tuple[list[Term], list[Term]] = [], []
    for term in operation.terms:
        sides[all(set(register).isdisjoint(factor.qubits) for factor in term[1])].append(term)
    return PhasePoly(sides[0]), PhasePoly(sides[1])


@dataclass(frozen=True)
class Sandwich:
    """A transform, phases, and the same transform or its inverse.

    Each phase vanishes unless the transforms' controls are set, so only a negation needs them.

    Attributes:
        phases: By place, the terms that meet the register.
    """

    start: int
    phases: dict[int, PhasePoly]
    end: int

    @classmethod
    def at(cls, operations: Sequence[Operation], start: int) -> Sandwich | None:
        first, phases = operations[start], dict[int, PhasePoly]()
        assert isinstance(first, Fourier)
        controls = {Register([qubit]) for qubit in first.controls}
        for place in later_on(operations, start):
            if is_alike(first, operations[place]):
                return cls(start, phases, place)
            parts = parted(operations[place], first.register)
            if not parts or not all(controls.issubset(factors) for _, factors in parts[0].terms):
                break
            phases[place] = parts[0]
        return None


def periodic_polynomial(phase: PhasePoly, register: Register, size: int) -> Polynomial | None:
    """`phase` as a polynomial in `register` with period `size`, if it is one."""
    if not all(isinstance(turns, Fraction) for turns, _ in phase.terms):
        return None
    polynomial = _as_written(phase, register) or _fitted(phase, register)
    for coefficients in (polynomial or {}).values():
        # The difference is a polynomial too, so as many points as its degree settle it.
        shifts = (
            _value(coefficients, k + size) - _value(coefficients, k)
            for k in range(len(coefficients))
        )
        if any(shift % 1 for shift in shifts):
            return None
    return polynomial


def substituted(polynomial: Polynomial, k: Sequence[tuple[int, Register]]) -> PhasePoly:
    """The phase for k = Σ weight·register."""
    return PhasePoly(
        (turns * math.prod(weight for weight, _ in choice), (*others, *(x for _, x in choice)))
        for others, coefficients in polynomial.items()
        for power, turns in enumerate(coefficients)
        for choice in product(k, repeat=power)
    )


def permuted(phase: PhasePoly, register: Sequence[int], frequencies: Sequence[int]) -> PhasePoly:
    """The phase for k = frequencies[y], where `register` holds y. Larger y never occur."""
    data, terms = register[: qubits_for(len(frequencies))], list[Term]()
    for others, row in _values(phase, register, frequencies).items():
        for turns, bits in PhasePoly.table(data, row).terms:
            if sum(1 << data.index(bit.qubits[0]) for bit in bits) < len(frequencies):
                terms.append((turns, (*others, *bits)))
    return PhasePoly(terms)


def _as_written(phase: PhasePoly, register: Register) -> Polynomial | None:
    polynomial: Polynomial = defaultdict(list)
    for turns, factors in phase.terms:
        others = tuple(factor for factor in factors if factor != register)
        if any(set(register.qubits).intersection(factor.qubits) for factor in others):
            return None
        power, coefficients = len(factors) - len(others), polynomial[others]
        coefficients += [Fraction(0)] * (power + 1 - len(coefficients))
        coefficients[power] = turns
    return polynomial


def _fitted(phase: PhasePoly, register: Register) -> Polynomial | None:
    """Newton's polynomial through the first few values of k, if it has all of the others too."""
    if sum(count_bit_terms(factors) for _, factors in phase.terms) > _FITTED_TERMS:
        return None
    terms, bits = phase.bit_terms(), set(register.qubits)
    degree = max((len(bits.intersection(qubits)) for qubits in terms), default=0)
    if degree > _FITTED_DEGREE:
        return None
    values = _values(phase, register.qubits, range(degree + 1))
    polynomial = {others: _interpolated(row) for others, row in values.items()}
    return polynomial if substituted(polynomial, [(1, register)]).bit_terms() == terms else None


def _values(phase: PhasePoly, register: Sequence[int], points: Sequence[int]) -> Polynomial:
    """For each product of other qubits, what multiplies it when `register` holds each point."""
    weight = {qubit: 1 << bit for bit, qubit in enumerate(register)}
    values: Polynomial = defaultdict(lambda: [Fraction(0)] * len(points))
    for qubits, turns in phase.bit_terms().items():
        mask = sum(weight.get(qubit, 0) for qubit in qubits)
        row = values[tuple(Register([qubit]) for qubit in qubits if qubit not in weight)]
        row[:] = [value + turns * (k & mask == mask) for k, value in zip(points, row, strict=True)]
    return values


def _interpolated(values: list[Fraction]) -> list[Fraction]:
    """The coefficients of Σ Δⁱ·C(k, i), for the forward differences Δⁱ of `values`."""
    coefficients, binomial = [Fraction(0)] * len(values), [Fraction(1)]
    for order in range(len(values)):
        for power, share in enumerate(binomial):
            coefficients[power] += values[0] * share
        values = [b - a for a, b in pairwise(values)]
        raised = pairwise([Fraction(0), *binomial, Fraction(0)])
        binomial = [Fraction(below - order * here, order + 1) for below, here in raised]
    return coefficients


def _value(coefficients: Sequence[Fraction], k: int) -> Fraction:
    return sum((turns * k**power for power, turns in enumerate(coefficients)), Fraction(0))
