"""Reading the `.qba` text format. `docs/ir.md` has the grammar."""

import difflib
import io
from collections.abc import Iterable
from dataclasses import replace

from qba_ir.errors import ParseError, QbaError
from qba_ir.ir.declarations import DECLARATIONS, REPEATABLE, declare
from qba_ir.ir.measurement import Conditioned, Measure, record_bits, require_written
from qba_ir.ir.operations import KEYWORDS, Operation
from qba_ir.ir.program import Program
from qba_ir.ir.readout import Readout
from qba_ir.ir.readout_text import read_readout
from qba_ir.ir.scanner import Scanner

_VERSIONS = (1, 2)
_READOUTS = ("readout", "herald")
_OPERATIONS = (*KEYWORDS, *_READOUTS)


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
    number, operands = 1, 0
    for number, line in enumerate(lines, start=1):
        scanner = Scanner(line.partition("#")[0].rstrip(), number, operands, reader.parameters)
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
        operands = scanner.operands_read
    if reader.header is None:
        raise ParseError("a program starts with 'qba 1' and 'qubits n'", number, 1)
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
        self.parameters: set[str] = set()
        self._declared: set[str] = set()
        self._width = 0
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
            self._add_operation(KEYWORDS[keyword].read(keyword, scanner, self._width), scanner)

    def _read_version(self, scanner: Scanner) -> None:
        if not scanner.accept("qba"):
            scanner.fail_expecting("'qba 1' to start a program")
        start = scanner.position
        if scanner.integer() not in _VERSIONS:
            scanner.fail(f"this release reads format versions up to {_VERSIONS[-1]}", start)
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
        self.parameters = {parameter.name for parameter in self.header.parameters}
        self._width, self._wires = self.header.num_wires, set(self.header.input_layout)

    def _add_readout(self, keyword: str, scanner: Scanner, header: Program) -> None:
        if header.coherent:
            raise QbaError(f"a coherent program ends in a state, so it has no {keyword}")
        readout = read_readout(scanner)
        require_written(readout.bits, self._bits)
        scanner.count_operands(len(readout.terms))
        (self.readouts if keyword == "readout" else self.heralds).append(readout)

    def _add_operation(self, operation: Operation, scanner: Scanner) -> None:
        if not self._wires.issuperset(operation.qubits):
            raise QbaError(
                f"qubit {min(set(operation.qubits) - self._wires)} is outside the layout"
            )
        if isinstance(operation, Measure | Conditioned):
            record_bits(operation, self._bits)
        scanner.count_operands(len(operation.qubits))
        self.operations.append(operation)
