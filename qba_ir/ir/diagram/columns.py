"""Placing a program's operations on wires and in columns, for any renderer."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from qba_ir import limits
from qba_ir.ir.diagram.captions import labels
from qba_ir.ir.diagram.symbols import Symbol, marks, registers
from qba_ir.ir.listing import Listing
from qba_ir.ir.measurement import Conditioned, Measure

MAX_OPERATIONS = 10_000
MAX_WIRES = 64
_ADVICE = "`show` prints a program of any size"
# Past this many qubits, neighbours that every operation treats alike share a wire.
_SEPARATE_WIRES = 12


@dataclass(frozen=True)
class Wire:
    """`ending` names the qubit that a routed program leaves on it."""

    name: str
    is_bundle: bool
    ending: str = ""


@dataclass(frozen=True)
class Diagram:
    wires: list[Wire]
    columns: list[list[Symbol]]


def lay_out(program: Listing) -> Diagram:
    """Put each operation in the first column after everything that it would overlap."""
    check_length(len(program))
    bundles = _bundles(program)
    limits.check("wires to draw", len(bundles), MAX_WIRES, _ADVICE)
    wire_of = {qubit: wire for wire, bundle in enumerate(bundles) for qubit in bundle}
    columns: list[list[Symbol]] = []
    # Wire w is row 2w + 1. A box also takes the rows of its top and bottom edges.
    free_from = [0] * (2 * len(bundles) + 1)
    known_from: dict[int, int] = {}
    for operation, words in zip(program, labels(program), strict=True):
        if not operation.qubits:
            continue
        symbol = Symbol(operation, tuple(marks(operation, words, wire_of)))
        edge = any(mark.kind == "box" for mark in symbol.marks)
        rows = range(2 * symbol.wires[0] + 1 - edge, 2 * symbol.wires[-1] + 2 + edge)
        column = max(free_from[row] for row in rows)
        if isinstance(operation, Conditioned):
            column = max(column, known_from[operation.bit])
        elif isinstance(operation, Measure):
            known_from |= dict.fromkeys(operation.bits, column + 1)
        if column == len(columns):
            columns.append([])
        columns[column].append(symbol)
        for row in rows:
            free_from[row] = column + 1
    return Diagram([_wire(bundle, program) for bundle in bundles], columns)


def check_length(operations: int) -> None:
    limits.check("operations to draw", operations, MAX_OPERATIONS, _ADVICE)


def fold(widths: Sequence[float], room: float) -> list[range]:
    """The columns on each row of a diagram that may be `room` wide."""
    starts, used = [0], 0.0
    for column, width in enumerate(widths):
        if used and used + width > room:
            starts.append(column)
            used = 0.0
        used += width
    return [range(start, stop) for start, stop in pairwise([*starts, len(widths)])]


def _bundles(program: Listing) -> list[list[int]]:
    if program.num_qubits <= _SEPARATE_WIRES or program.layout:
        return [[wire] for wire in sorted(program.input_layout)]
    starts = {program.data_qubits, program.num_qubits, *(axis.qubits[0] for axis in program.axes)}
    for operation in program:
        for register in registers(operation):
            starts |= {qubit + 1 for qubit in register} ^ set(register)
    return [list(range(start, stop)) for start, stop in pairwise(sorted(starts))]


def _wire(bundle: list[int], program: Listing) -> Wire:
    qubit = program.input_layout.index(bundle[0])
    name = f"q{qubit}" if len(bundle) == 1 else f"q{qubit}..{bundle[-1]}"
    if qubit >= program.data_qubits:
        name += " |0>"
    elif program.shape:
        name += f" axis {sum(qubit < axis.qubits[0] for axis in program.axes)}"
    if program.layout is None:
        return Wire(name, len(bundle) > 1)
    return Wire(f"{bundle[0]}: {name}", False, f"q{program.output_layout.index(bundle[0])}")
