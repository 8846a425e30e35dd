"""Reading the `.qba` text format. `docs/ir.md` has the grammar."""

import difflib
import io
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from qba_ir import limits
from qba_ir.errors import ParseError, QbaError
from qba_ir.ir.arithmetic.syntax import ARITHMETIC_KEYWORDS, read_arithmetic
from qba_ir.ir.declarations import DECLARATIONS, REPEATABLE, declare
from qba_ir.ir.gate import GATE_SHAPES, Gate
from qba_ir.ir.measurement import Conditioned, Measure, record_bits, require_written
from qba_ir.ir.operations import QFT, BlockEncodedDiag, Operation, Postselect, Prepare, Unitary
from qba_ir.ir.phase_poly import PhasePoly
from qba_ir.ir.printer import FORMAT_VERSION
from qba_ir.ir.program import Program
from qba_ir.ir.readout import Readout
from qba_ir.ir.readout_text import read_readout
from qba_ir.ir.register import Register
from qba_ir.ir.scanner import Scanner

_READOUTS = ("readout", "herald")
_STRUCTURED = ("phase", "qft", "blockdiag", "postselect", "prepare", "unprepare", "unitary")
_OPERATIONS = (*_STRUCTURED, *GATE_SHAPES, "measure", "if", *ARITHMETIC_KEYWORDS, *_READOUTS)


def parse(text: str) -> Program:
    """The program that `text` describes, so that `parse(str(program)) == program`.

    Raises:
        ParseError: With the line, the column and the cause.
    """
    if not isinstance(text, str):
        raise QbaError(f"expected a program's text, not {type(text).__name__}")
    return parse_lines(io.StringIO(text.removeprefix("\ufeff"), newline=None))


def parse_lines(lines: Iterable[str]) -> Program:
    """`parse` for text that arrives a line at a time, so that an early error is found early."""
    reader = _Reader()
    number = 1
    for number, line in enumerate(lines, start=1):
        scanner = Scanner(line.partition("#")[0].rstrip(), number)
        if scanner.at_end:
            continue
        start = scanner.position
        try:
            reader.read(scanner)
        except ParseError:
            raise
        except QbaError as error:
            scanner.fail(str(error), start)
        if not scanner.at_end:
            scanner.fail_expecting("the end of the line")
    if reader.header is None:
        raise ParseError(f"a program starts with 'qba {FORMAT_VERSION}' and 'qubits n'", number, 1)
    readouts, heralds = tuple(reader.readouts), tuple(reader.heralds)
    return replace(
        reader.header, operations=tuple(reader.operations), readouts=readouts, heralds=heralds
    )


