"""The terms of a phase polynomial, as the text format and the diagrams write them."""

from collections.abc import Sequence
from itertools import groupby

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir.notation import format_affine, format_qubits, format_turns
from qba_ir.ir.numbers import common_denominator
from qba_ir.ir.parameter import Affine, Angle, constant_of
from qba_ir.ir.register import Register
from qba_ir.ir.scanner import Scanner

Monomial = tuple[Register, ...]
Term = tuple[Angle, Monomial]


def format_term(term: Term) -> str:
    coefficient, monomial = term
    factors = [format_turns(coefficient, as_factor=True)]
    for register, copies in groupby(monomial):
        power = len(list(copies))
        factors.append(format_qubits(register.qubits, register.signed) + f"^{power}" * (power > 1))
    return "*".join(factors)


def read_term(scanner: Scanner, width: int) -> Term:
    coefficient = scanner.coefficient()
    factors: list[Register] = []
    while scanner.accept("*") or scanner.sees_register():
        register = scanner.register(width)
        scanner.count_operands(len(register))
        power = scanner.integer() if scanner.accept("^") else 1
        if power < 1:
            raise QbaError("a power must be at least 1")
        limits.check("factors in one term", len(factors) + power, limits.DEGREE)
        factors += [register] * power
    return coefficient, tuple(factors)


def as_formula(terms: Sequence[Term]) -> str:
    """Such as e(-x²/12), with a letter for each register; nothing if it would be long."""
    registers = sorted({register for _, monomial in terms for register in monomial})
    denominator = common_denominator(constant_of(turns).denominator for turns, _ in terms)
    if len(registers) > 3 or denominator > 10**6:
        return ""
    letters = dict(zip(registers, "xyz", strict=False))

    def written(term: Term) -> str:
        coefficient, monomial = term
        powers = [(letters[factor], len(list(copies))) for factor, copies in groupby(monomial)]
        product = "".join(x + {1: "", 2: "²", 3: "³"}.get(n, f"^{n}") for x, n in powers)
        if isinstance(coefficient, Affine):
            return f"+{format_affine(coefficient)}{'·' * bool(product)}{product}"
        numerator = abs(coefficient.numerator)
        factor = "" if numerator == 1 and product else numerator
        return f"{'-' if coefficient < 0 else '+'}{factor}{product}/{coefficient.denominator}"

    return f"e({''.join(map(written, terms)).removeprefix('+')})"
