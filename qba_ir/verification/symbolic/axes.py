"""Naming the X rotations of a circuit so that moving its CX gates does not rename them.

An X on a wire now equals an X on some set of wires at the start, whatever CX gates came since. That
set is the rotation's axis. Two circuits that differ only in their CX gates rotate about the same
axes in the same order, so "the third rotation about this axis" names the same one in both.
"""

from collections.abc import Collection
from dataclasses import dataclass, field

from qba_ir.verification.symbolic.parities import Parity, variable

#: A set of wires at the start, with one bit for each.
_WireSet = int


@dataclass
class Axis:
    """The history of one axis.

    Attributes:
        flips: The variable of each rotation about it so far.
        owes_x: Whether the last of them was written with an X gate beside it.
    """

    wires: _WireSet
    flips: list[Parity] = field(default_factory=list)
    owes_x: bool = False


class FlipNames:
    """Hands out variables. Path sums that share this give matching rotations the same one."""

    def __init__(self, width: int) -> None:
        self._taken_by_inputs = width
        self._variables: dict[tuple[_WireSet, int], Parity] = {}

    def next_about(self, axis: Axis) -> Parity:
        fresh = variable(self._taken_by_inputs + len(self._variables))
        return self._variables.setdefault((axis.wires, len(axis.flips)), fresh)


class Axes:
    """The axis of each wire, followed through CX gates and swaps."""

    def __init__(self, width: int, inputs: Collection[int]) -> None:
        self._of_wire: list[_WireSet] = [1 << qubit for qubit in range(width)]
        self._still_zero: _WireSet = sum(self._of_wire) - sum(self._of_wire[q] for q in inputs)
        self._histories: dict[_WireSet, Axis] = {}

    def cx(self, control: int, target: int) -> None:
        self._of_wire[control] ^= self._of_wire[target]

    def swap(self, a: int, b: int) -> None:
        self._of_wire[a], self._of_wire[b] = self._of_wire[b], self._of_wire[a]

    def of(self, qubit: int) -> Axis:
        if self._of_wire[qubit] & self._still_zero:
            self._name_after_an_ancilla(self._of_wire[qubit])
        wires = self._of_wire[qubit]
        return self._histories.setdefault(wires, Axis(wires))

    def _name_after_an_ancilla(self, axis: _WireSet) -> None:
        """Change basis so that `axis` is just the first of its wires that was never rotated.

        A CX from such a wire does nothing, so it must make no difference to a name.
        """
        candidates = axis & self._still_zero
        ancilla = candidates & -candidates
        self._still_zero ^= ancilla
        others = axis ^ ancilla
        self._of_wire = [wires ^ others if wires & ancilla else wires for wires in self._of_wire]