class _Reader:
    """What has been read so far. Each line is validated as it comes, to place any error."""

    def __init__(self) -> None:
        self.header: Program | None = None
        self.operations: list[Operation] = []
        self.readouts: list[Readout] = []
        self.heralds: list[Readout] = []
        self._declared: set[str] = set()
        self._operands = self._width = 0
        self._wires: set[int] = set()
        self._bits: set[int] = set()

    def read(self, scanner: Scanner) -> None:
        if not self._declared:
            self._read_version(scanner)
            return
        keyword = scanner.word("an operation or a declaration").lower()
        if keyword in DECLARATIONS:
            self._declare(keyword, scanner)
        elif keyword not in _OPERATIONS:
            close = difflib.get_close_matches(keyword[:40], _OPERATIONS + DECLARATIONS, n=1)
            hint = f"did you mean {close[0]!r}?" if close else f"use {', '.join(_OPERATIONS)}"
            raise QbaError(f"unknown operation {keyword[:40]!r}; {hint}")
        elif self.header is None:
            raise QbaError("declare 'qubits n' before the first operation")
        elif keyword in _READOUTS:
            self._add_readout(keyword, scanner, self.header)
        else:
            self._add_operation(self._operation(keyword, scanner, self._width))

    def _read_version(self, scanner: Scanner) -> None:
        if not scanner.accept("qba"):
            scanner.fail_expecting(f"'qba {FORMAT_VERSION}' to start a program")
        start = scanner.position
        if scanner.integer() != FORMAT_VERSION:
            scanner.fail(f"this release reads format version {FORMAT_VERSION} only", start)
        self._declared.add("qba")

    def _declare(self, keyword: str, scanner: Scanner) -> None:
        if self.operations:
            raise QbaError(f"declare {keyword!r} before the first operation")
        if keyword in self._declared and keyword not in REPEATABLE:
            raise QbaError(f"{keyword!r} is declared twice")
        if keyword == "qubits":
            self.header = Program((), scanner.integer())
        elif self.header is None:
            raise QbaError(f"declare 'qubits n' before {keyword!r}")
        else:
            self.header = declare(self.header, keyword, scanner, self._declared)
        self._declared.add(keyword)
        self._width, self._wires = self.header.num_wires, set(self.header.input_layout)

    def _add_readout(self, keyword: str, scanner: Scanner, header: Program) -> None:
        if header.coherent:
            raise QbaError(f"a coherent program ends in a state, so it has no {keyword}")
        readout = read_readout(scanner)
        require_written(readout.bits, self._bits)
        self._count_operands(len(readout.terms))
        (self.readouts if keyword == "readout" else self.heralds).append(readout)

    def _add_operation(self, operation: Operation) -> None:
        if not self._wires.issuperset(operation.qubits):
            raise QbaError(
                f"qubit {min(set(operation.qubits) - self._wires)} is outside the layout"
            )
        if isinstance(operation, Measure | Conditioned):
            record_bits(operation, self._bits)
        self._count_operands(len(operation.qubits))
        self.operations.append(operation)

    def _operation(self, keyword: str, scanner: Scanner, width: int) -> Operation:
        if keyword in GATE_SHAPES:
            return _gate(keyword, scanner, width)
        if keyword in ARITHMETIC_KEYWORDS:
            return read_arithmetic(keyword, scanner, width)
        if keyword == "if":
            if len(bits := scanner.bits()) != 1:
                raise QbaError("a condition is a single bit")
            if (name := scanner.word("a gate").lower()) not in GATE_SHAPES:
                raise QbaError(f"only a gate can be conditioned, not {name[:40]!r}")
            return Conditioned(bits[0], _gate(name, scanner, width))
        if keyword == "phase":
            terms = [self._term(scanner, width)]
            while scanner.sees("+") or scanner.sees("-"):
                terms.append(self._term(scanner, width))
            return PhasePoly(terms)
        return _register_operation(keyword, scanner.qubits(width), scanner, width)

    def _term(self, scanner: Scanner, width: int) -> tuple[Fraction, list[Register]]:
        coefficient = scanner.rational()
        factors: list[Register] = []
        while scanner.accept("*") or scanner.sees_register():
            register = scanner.register(width)
            self._count_operands(len(register))
            power = scanner.integer() if scanner.accept("^") else 1
            if power < 1:
                raise QbaError("a power must be at least 1")
            limits.check("factors in one term", len(factors) + power, limits.DEGREE)
            factors += [register] * power
        return coefficient, factors

    def _count_operands(self, count: int) -> None:
        """A few bytes can name thousands of qubits, so the text's length bounds nothing."""
        self._operands += max(count, 1)
        limits.check("qubit operands in one program", self._operands, 2 * limits.GATES)


def _gate(name: str, scanner: Scanner, width: int) -> Gate:
    arity, period = GATE_SHAPES[name]
    return Gate(name, scanner.operands(arity, width), scanner.rational() if period else 0)


def _register_operation(
    keyword: str, qubits: tuple[int, ...], scanner: Scanner, width: int
) -> Operation:
    if keyword == "qft":
        if scanner.accept("inverse"):
            return QFT(qubits, -1)
        return QFT(qubits, scanner.integer() if scanner.accept("multiplier") else 1)
    if keyword == "measure":
        return Measure(qubits, scanner.bits() if scanner.accept("->") else None)
    if keyword == "postselect":
        scanner.expect("<")
        return Postselect(qubits, scanner.integer())
    if keyword == "blockdiag":
        scanner.expect("ancilla")
        ancilla = scanner.qubit(width)
        alpha = scanner.real() if scanner.accept("alpha") else None
        scanner.expect("values")
        return BlockEncodedDiag(qubits, ancilla, scanner.complexes(), alpha)
    scanner.expect("values")
    rows = [scanner.complexes()]
    if keyword != "unitary":
        return Prepare(qubits, rows[0], adjoint=keyword == "unprepare")
    while scanner.accept(";"):
        rows.append(scanner.complexes())
        limits.check("rows in a unitary", len(rows), 1 << limits.UNITARY_QUBITS)
    return Unitary(qubits, rows)
