"""What a diagram calls things."""

from collections import Counter
from fractions import Fraction
from itertools import groupby

from qba_ir.ir.arithmetic import Add, Arithmetic, Toffoli
from qba_ir.ir.gate import GATE_SHAPES, Gate
from qba_ir.ir.listing import Listing
from qba_ir.ir.measurement import Conditioned, Measure
from qba_ir.ir.notation import format_indices, format_qubits
from qba_ir.ir.numbers import to_radians
from qba_ir.ir.operations import QFT, BlockEncodedDiag, Operation, Postselect, Prepare, Unitary
from qba_ir.ir.phase_poly import PhasePoly, Term
from qba_ir.ir.readout_text import format_readout

#: A title and a detail.
Label = tuple[str, str]

_LONGEST_DETAIL, _LONGEST_RULE, _RULES = 24, 88, 8
_PAPER_STEPS = (
    (PhasePoly, "1. Chirp"),
    (QFT, "2. QFT"),
    (BlockEncodedDiag, "3. Convolution"),
    (QFT, "4. QFT†"),
    (PhasePoly, "5. De-chirp"),
)


def heading(program: Listing) -> str:
    if (claim := program.transform) is None:
        kind = "Measured program" if program.is_measured else "Program"
        grid = f", {_extent(program)}" if program.shape else ""
        return f"{kind} on {counted(program.num_qubits, 'qubit')}{grid}"
    kind = "Measured " * program.is_measured + ("QFT" if claim.sign > 0 else "DFT")
    numbers = ",".join(map(str, claim.axes or ()))
    axes = f" along {'axes' if ',' in numbers else 'axis'} {numbers}" if numbers else ""
    return f"{kind} of {_extent(program)}{axes}, method {claim.method}"


def _extent(program: Listing) -> str:
    if program.shape:
        lengths = (str(n) if n < 10**20 else f"({n.bit_length()} bits)" for n in program.shape)
        return f"shape {'×'.join(lengths)}"
    size = program.size
    return f"size {size}" if size < 10**20 else f"a {size.bit_length()}-bit size"


def rules(program: Listing) -> list[str]:
    """How a shot's bits give k, and which shots are kept, as in the text format."""
    readouts = program.effective_readouts
    names = [f"k{axis}" for axis in range(len(readouts))] if len(readouts) > 1 else ["k"]
    lines = [f"{k} = {format_readout(rule)}" for k, rule in zip(names, readouts, strict=False)]
    lines += [f"keep if {format_readout(herald)}" for herald in program.heralds]
    if len(lines) > _RULES:
        lines[_RULES - 1 :] = [f"… and {len(lines) - _RULES + 1:,} more"]
    half = _LONGEST_RULE // 2
    return [
        f"{line[:half].rpartition(' ')[0]} … {line[-half:].split(' ', 1)[-1]}"
        if len(line) > _LONGEST_RULE
        else line
        for line in lines
    ]


def counted(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'s' * (amount != 1)}"


def contents(program: Listing) -> str:
    """How many operations there are, and the global phase, which has no wire to stand on."""
    parts = [counted(len(program), "operation")]
    if program.is_compiled:
        bare = (op.gate if isinstance(op, Conditioned) else op for op in program if op.qubits)
        widths = Counter(len(op.qubits) for op in bare if isinstance(op, Gate | Toffoli))
        parts = [counted(widths.total(), "gate"), f"{widths[2]:,} CX"]
        parts += [counted(widths[3], "Toffoli")] if widths[3] else []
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


def labels(program: Listing) -> list[Label]:
    """Each operation's title and detail. The paper's circuit gets the names of its five steps."""
    found = [label(operation) for operation in program]
    steps = [index for index, op in enumerate(program) if not isinstance(op, Postselect)]
    kinds = [type(program.operations[index]) for index in steps]
    if program.transform and kinds == [kind for kind, _ in _PAPER_STEPS]:
        for index, (_, title) in zip(steps, _PAPER_STEPS, strict=True):
            found[index] = title, found[index][1]
    return [(title, detail if len(detail) <= _LONGEST_DETAIL else "") for title, detail in found]


def label(operation: Operation) -> Label:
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
            title, detail = label(gate)
            return f"{title} if m{bit}", detail
        case Toffoli():
            return "Toffoli", ""
        case Add():
            return "Add", _sum(operation)
        case Arithmetic():
            return type(operation).__name__, "f(x)"


def _sum(add: Add) -> str:
    """Such as 3x+5, with f(x) for any other weights and c for a long constant."""
    modulus = 1 << len(add.target)

    def signed(value: int) -> int:
        return (value + modulus // 2 - 1) % modulus - modulus // 2 + 1

    factor, constant = signed(add.weights[0] if add.source else 0), signed(add.constant)
    is_multiple = not any((w - (factor << bit)) % modulus for bit, w in enumerate(add.weights))
    if is_multiple and abs(factor) < 10**6:
        product = {0: "", 1: "x", -1: "-x"}.get(factor, f"{factor}x")
    else:
        product = "f(x)"
    offset = "" if not constant else f"{constant:+}" if abs(constant) < 10**6 else "+c"
    return (product + offset).removeprefix("+")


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
