"""Bounds on the values of registers: how a program declares its inputs and outputs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir.numbers import integer
from qba_ir.ir.register import Placement, Register


@dataclass(frozen=True, init=False)
class Domain:
    """The states in which the unsigned register `qubits` is below `bound`."""

    qubits: tuple[int, ...]
    bound: int

    def __init__(self, qubits: Iterable[int], bound: int) -> None:
        checked = Register(qubits).qubits
        bound = min(integer(bound, "a domain's bound", 1), 1 << len(checked))
        vars(self).update(qubits=checked, bound=bound)

    @property
    def is_everything(self) -> bool:
        return self.bound == 1 << len(self.qubits)

    def relabel(self, placement: Placement) -> Domain:
        return Domain([placement[qubit] for qubit in self.qubits], self.bound)


def qubits_for(size: int) -> int:
    """How many qubits hold the values below `size`. Size 1 gets one, as no SDK runs on none."""
    return max((size - 1).bit_length(), 1)


def checked_shape(shape: Iterable[int]) -> tuple[int, ...]:
    if not isinstance(shape, Iterable) or not (lengths := tuple(islice(shape, limits.AXES + 1))):
        raise QbaError(f"a shape is one or more integers, not {shape!r}")
    limits.check("axes", len(lengths), limits.AXES)
    return tuple(integer(length, "each length in a shape", 1) for length in lengths)


def axis_domains(shape: Sequence[int]) -> tuple[Domain, ...]:
    """A block of qubits for each axis, with the last axis on the lowest."""
    top = sum(map(qubits_for, shape))
    axes = []
    for length in shape:
        axes.append(Domain(range(top - qubits_for(length), top), length))
        top -= qubits_for(length)
    return tuple(axes)


def grid_extent(shape: Sequence[int]) -> int:
    """One more than the index of the grid's last point."""
    return 1 + sum(axis.bound - 1 << axis.qubits[0] for axis in axis_domains(shape))
