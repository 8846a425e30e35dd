"""Writing the `.qba` text format. `docs/ir.md` has the grammar."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import groupby

from qba_ir.ir.gate import GATE_SHAPES, Gate
from qba_ir.ir.listing import Listing
from qba_ir.ir.operations import QFT, BlockEncodedDiag, Operation, Postselect, Prepare, Unitary
from qba_ir.ir.phase_poly import PhasePoly, Term

FORMAT_VERSION = 1
# Python refuses to convert far longer integers to decimal.
_DECIMAL_BITS = 2100
_DECIMAL_PLACES = 24


def lines(program: Listing) -> Iterator[str]:
    """The program's text, a line at a time."""
    yield f"qba {FORMAT_VERSION}"
    yield f"qubits {program.data_qubits}"
    if program.ancillas:
        yield f"ancillas {program.ancillas}"
    yield f"size {format_integer(program.size)}"
    if program.transform:
        kind = "qft" if program.transform.sign > 0 else "dft"
        yield f"transform {kind} {program.transform.method}"
    if program.error_bound:
        yield f"error {program.error_bound!r}"
    if program.error_budget:
        yield f"budget {program.error_budget!r}"
    yield from map(format_operation, program.operations)


def format_operation(operation: Operation) -> str:
    match operation:
        case Gate(name, qubits, turns):
            words = [name, *(f"q[{qubit}]" for qubit in qubits)]
            return " ".join([*words, format_rational(turns)] if GATE_SHAPES[name][1] else words)
        case PhasePoly(terms):
            text = " + ".join(map(_term, terms)).replace("+ -", "- ")
            return f"phase {text or 0}"
        case QFT(qubits, multiplier):
            plain = {1: "", -1: " inverse"}
            suffix = plain.get(multiplier, f" multiplier {format_integer(multiplier)}")
            return f"qft {format_qubits(qubits)}{suffix}"
        case BlockEncodedDiag(register, ancilla, values, alpha):
            head = f"blockdiag {format_qubits(register)} ancilla q[{ancilla}] alpha {alpha!r}"
            return f"{head} values {_complexes(values)}"
        case Postselect(qubits, bound):
            return f"postselect {format_qubits(qubits)} < {format_integer(bound)}"
        case Prepare(qubits, amplitudes, adjoint):
            name = "unprepare" if adjoint else "prepare"
            return f"{name} {format_qubits(qubits)} values {_complexes(amplitudes)}"
        case Unitary(qubits, rows):
            return f"unitary {format_qubits(qubits)} values {'; '.join(map(_complexes, rows))}"


def format_qubits(qubits: Sequence[int], signed: bool = False) -> str:
    """`q[0..3,7]`: runs of neighbours, rising or falling, are written by their ends."""
    parts, start = [], 0
    while start < len(qubits):
        end = start
        step = -1 if start + 1 < len(qubits) and qubits[start + 1] < qubits[start] else 1
        while end + 1 < len(qubits) and qubits[end + 1] == qubits[end] + step:
            end += 1
        parts.append(f"{qubits[start]}..{qubits[end]}" if end > start else str(qubits[start]))
        start = end + 1
    return f"{'s' if signed else 'q'}[{','.join(parts)}]"


def format_integer(number: int) -> str:
    if number > 1 << 16 and number.bit_count() == 1:
        return f"2^{number.bit_length() - 1}"
    return str(number) if number.bit_length() <= _DECIMAL_BITS else hex(number)


def format_rational(number: Fraction) -> str:
    """Exact, and a decimal where the number came from a float."""
    numerator, denominator = number.as_integer_ratio()
    if denominator == 1:
        return format_integer(numerator)
    if denominator % 5**8 == 0 and 10**_DECIMAL_PLACES % denominator == 0:
        whole, part = divmod(
            abs(numerator) * 10**_DECIMAL_PLACES // denominator, 10**_DECIMAL_PLACES
        )
        return f"{'-' * (numerator < 0)}{whole}.{part:0{_DECIMAL_PLACES}}".rstrip("0")
    return f"{format_integer(numerator)}/{format_integer(denominator)}"


def _term(term: Term) -> str:
    coefficient, monomial = term
    factors = [format_rational(coefficient)]
    for register, copies in groupby(monomial):
        power = len(list(copies))
        factors.append(format_qubits(register.qubits, register.signed) + f"^{power}" * (power > 1))
    return "*".join(factors)


def _complexes(values: Iterable[complex]) -> str:
    return " ".join(repr(z).strip("()") if z.imag else repr(z.real) for z in values)
