"""Recipes for a phase polynomial. In each function, the qubits from `free` up are clean."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from qba_ir import limits
from qba_ir.ir import PhasePoly, Register
from qba_ir.ir.arithmetic import Lookup
from qba_ir.ir.gate import cx
from qba_ir.ir.numbers import reduce_turns
from qba_ir.ir.phase_poly import count_bit_terms
from qba_ir.ir.terms import Monomial, Term
from qba_ir.synthesis.fault_tolerant.eighths import global_phase
from qba_ir.synthesis.fault_tolerant.elements import (
    TABLE_QUBITS,
    and_qubit,
    bit_product,
    ramp,
    rotation,
    table,
    under_and,
)
from qba_ir.synthesis.fault_tolerant.recipe import Precision, Recipe
from qba_ir.synthesis.phases.gray_code import set_bits
from qba_ir.synthesis.phases.tables import monomial_table

# A coefficient that sums more powers of two than this is cheaper to look up.
_FEW_DIGITS = 3
# A term of high degree is one product of two registers for each choice of bits from the others.
_MOST_PRODUCTS = 4096


def phase_recipe(phase: PhasePoly, free: int, precision: Precision) -> Recipe:
    """The cheapest of: a rotation for each product of bits, one table, and additions by term."""
    options = []
    if sum(count_bit_terms(factors) for _, factors in phase.terms) <= precision.most_rotations:
        products = phase.bit_terms().items()
        options.append(Recipe(bit_product(c, bits, free, precision) for bits, c in products))
        if free >= precision.width and phase.qubits:
            options.append(Recipe(_parities(phase, precision)))
    if 1 < len(phase.qubits) <= TABLE_QUBITS:
        options.append(table(phase.qubits, _values(phase), precision))
    options.append(Recipe(_term_by_term(phase, free, precision)))
    return precision.cheapest(options)


def mean(register: Register) -> Fraction:
    return Fraction(-1 if register.signed else (1 << len(register)) - 1, 2)


def window_width(length: int) -> int:
    """The address bits for each lookup, when a register is multiplied into `length` bits."""
    return min(range(1, 9), key=lambda width: ((1 << width) + length) / width)


def _parities(phase: PhasePoly, precision: Precision) -> Iterator[Recipe]:
    """A rotation on each parity of its qubits, which needs no clean one."""
    terms = phase.bit_numerators(phase.denominator)
    yield Recipe([global_phase(Fraction(terms.pop((), 0), phase.denominator))])
    for mask, turns in monomial_table(terms, phase.denominator).angles.items() if terms else ():
        first, *others = set_bits(mask)
        parity = [cx(qubit, first) for qubit in others]
        yield Recipe([*parity, rotation(reduce_turns(turns), first, precision), *parity])


def _term_by_term(phase: PhasePoly, free: int, precision: Precision) -> Iterator[Recipe]:
    linear: list[Term] = []
    for turns, factors in phase.terms:
        if len(factors) < 2:
            linear.append((turns, factors))
        elif _is_two_disjoint(factors) and (digits := _signed_digits(turns)):
            # x·y is the product of their deviations from their means, and linear terms.
            x, y = sorted(factors, key=len)
            yield Recipe(row for digit in digits for row in _rows(x, y, *digit, precision))
            linear += [(turns * mean(x), (y,)), (turns * mean(y), (x,))]
            linear += [(-turns * mean(x) * mean(y), ())]
        elif len(phase.terms) > 1:
            yield phase_recipe(PhasePoly([(turns, factors)]), free, precision)
        else:
            yield _product(turns, factors, free, precision)
    for turns, factors in PhasePoly(linear).terms:
        yield _linear(turns, factors[0], precision) if factors else Recipe([global_phase(turns)])


def _rows(x: Register, y: Register, depth: int, negative: bool, at: Precision) -> Iterator[Recipe]:
    """±(x − mean)·(y − mean)/2^depth: each bit of x chooses between adding y and subtracting it."""
    for position, (qubit, weight) in enumerate(x.weighted_bits()):
        yield ramp(y, depth + 1 - position, negative == (weight < 0), at, flip=qubit)


def _linear(turns: Fraction, register: Register, precision: Precision) -> Recipe:
    if (digits := _signed_digits(turns)) and len(register) > TABLE_QUBITS:
        return _ramps(turns, register, digits, precision)
    windows = []
    width = min(window_width(precision.bits), TABLE_QUBITS)
    for start in range(0, len(register), width):
        scaled = reduce_turns(turns * (1 << start))
        part = register.part(start, min(start + width, len(register)))
        bits = [bit_product(scaled * w, [q], 0, precision) for q, w in part.weighted_bits()]
        looked_up = table(part.qubits, [scaled * value for value in _range(part)], precision)
        windows.append(precision.cheapest([Recipe(bits), looked_up]))
    added = [_ramps(turns, register, digits, precision)] if digits else []
    return precision.cheapest([Recipe(windows), *added])


def _ramps(
    turns: Fraction, register: Register, digits: list[tuple[int, bool]], precision: Precision
) -> Recipe:
    ramps = (ramp(register, *digit, precision) for digit in digits)
    return Recipe([*ramps, global_phase(turns * mean(register))])


def _product(turns: Fraction, factors: Monomial, free: int, precision: Precision) -> Recipe:
    lone = [factor.qubits[0] for factor in factors if len(factor) == 1]
    wide = sorted((factor for factor in factors if len(factor) > 1), key=len)
    if not wide:
        return bit_product(turns, lone, free, precision)
    if len(lone) > 1:
        inner = PhasePoly.term(turns, and_qubit(lone, free), *wide)
        return under_and(lone, free, phase_recipe(inner, free + len(lone) - 1, precision))
    if lone and any(lone[0] in register.qubits for register in wide):
        copy, inner = cx(lone[0], free), PhasePoly.term(turns, free, *wide)
        return Recipe([copy, phase_recipe(inner, free + 1, precision), copy])
    if len(wide) > 2:
        limits.check("products in a phase", math.prod(map(len, wide[:-2])), _MOST_PRODUCTS)
        bits = wide[0].weighted_bits()
        terms = (PhasePoly.term(turns * weight, qubit, *lone, *wide[1:]) for qubit, weight in bits)
        return Recipe(phase_recipe(term, free, precision) for term in terms)
    x, y = wide if len(wide) == 2 else factors
    orders = dict.fromkeys([(x, y), (y, x)])
    controls = lone if len(wide) == 2 else []
    return precision.cheapest(_multiplied(turns, *xy, controls, free, precision) for xy in orders)


def _multiplied(
    turns: Fraction, x: Register, y: Register, controls: list[int], free: int, precision: Precision
) -> Recipe:
    """Compute z = turns·x mod 1 by lookups, so that the phase z·y takes only additions."""
    width = max(window_width(len(y) + precision.bits) - len(controls), 1)
    starts = range(0, len(x), width)
    places = len(y) + precision.bits + len(starts).bit_length() - 1
    is_exact = turns.denominator.bit_count() == 1 and turns.denominator <= 1 << places
    places = turns.denominator.bit_length() - 1 if is_exact else places
    largest = abs(turns) * (1 << (places + len(x))) + len(starts)
    z = Register(range(free, free + min(places, int(largest).bit_length() + 1)), signed=True)
    lookups = []
    for start in starts:
        part = x.part(start, min(start + width, len(x)))
        # With two more guard bits than the part has bits, an entry is off by 5/8 at most.
        guard = width + 2
        unit = round(turns * (1 << (places + start + guard)) % (1 << (places + guard)))
        entries = [(value * unit + (1 << guard) // 2) >> guard for value in _range(part)]
        if any(entry % (1 << len(z)) for entry in entries):
            off = [0] * (len(entries) * len(controls))
            lookups.append(Lookup(z.qubits, [*part.qubits, *controls], off + entries))
    error = 0.0 if is_exact else math.ldexp(math.tau * 5 / 8 * len(starts), len(y) - places)
    if not lookups:
        return Recipe(error=error)
    inner = phase_recipe(PhasePoly.term(Fraction(1, 1 << places), z, y), free + len(z), precision)
    return Recipe([*lookups, inner, *(lookup.inverse() for lookup in lookups)], error)


def _is_two_disjoint(factors: Monomial) -> bool:
    return len(factors) == 2 and set(factors[0].qubits).isdisjoint(factors[1].qubits)


def _signed_digits(turns: Fraction) -> list[tuple[int, bool]]:
    """The depth and the sign of the few ±2^−depth that sum to `turns`, or none if it takes many."""
    rest, denominator = turns.as_integer_ratio()
    digits: list[tuple[int, bool]] = []
    while rest and denominator.bit_count() == 1 and len(digits) < _FEW_DIGITS:
        lowest = rest & -rest
        negative = bool(rest & 2 * lowest)
        digits.append((denominator.bit_length() - lowest.bit_length(), negative))
        rest += lowest if negative else -lowest
    return [] if rest else digits


def _range(register: Register) -> Sequence[int]:
    """The register's value for each pattern of its bits."""
    half = 1 << (len(register) - 1)
    return [*range(half), *range(-half, 0)] if register.signed else range(2 * half)


def _values(phase: PhasePoly) -> list[Fraction]:
    """The phase for each pattern of its qubits."""
    denominator = phase.denominator
    bit = {qubit: 1 << position for position, qubit in enumerate(phase.qubits)}
    terms = phase.bit_numerators(denominator).items()
    masked = [(sum(bit[qubit] for qubit in qubits), numerator) for qubits, numerator in terms]
    return [
        Fraction(sum(numerator for mask, numerator in masked if mask & value == mask), denominator)
        for value in range(1 << len(bit))
    ]
