"""Reading a `.qba` or a `.qasm` file."""

import re
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import chain

from qba_ir import limits
from qba_ir.adapter.lifting import lift
from qba_ir.cli.inputs.text import decode_lines, errors_named, read_chunks
from qba_ir.errors import ParseError
from qba_ir.ir import Program
from qba_ir.ir.parser import parse_lines

_LINE_CHARACTERS = 1 << 20
# The largest table, at 64 characters for each value.
_LONG_LINE_CHARACTERS = 64 << limits.TABLE_QUBITS
_MAY_BE_LONG = re.compile(r"\s*(phase|blockdiag|prepare|unprepare|unitary)\b", re.IGNORECASE)
_OPENS_QASM = re.compile(r"\s*(OPENQASM|include|//|/\*)")
_TYPOGRAPHY = str.maketrans("“”\u00a0", '"" ')
_IDLE_LINES = 100_000


def read_program(source: str) -> Program:
    """The program in a file, or on standard input if `source` is "-"."""
    with errors_named(source), closing(read_chunks(source, limits.TEXT_BYTES)) as chunks:
        lines = _refuse_endless_filler(decode_lines(chunks, _longest_line))
        opening = []
        for line in lines:
            opening.append(line)
            if line.strip():
                break
        lines = chain(opening, lines)
        if re.search(r"\.qasm\d?$", source.lower()) or _OPENS_QASM.match("".join(opening)):
            return lift(_joined(lines))
        return parse_lines(lines)


def _joined(lines: Iterable[str]) -> str:
    kept, length = [], 0
    for line in lines:
        kept.append(line)
        length += len(line) + 1
        limits.check("characters of OpenQASM", length, limits.QASM_CHARACTERS)
    return "\n".join(kept).translate(_TYPOGRAPHY)


def _longest_line(start: str) -> int:
    return _LONG_LINE_CHARACTERS if _MAY_BE_LONG.match(start) else _LINE_CHARACTERS


def _refuse_endless_filler(lines: Iterable[str]) -> Iterator[str]:
    idle = 0
    for number, line in enumerate(lines, start=1):
        idle = idle + 1 if line.lstrip()[:1] in ("", "#") else 0
        if idle > _IDLE_LINES:
            raise ParseError(f"over {_IDLE_LINES:,} blank or comment lines in a row", number, 1)
        yield line
