"""Comparing programs that have parameters: for every value by a proof, or else at a few values."""

import math
import random
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir import PhasePoly, Program
from qba_ir.ir.notation import format_name, format_rational
from qba_ir.ir.parameter import Affine, constant_of
from qba_ir.verification.criterion import Criterion, Finding
from qba_ir.verification.symbolic.difference import compare_symbolically

Values = Mapping[str, Fraction]

# A prime, so that no plain multiple of a sampled value is a whole turn.
_SAMPLE_DENOMINATOR = 1_000_003
# More halvings than tracing makes of any one angle.
_HALVINGS = limits.DEGREE + 8
_SHOWN = 4


def for_every_value(
    first: Program,
    second: Program,
    criterion: Criterion,
    proofs: Iterable[Finding],
    examine: Callable[[Program, Program, Criterion], Finding],
) -> Finding:
    """The first of `proofs` that shows them equal, or else what `examine` finds at a few values."""
    with suppress(QbaError):  # One that simulates a part of them needs numbers.
        proof = next((found for found in proofs if criterion.outcome(found) == "equal"), None)
        if proof and proof.proved:
            return replace(proof, check=f"{proof.check}, for every value of the parameters")
    findings = []
    for values in samples(first, second):
        finding = examine(at(values, first), at(values, second), criterion)
        if criterion.outcome(finding) != "equal":
            return replace(finding, check=f"{finding.check}, {described(values)}")
        findings.append(finding)
    worst = max(findings, key=lambda finding: finding.upper)
    check = f"{worst.check}, at {len(findings)} values of the parameters"
    return replace(worst, check=check, proved=False)


def samples(*programs: Program) -> Iterator[Values]:
    """Values of a few turns, of a part of one, and large enough for the least multiple to show."""
    multiples = (abs(c) for angle, _ in _angles(*programs) for c in _coefficients(angle))
    rng, names = random.Random(0), _names(*programs)
    for scale in -8, 1, math.ceil(8 / min([Fraction(1), *multiples])):
        parts = (rng.randrange(_SAMPLE_DENOMINATOR // 8, _SAMPLE_DENOMINATOR) for _ in names)
        yield {
            n: Fraction(scale * p, _SAMPLE_DENOMINATOR) for n, p in zip(names, parts, strict=True)
        }


def at(values: Values, program: Program) -> Program:
    return program.bind({parameter: values[parameter.name] for parameter in program.parameters})


def described(values: Values) -> str:
    shown = [f"{format_name(name)}={format_rational(value)}" for name, value in values.items()]
    return f"at {', '.join(shown[:_SHOWN])}{', …' * (len(shown) > _SHOWN)}"


def compare_for_all(first: Program, second: Program, criterion: Criterion) -> Iterator[Finding]:
    """The symbolic check, with the parameters as digits in a base that no sum of angles reaches.

    Each of its steps is an identity in the angles, and parameter i is set to 1/base^i. So an angle
    that is left over holds a parameter just if its denominator shares a factor with the base.
    If none does, the bound that they give is the same at every value.
    """
    unit, reach = 10, Fraction(1)  # A computed angle is a decimal.
    for angle, weight in _angles(first, second):
        for number in constant_of(angle), *_coefficients(angle):
            unit = math.lcm(unit, number.denominator)
        if unit.bit_length() > limits.NUMBER_BITS:
            return
        reach += weight * sum(map(abs, _coefficients(angle)))
    base, names = (unit * math.ceil(reach) << 2 * _HALVINGS) + 1, _names(first, second)
    if len(names) * base.bit_length() > limits.NUMBER_BITS:
        return
    values = {name: Fraction(1, base**power) for power, name in enumerate(names, 1)}
    yield compare_symbolically(at(values, first), at(values, second), criterion, coprime_to=base)


def _angles(*programs: Program) -> Iterator[tuple[Fraction | Affine, int]]:
    """Each angle, and the most that its registers multiply it by."""
    for operation in (operation for program in programs for operation in program):
        if isinstance(operation, PhasePoly):
            yield from ((angle, 1 << sum(map(len, factors))) for angle, factors in operation.terms)
        else:
            yield from ((angle, 1) for angle in operation.turn_values)


def _coefficients(angle: Fraction | Affine) -> list[Fraction]:
    return [number for _, number in angle.coefficients] if isinstance(angle, Affine) else []


def _names(*programs: Program) -> list[str]:
    return sorted({parameter.name for program in programs for parameter in program.parameters})
