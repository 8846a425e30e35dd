"""Placing a program's operations on wires and in columns, for any renderer."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from qba_ir import limits
from qba_ir.ir.diagram.captions import labels
from qba_ir.ir.gate import Gate
from qba_ir.ir.listing import Listing
from qba_ir.ir.operations import Operation

MAX_OPERATIONS = 10_000
MAX_WIRES = 64
_ADVICE = "`show` prints a program of any size"
# Past this many qubits, neighbours that every operation treats alike share a wire.
_SEPARATE_WIRES = 12


@dataclass(frozen=True)
class Symbol:
    """One operation in a diagram. A gate's `wires` are in the order of its qubits."""

    operation: Operation
    wires: tuple[int, ...]
    title: str
    detail: str

    @property
    def is_gate(self) -> bool:
        return isinstance(self.operation, Gate)

    @property
    def runs(self) -> list[tuple[int, int]]:
        """The first and last wire of each stretch of neighbours. Each stretch gets a box."""
        wires = sorted(self.wires)
        breaks = [(a, b) for a, b in pairwise(wires) if b > a + 1]
        firsts, lasts = [wires[0], *(b for _, b in breaks)], [*(a for a, _ in breaks), wires[-1]]
        return list(zip(firsts, lasts, strict=True))


@dataclass(frozen=True)
class Wire:
    name: str
    is_bundle: bool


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
    for operation, (title, detail) in zip(program, labels(program), strict=True):
        wires = tuple(dict.fromkeys(wire_of[qubit] for qubit in operation.qubits))
        if not wires:
            continue
        symbol = Symbol(operation, wires, title, detail)
        edge = 0 if symbol.is_gate else 1
        rows = range(2 * min(wires) + 1 - edge, 2 * max(wires) + 2 + edge)
        column = max(free_from[row] for row in rows)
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
    qubits = range(program.num_qubits)
    if len(qubits) <= _SEPARATE_WIRES:
        return [[qubit] for qubit in qubits]
    starts = {0, program.data_qubits}
    for operation in program:
        used = set(operation.qubits)
        edges = {qubit + 1 for qubit in used}
        starts |= edges | used if isinstance(operation, Gate) else edges ^ used
    ends = sorted(starts | {len(qubits)})
    return [list(range(start, stop)) for start, stop in pairwise(ends)]


def _wire(bundle: list[int], program: Listing) -> Wire:
    name = f"q{bundle[0]}" if len(bundle) == 1 else f"q{bundle[0]}..{bundle[-1]}"
    return Wire(f"{name} |0>" if bundle[0] >= program.data_qubits else name, len(bundle) > 1)
