"""A program as a sum over paths, in exact arithmetic.

An X rotation either flips its wire or does not, so it gets one Boolean variable, as each input bit
does. Every wire then holds an XOR of variables, and every diagonal adds angles to such XORs. Where
the CX gates stand, and in what order the diagonals come, leaves no trace in the result.

Angles are integers, in units of 1/`turn` of a turn.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction

from qba_ir import limits
from qba_ir.ir import QFT, Gate, Operation, PhasePoly, Postselect, Prepare, Program, decompose
from qba_ir.ir.phase_poly import count_bit_terms
from qba_ir.verification.criterion import UndecidedError

#: An XOR of variables, as a bit mask. Bit 0 is the constant 1.
Parity = int
#: A register, as what each of its wires holds and what that bit is worth.
_Factor = list[tuple[Parity, int]]
#: Operations, each with the position in its program that it stands for.
Steps = list[tuple[int, Operation]]

# Room to halve an angle a few times.
_SPARE_BITS = 8
_PARITY_BITS = 10**10


def elementary_steps(steps: Iterable[tuple[int, Operation]]) -> Steps:
    """`steps` with each preparation spelt out as the rotations that define it."""
    return [
        (place, part)
        for place, operation in steps
        for part in (decompose(operation) if isinstance(operation, Prepare) else [operation])
    ]


def check_memory(operations: Iterable[Operation], width: int) -> None:
    """Each rotation stores a parity, which has a bit for each variable."""
    rotations, variables = width, width
    for operation in operations:
        match operation:
            case Gate(name) if name != "cx":
                rotations += 1
                variables += name in ("h", "rx", "ry")
            case QFT(qubits):
                rotations += math.comb(len(qubits) + 2, 2)
                variables += len(qubits)
            case PhasePoly(terms):
                rotations += sum(count_bit_terms(factors) for _, factors in terms)
    if rotations > limits.GATES or rotations * variables > _PARITY_BITS:
        raise UndecidedError(
            f"too large for a symbolic check: {rotations:,} rotations in {variables:,} variables; "
            "the limit is a transform of about 512 bits"
        )


def exact_turn(operations: Iterable[Operation]) -> int:
    """A turn, in a unit that makes every angle of these operations an integer."""
    denominators = set()
    for operation in operations:
        match operation:
            case Gate():
                denominators.add(operation.turns.denominator)
            case QFT(qubits):
                denominators.add(1 << len(qubits))
            case PhasePoly(terms):
                denominators.update(turns.denominator << len(factors) for turns, factors in terms)
    turn = 1
    for denominator in denominators:
        turn = math.lcm(turn, denominator)
        if turn.bit_length() > limits.NUMBER_BITS:
            raise UndecidedError("the angles have no common denominator of a workable length")
    return turn << _SPARE_BITS


@dataclass
class Phase:
    """`constant` + Σ angle·parity, modulo a turn. No parity in `angles` has the constant bit."""

    turn: int
    constant: int = 0
    angles: dict[Parity, int] = field(default_factory=dict)

    def add(self, parity: Parity, angle: int) -> None:
        if parity & 1:
            self.constant += angle
            parity, angle = parity ^ 1, -angle
        if parity:
            total = (self.angles.pop(parity, 0) + angle) % self.turn
            if total:
                self.angles[parity] = total


class PathSum:
    """The sum for one program. Sums that share `variables` give matching flips the same name.

    Attributes:
        wires: What each wire holds at the end.
        flips: For each variable, the angle of its X rotation, from zero to about a quarter turn.
        conditions: For each postselection, what its wires hold and its bound.
        phase_places: The last operation to add to each parity.
        flip_places: The operation behind each flip.
        wire_places: The last operation to change each wire.
    """

    def __init__(
        self, program: Program, width: int, turn: int, variables: dict[tuple[int, int], Parity]
    ) -> None:
        inputs = (program.size - 1).bit_length()
        self.wires = [2 << qubit if qubit < inputs else 0 for qubit in range(width)]
        self.phase = Phase(turn)
        self.flips: dict[Parity, int] = {}
        self.conditions: list[tuple[tuple[Parity, ...], int]] = []
        self.phase_places: dict[Parity, int] = {}
        self.flip_places: dict[Parity, int] = {}
        self.wire_places = [-1] * width
        self._turn, self._variables, self._place = turn, variables, 0
        # An X on a wire now is an X on this set of wires at the start, whatever CX came since.
        self._axes = [1 << qubit for qubit in range(width)]
        self._unused = (1 << width) - (1 << inputs)
        self._owing_x: set[int] = set()
        self._flips_about: defaultdict[int, list[Parity]] = defaultdict(list)

    def extend(self, steps: Steps) -> None:
        for self._place, operation in steps:
            match operation:
                case Gate():
                    self._gate(operation)
                case PhasePoly(terms):
                    for turns, registers in terms:
                        factors = [
                            [(self.wires[qubit], weight) for qubit, weight in r.weighted_bits()]
                            for r in registers
                        ]
                        self._product(self._units(turns), factors)
                case QFT():
                    self._qft(operation)
                case Postselect(qubits, bound):
                    self.conditions.append((tuple(self.wires[qubit] for qubit in qubits), bound))
                case _:
                    raise UndecidedError(f"a {type(operation).__name__} has no exact form")

    def _units(self, turns: Fraction) -> int:
        return turns.numerator * (self._turn // turns.denominator)

    def _gate(self, gate: Gate) -> None:
        match gate.name, gate.qubits:
            case "cx", (control, target):
                self._xor(target, self.wires[control])
                self._axes[control] ^= self._axes[target]
            case "p", (qubit,):
                self._rotate_z(self.wires[qubit], self._units(gate.turns))
            case "rx", (qubit,):
                self._rotate_x(qubit, self._units(gate.turns))
            case "ry", (qubit,):
                self._rotate_z(self.wires[qubit], -self._turn // 4)
                self._rotate_x(qubit, self._units(gate.turns))
                self._rotate_z(self.wires[qubit], self._turn // 4)
            case "h", (qubit,):
                self._hadamard(qubit)
            case "x", (qubit,):
                self._xor(qubit, 1)
            case "swap", (a, b):
                self._swap(a, b)
            case _:
                self.phase.constant += self._units(gate.turns)

    def _xor(self, qubit: int, parity: Parity) -> None:
        self.wires[qubit] ^= parity
        self.wire_places[qubit] = self._place

    def _swap(self, a: int, b: int) -> None:
        for table in (self.wires, self._axes):
            table[a], table[b] = table[b], table[a]
        self.wire_places[a] = self.wire_places[b] = self._place

    def _rotate_z(self, parity: Parity, angle: int) -> None:
        self.phase.add(parity, angle)
        self.phase_places[parity & ~1] = self._place

    def _hadamard(self, qubit: int) -> None:
        quarter = self._turn // 4
        self._rotate_z(self.wires[qubit], quarter)
        self._rotate_x(qubit, quarter)
        self._rotate_z(self.wires[qubit], quarter)

    def _qft(self, qft: QFT) -> None:
        """Input bit i meets output bit k at an angle of multiplier·2^(i+k)/M."""
        outputs: _Factor = []
        for position, qubit in enumerate(reversed(qft.qubits)):
            if outputs:
                angle = qft.multiplier * (self._turn >> position + 1)
                self._product(angle, [[(self.wires[qubit], 1)], outputs])
            self._hadamard(qubit)
            outputs.append((self.wires[qubit], 1 << position))
        for position in range(len(qft.qubits) // 2):
            self._swap(qft.qubits[position], qft.qubits[-1 - position])

    def _product(self, angle: int, factors: list[_Factor]) -> None:
        """Multiply out in signs, as a bit is (1 − sign)/2 and signs multiply by XOR."""
        signs = {0: angle >> len(factors)}
        for factor in factors:
            doubled = [(0, sum(weight for _, weight in factor))]
            doubled += [(parity, -weight) for parity, weight in factor]
            expanded: defaultdict[Parity, int] = defaultdict(int)
            for earlier, coefficient in signs.items():
                for parity, weight in doubled:
                    expanded[earlier ^ parity] += coefficient * weight
            signs = expanded
        for parity, coefficient in signs.items():
            self.phase.constant += coefficient
            self._rotate_z(parity, -2 * coefficient)

    def _rotate_x(self, qubit: int, angle: int) -> None:
        axis, half = self._axis(qubit), self._turn // 2
        earlier = self._flips_about[axis]
        if earlier:
            angle += self._take_back(qubit, earlier)
        angle = self._without_half_turns(qubit, axis, angle)
        if angle:
            fresh = 2 << len(self.wires) + len(self._variables)
            flip = self._variables.setdefault((axis, len(earlier)), fresh)
            earlier.append(flip)
            self.flips[flip], self.flip_places[flip] = abs(angle), self._place
            self.phase.add(flip, half * (angle < 0))
            self._xor(qubit, flip)

    def _without_half_turns(self, qubit: int, axis: int, angle: int) -> int:
        """Apply each half turn as −i·X, and return the rest.

        A quarter turn can be written with an X or without. So that merging rotations cannot change
        the choice, the X from the last rotation about this axis is taken back first.
        """
        half, quarter = self._turn // 2, self._turn // 4
        owed = axis in self._owing_x
        whole, angle = divmod(angle + owed * half + half, self._turn)
        angle -= half
        # The cut lies just past a quarter, so that a slightly wrong Hadamard stays on its side.
        halves = 0 if abs(angle) <= quarter + (quarter >> 6) else 1 if angle > 0 else -1
        self.phase.constant += (owed - 2 * whole - halves) * quarter
        if owed != bool(halves):
            self._owing_x ^= {axis}
            self._xor(qubit, 1)
        return angle - halves * half

    def _take_back(self, qubit: int, earlier: list[Parity]) -> int:
        """Undo the last flip about this axis and return its angle, if only Z gates saw it."""
        flip, half = earlier[-1], self._turn // 2
        seen = []
        for parity, angle in reversed(self.phase.angles.items()):
            if parity & flip:
                if angle != half:
                    return 0
                seen.append(parity)
        if any(parity & flip for parities, _ in self.conditions for parity in parities):
            return 0
        for parity in seen:
            self.phase.add(parity, half)
            self.phase.add(parity ^ flip, half)
        self.wires[qubit] ^= earlier.pop()
        return self.flips.pop(flip) * (-1 if len(seen) % 2 else 1)

    def _axis(self, qubit: int) -> int:
        """The wire's axis. A CX from a zero qubit does nothing, so it must not rename an axis."""
        axis = self._axes[qubit]
        if unused := axis & self._unused:
            name = unused & -unused
            self._unused ^= name
            self._axes = [other ^ axis ^ name if other & name else other for other in self._axes]
        return self._axes[qubit]
