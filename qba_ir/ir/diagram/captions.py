"""What a diagram calls things."""

from collections import Counter
from fractions import Fraction
from itertools import groupby

from qba_ir.ir.arithmetic import Arithmetic
from qba_ir.ir.gate import GATE_SHAPES, Gate
from qba_ir.ir.listing import Listing
from qba_ir.ir.measurement import Conditioned, Measure
from qba_ir.ir.notation import format_indices, format_qubits
from qba_ir.ir.numbers import to_radians
from qba_ir.ir.operations import QFT, BlockEncodedDiag, Operation, Postselect, Prepare, Unitary
from qba_ir.ir.phase_poly import PhasePoly, Term

_LONGEST_DETAIL = 24
_PAPER_STEPS = (
    (PhasePoly, "1. Chirp"),
    (QFT, "2. QFT"),
    (BlockEncodedDiag, "3. Convolution"),
    (QFT, "4. QFT†"),
    (PhasePoly, "5. De-chirp"),
)


def heading(program: Listing) -> str:
    if program.transform is None:
        return f"Program on {counted(program.num_qubits, 'qubit')}"
    kind = "QFT" if program.transform.sign > 0 else "DFT"
    return f"{kind} of {describe_size(program.size)}, method {program.transform.method}"


def describe_size(size: int) -> str:
    return f"size {size}" if size < 10**20 else f"a {size.bit_length()}-bit size"


def counted(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'s' * (amount != 1)}"


def contents(program: Listing) -> str:
    """How many operations there are, and the global phase, which has no wire to stand on."""
    names = Counter(op.name for op in program if isinstance(op, Gate))
    parts = [counted(len(program), "operation")]
    if program.is_compiled:
        parts = [counted(names.total() - names["gphase"], "gate"), f"{names['cx']:,} CX"]
    turns = sum((_constant(op) for op in program if not op.qubits), Fraction(0))
    if turns := turns - round(turns):
        parts.append(f"global phase {angle(turns)}")
    return ", ".join(parts)


def angle(turns: Fraction) -> str:
    """In radians, as a multiple of π where that is short."""
    numerator, denominator = (2 * turns).as_integer_ratio()
    if denominator > 128 or not numerator:
        return f"{to_radians(turns):.3g}"
    factor = {1: "", -1: "-"}.get(numerator, str(numerator))
    return f"{factor}π/{denominator}".removesuffix("/1")


def labels(program: Listing) -> list[tuple[str, str]]:
    """Each operation's title and detail. The paper's circuit gets the names of its five steps."""
    found = [_label(operation) for operation in program]
    steps = [index for index, op in enumerate(program) if not isinstance(op, Postselect)]
    kinds = [type(program.operations[index]) for index in steps]
    if program.transform and kinds == [kind for kind, _ in _PAPER_STEPS]:
        for index, (_, title) in zip(steps, _PAPER_STEPS, strict=True):
            found[index] = title, found[index][1]
    return [(title, detail if len(detail) <= _LONGEST_DETAIL else "") for title, detail in found]


def _label(operation: Operation) -> tuple[str, str]:
    match operation:
        case Gate(name, _, turns):
            return name.capitalize(), angle(turns) if GATE_SHAPES[name][1] else ""
        case PhasePoly():
            return "Chirp" if operation.is_chirp else "Phase", _polynomial(operation)
        case QFT(qubits, multiplier):
            title = "QFT†" if multiplier == -1 else "QFT"
            details = [f"M = {1 << len(qubits)}" if len(qubits) < 14 else f"M = 2^{len(qubits)}"]
            if abs(multiplier) > 1:
                details = [f"× {multiplier}" if abs(multiplier) < 10**6 else "× odd"]
            return title, " ".join([*details, *_unusual_order(qubits)])
        case BlockEncodedDiag(alpha=alpha):
            return "Diagonal", f"α = {alpha:.4g}"
        case Postselect(qubits, bound):
            rule = "= 0" if bound == 1 else f"< {bound}" if bound < 10**9 else "< bound"
            return "Keep", " ".join([*_unusual_order(qubits), rule])
        case Prepare(qubits, _, adjoint):
            return "Prepare†" if adjoint else "Prepare", "".join(_unusual_order(qubits))
        case Unitary(qubits, rows):
            return "Unitary", " ".join([f"{len(rows)}×{len(rows)}", *_unusual_order(qubits)])
        case Measure(_, bits):
            return "Measure", format_indices("m", bits)
        case Conditioned(bit, gate):
            title, detail = _label(gate)
            return f"{title} if m{bit}", detail
        case Arithmetic():
            return type(operation).__name__, ""


def _unusual_order(qubits: tuple[int, ...]) -> list[str]:
    """The register, unless it is the wires that its box covers, from the top down."""
    return [] if list(qubits) == sorted(qubits) else [format_qubits(qubits)]


def _polynomial(phase: PhasePoly) -> str:
    """Such as e(-x²/12), with a letter for each register; nothing if it would be long."""
    registers = sorted({register for _, monomial in phase.terms for register in monomial})
    if len(registers) > 3 or phase.denominator > 10**6:
        return ""
    letters = dict(zip(registers, "xyz", strict=False))

    def written(term: Term) -> str:
        coefficient, monomial = term
        powers = [(letters[factor], len(list(copies))) for factor, copies in groupby(monomial)]
        product = "".join(x + {1: "", 2: "²", 3: "³"}.get(n, f"^{n}") for x, n in powers)
        numerator = abs(coefficient.numerator)
        factor = "" if numerator == 1 and product else numerator
        return f"{'-' if coefficient < 0 else '+'}{factor}{product}/{coefficient.denominator}"

    return f"e({''.join(map(written, phase.terms)).removeprefix('+')})"


def _constant(operation: Operation) -> Fraction:
    if isinstance(operation, PhasePoly):
        return sum((coefficient for coefficient, _ in operation.terms), Fraction(0))
    return operation.turns if isinstance(operation, Gate) else Fraction(0)
