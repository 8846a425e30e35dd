"""A circuit as a sum over paths, in exact arithmetic.

RX(θ) = cos(θ/2) − i·sin(θ/2)·X either leaves its wire or flips it. Give each such choice a Boolean
variable, a "flip", as each input bit has. Then every wire holds a parity of variables, and

    |inputs⟩ → Σ over the flips' values: Π (cos or −i·sin) · e(phase) · |wires⟩

where the phase is a sum of angles on parities. Take `p q[0] 1/8; rx q[1] 1/6; cx q[1] q[0]` on the
inputs a and b: it has one flip f of 1/6, the phase a/8, and the wires a ⊕ b ⊕ f and b ⊕ f. Where
the CX gates stand, and in what order the phases come, leaves no trace.

Angles are integers, in units of 1/`turn` of a turn.
"""

from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from qba_ir.verification.symbolic.axes import Axes, Axis, FlipNames
from qba_ir.verification.symbolic.parities import ONE, ZERO, Parity, Phase, variable


class Condition(NamedTuple):
    """A postselection: the paths survive on which these bits make a number below `bound`."""

    bits: tuple[Parity, ...]
    bound: int


@dataclass
class Places:
    """For messages alone: the position of the last operation to touch each part of a sum."""

    now: int = -1
    wires: dict[int, int] = field(default_factory=dict)
    phases: dict[Parity, int] = field(default_factory=dict)
    flips: dict[Parity, int] = field(default_factory=dict)


class PathSum:
    """The identity at first. Each public method applies one more gate.

    Attributes:
        wires: What each wire holds.
        phase: The phase of each path.
        flips: The angle of each flip's rotation, from zero to about a quarter turn.
        conditions: The postselections so far.
        bits: What each measurement saw. Paths that differ there no longer interfere.
    """

    def __init__(self, width: int, inputs: Collection[int], turn: int, names: FlipNames) -> None:
        self.wires = [variable(qubit) if qubit in inputs else ZERO for qubit in range(width)]
        self.phase = Phase(turn)
        self.flips: dict[Parity, int] = {}
        self.conditions: list[Condition] = []
        self.bits: dict[int, Parity] = {}
        self.places = Places()
        self._axes, self._names = Axes(width, inputs), names

    def xor(self, qubit: int, parity: Parity) -> None:
        self.wires[qubit] ^= parity
        self.places.wires[qubit] = self.places.now

    def cx(self, control: int, target: int) -> None:
        self.xor(target, self.wires[control])
        self._axes.cx(control, target)

    def swap(self, a: int, b: int) -> None:
        difference = self.wires[a] ^ self.wires[b]
        self.xor(a, difference)
        self.xor(b, difference)
        self._axes.swap(a, b)

    def rotate_z(self, parity: Parity, angle: int) -> None:
        """Add `angle` to the phase of the paths on which `parity` is 1."""
        self.phase.add(parity, angle)
        self.places.phases[parity & ~ONE] = self.places.now

    def rotate_x(self, qubit: int, angle: int) -> None:
        """Apply RX in one standard form, so that equal circuits come to equal sums."""
        axis = self._axes.of(qubit)
        angle += self._take_back_last_flip(qubit, axis)
        angle = self._apply_half_turns(qubit, axis, angle)
        if not angle:
            return
        flip = self._names.next_about(axis)
        axis.flips.append(flip)
        self.flips[flip], self.places.flips[flip] = abs(angle), self.places.now
        if angle < 0:  # The sine changes sign.
            self.phase.add(flip, self.phase.turn // 2)
        self.xor(qubit, flip)

    def _take_back_last_flip(self, qubit: int, axis: Axis) -> int:
        """Remove the last rotation about `axis` and return its angle, to merge it with the next.

        That is allowed if only Z gates have seen its flip, as Z·RX(θ) = RX(−θ)·Z. Else return 0.
        """
        if not axis.flips:
            return 0
        flip, half = axis.flips[-1], self.phase.turn // 2
        z_gates = []
        for parity, angle in reversed(self.phase.angles.items()):  # The newest is the likeliest.
            if parity & flip:
                if angle != half:
                    return 0
                z_gates.append(parity)
        seen = chain(self.bits.values(), *(condition.bits for condition in self.conditions))
        if any(bit & flip for bit in seen):
            return 0
        for parity in z_gates:
            self.phase.add(parity, half)
            self.phase.add(parity ^ flip, half)
        self.wires[qubit] ^= axis.flips.pop()
        return self.flips.pop(flip) * (-1 if len(z_gates) % 2 else 1)

    def _apply_half_turns(self, qubit: int, axis: Axis, angle: int) -> int:
        """Apply as many half turns as bring `angle` near zero, each as −i·X; return the rest.

        A quarter turn can be written with an X or without. So that merging rotations cannot change
        the choice, the X from the last rotation about this axis is taken back first.
        """
        half, quarter = self.phase.turn // 2, self.phase.turn // 4
        angle += axis.owes_x * half
        # The cut lies just past a quarter, so that a slightly wrong Hadamard stays on its side.
        cut = quarter + quarter // 64
        whole_turns, rest = divmod(angle + half, self.phase.turn)
        rest -= half
        half_turn = 0 if abs(rest) <= cut else 1 if rest > 0 else -1
        applied = 2 * whole_turns + half_turn - axis.owes_x
        self.phase.constant -= applied * quarter
        if applied % 2:
            self.xor(qubit, ONE)
        axis.owes_x = half_turn != 0
        return rest - half_turn * half
