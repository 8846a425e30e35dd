"""The marks that stand for each operation. A renderer knows only these."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

from qba_ir.ir.arithmetic import Add, Arithmetic, Toffoli
from qba_ir.ir.base import Caption
from qba_ir.ir.fourier import Fourier
from qba_ir.ir.gate import Gate
from qba_ir.ir.measurement import Conditioned, Measure
from qba_ir.ir.notation import format_indices
from qba_ir.ir.operations import Operation

Kind = Literal["box", "gate", "control", "target", "swap"]
_ROLES = {"toggle": "", "compute": "and", "erase": "unand"}
_LONGEST_BITS = 16


@dataclass(frozen=True)
class Mark:
    """Something drawn on the wires from `first` to `last`. Only a box covers more than one."""

    kind: Kind
    first: int
    last: int
    title: str = ""
    detail: str = ""
    note: str = ""


@dataclass(frozen=True)
class Symbol:
    """One operation in a diagram."""

    operation: Operation
    marks: tuple[Mark, ...]

    @property
    def wires(self) -> list[int]:
        return sorted(wire for mark in self.marks for wire in range(mark.first, mark.last + 1))

    @property
    def is_joined(self) -> bool:
        """Whether a line joins the marks. Measurements have nothing to do with each other."""
        return not isinstance(self.operation, Measure)


def marks(operation: Operation, words: Caption, wire_of: Mapping[int, int]) -> list[Mark]:
    def on(kind: Kind, qubits: Sequence[int], *text: str) -> list[Mark]:
        wires = sorted({wire_of[qubit] for qubit in qubits})
        spans = _runs(wires) if kind == "box" else [(wire, wire) for wire in wires]
        return [Mark(kind, first, last, *text) for first, last in spans]

    match operation:
        case Gate("cx", qubits):
            return on("control", qubits[:1]) + on("target", qubits[1:])
        case Gate(name, qubits):
            return on("swap", qubits) if name == "swap" else on("gate", qubits, *words)
        case Conditioned(bit, gate):
            *others, last = marks(gate, gate.caption(), wire_of)
            return [*others, replace(last, note=f"if m{bit}")]
        case Measure():
            return list(_measurements(operation, wire_of))
        case Toffoli(a, b, target, role):
            return on("control", [a, b]) + on("target", [target], "", "", _ROLES[role])
        case Arithmetic():
            controls = operation.controls if isinstance(operation, Add) else ()
            source = [qubit for qubit in operation.inputs if qubit not in controls]
            boxes = on("box", source, "x") + on("box", operation.changed, *words)
            return on("control", controls) + boxes
        case Fourier(register, controls=controls):
            return on("control", controls) + on("box", register, *words)
        case _:
            return on("box", operation.qubits, *words)


def registers(operation: Operation) -> list[Sequence[int]]:
    """The groups of its qubits that share a mark, and so may share a wire."""
    if isinstance(operation, Gate | Conditioned | Toffoli):
        return [[qubit] for qubit in operation.qubits]
    if isinstance(operation, Arithmetic):
        controls = operation.controls if isinstance(operation, Add) else ()
        return [operation.inputs, operation.changed, *([qubit] for qubit in controls)]
    if isinstance(operation, Fourier):
        return [operation.register, *([qubit] for qubit in operation.controls)]
    return [operation.qubits]


def _runs(wires: Sequence[int]) -> list[tuple[int, int]]:
    """The first and last of each stretch of neighbours."""
    breaks = [(a, b) for a, b in pairwise(wires) if b > a + 1]
    firsts, lasts = [*wires[:1], *(b for _, b in breaks)], [*(a for a, _ in breaks), *wires[-1:]]
    return list(zip(firsts, lasts, strict=True))


def _measurements(measure: Measure, wire_of: Mapping[int, int]) -> Iterator[Mark]:
    bits_on = defaultdict[int, list[int]](list)
    for qubit, bit in sorted(zip(measure.qubits, measure.bits, strict=True)):
        bits_on[wire_of[qubit]].append(bit)
    for wire, bits in bits_on.items():
        name = f"m{bits[0]}" if len(bits) == 1 else format_indices("m", bits)
        yield Mark("gate", wire, wire, "M", name if len(name) <= _LONGEST_BITS else "m[…]")
