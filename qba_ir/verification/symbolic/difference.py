"""Comparing two programs without simulating them, by subtracting their path sums.

If the sums agree but for some angles, the programs are the same circuit but for those rotations,
and the distance is at most what the rotations add up to. That proves equality. Sums that disagree
otherwise may still be one operator, so a difference is claimed only where it too has a proof.

Measured programs may also differ by a last relabelling of the outcomes and by phases on those.
Their total variation is at most the distance that is left.
"""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from qba_ir.ir import Program, Unitary
from qba_ir.ir.printer import lines
from qba_ir.verification.criterion import Criterion, Finding, UndecidedError
from qba_ir.verification.declared import declares_everything, input_qubits
from qba_ir.verification.simulation.integers import expandable
from qba_ir.verification.symbolic.axes import FlipNames
from qba_ir.verification.symbolic.blocks import without_blocks
from qba_ir.verification.symbolic.exact_form import check_memory, elementary_steps, exact_turn
from qba_ir.verification.symbolic.observed import final_values, herald_gain, light_cone, rules
from qba_ir.verification.symbolic.one_qubit import with_runs_fused
from qba_ir.verification.symbolic.parities import ZERO, Parity, Phase, Span, vanishes
from qba_ir.verification.symbolic.tracing import trace

# Multiples of 1/16 of a turn can cancel between different parities, as phases of degree up to five
# are written in more than one way. What is left of an angle beside them is a stray rotation.
_GRID = 16
_QUOTED = 60


class _Stray(NamedTuple):
    """A rotation by `turns` that one program has beyond the other: about X if `is_flip`."""

    turns: float
    parity: Parity
    is_flip: bool


def compare_symbolically(
    first: Program,
    second: Program,
    criterion: Criterion,
    *,
    fuse: bool = False,
    coprime_to: int = 1,
) -> Finding:
    """With `fuse`, runs of one-qubit gates are multiplied out first.

    Nothing is decided if the programs differ by an angle whose denominator is not `coprime_to`.
    """
    check = "symbolic, in exact arithmetic"
    if fuse:
        check += " but for runs of one-qubit gates, multiplied numerically"
    elif any(isinstance(op, Unitary) for program in (first, second) for op in program):
        check += " but for dense blocks, compared numerically"
    if is_sampled := bool(expandable(first) or expandable(second)):
        check += ", with the gates of each adder run on samples"
    try:
        difference = _Difference(first, second, criterion, fuse)
        if math.gcd(difference.denominator, coprime_to) > 1:
            raise UndecidedError("they differ by an angle that holds a parameter")
        lower, upper, witness = difference.bounds()
    except UndecidedError as reason:
        return Finding(check, witness=str(reason))
    if criterion.renormalizes(first, second) and upper:
        return Finding(check, witness=f"renormalising may magnify this without limit: {witness}")
    return Finding(check, 0.0 if is_sampled else lower, upper, witness, proved=not is_sampled)


class _Difference:
    """The second program's path sum less the first's."""

    def __init__(self, first: Program, second: Program, criterion: Criterion, fuse: bool) -> None:
        self._programs, self._criterion = (first, second), criterion
        a, b = first.unplaced(), second.unplaced()
        blocks = [without_blocks(a, b), without_blocks(b, a)]
        if fuse:
            fused = [with_runs_fused(placed) for placed, _ in blocks]
            blocks = [(f, e + error) for (f, e), (_, error) in zip(fused, blocks, strict=True)]
        self._block_error = sum(error for _, error in blocks)
        steps = [elementary_steps(placed) for placed, _ in blocks]
        if first.is_measured:
            steps = [light_cone(side) for side in steps]
        self._turn = exact_turn(operation for side in steps for _, operation in side)
        scratch = max((op.scratch for p in (first, second) for op in expandable(p)), default=0)
        width = max(first.num_qubits, second.num_qubits) + scratch
        for side in steps:
            check_memory((operation for _, operation in side), width)
        names, inputs = FlipNames(width), input_qubits(first)
        self._sums = [trace(side, width, inputs, self._turn, names) for side in steps]
        self._zero = self._postselected_zeros()
        self._unseen = self._observed_alike() if first.is_measured else None
        self._strays: list[_Stray] = []
        self._rests: list[int] = []
        self._on_grid: list[tuple[Parity, int]] = []
        self._global_turns = self._subtract()
        #: The least common one of the angles that the programs differ by.
        self.denominator = 2 * self._turn // math.gcd(2 * self._turn, *self._rests)

    def bounds(self) -> tuple[float, float, str]:
        """A lower and an upper bound on the distance, and where the programs part."""
        first, second = self._sums
        drift = self._drift()
        miswired = [
            qubit
            for qubit, (a, b) in enumerate(zip(first.wires, second.wires, strict=True))
            if self._zero.reduce(a ^ b) and not self._unseen
        ]
        if first.flips.keys() != second.flips.keys() or not vanishes(self._on_grid, _GRID):
            raise UndecidedError(self._first_disagreement(miswired))
        if not self._unseen and set(first.bits.values()) != set(second.bits.values()):
            raise UndecidedError("the measurements do not match")
        if miswired:
            # The outputs are permuted, which takes some basis state to an orthogonal one.
            lower = math.sqrt(2) - drift if self._declares_everything() else 0.0
            place = self._describe([(1, second.places.wires.get(qubit, -1)) for qubit in miswired])
            return (
                max(lower, 0.0),
                math.inf,
                f"qubit {miswired[0]} ends with another value; {place}",
            )
        upper = drift + _chord(self._global_turns)
        worst = max(self._strays, key=lambda stray: abs(stray.turns), default=_Stray(0.0, 0, False))
        others = drift - math.pi * abs(worst.turns)
        lower = (
            0.0 if first.conditions or first.bits else max(self._least_effect(worst) - others, 0.0)
        )
        if abs(worst.turns) < abs(self._global_turns) / 2:
            return lower, upper, f"the global phase differs by {self._global_turns:.3g} turns"
        place = self._describe([self._place(worst.parity, worst.is_flip)])
        return lower, upper, f"a rotation differs by {abs(worst.turns):.3g} turns; {place}"

    def _drift(self) -> float:
        """How far the strays and the dense blocks can move the result."""
        turns = [abs(stray.turns) for stray in self._strays]
        if not (self._unseen and self._criterion.against_construction):
            return math.pi * math.fsum(turns) + self._block_error
        gain = herald_gain(self._programs[0], self._sums)
        magnified = (gain(stray.parity) * abs(stray.turns) for stray in self._strays)
        return math.pi * math.fsum(magnified) + gain(~ZERO) * self._block_error

    def _postselected_zeros(self) -> Span:
        """The parities that are zero on each path that survives, which must be the same paths."""
        spans = [
            Span(p for held, bound in side.conditions for p in held[(bound - 1).bit_length() :])
            for side in self._sums
        ]
        first, second = (
            {
                (tuple(map(spans[0].reduce, held[: bound.bit_length()])), bound)
                for held, bound in side.conditions
                if bound.bit_count() > 1
            }
            for side in self._sums
        )
        if first != second or not (spans[0].contains(spans[1]) and spans[1].contains(spans[0])):
            raise UndecidedError("the postselections do not match")
        return spans[0]

    def _observed_alike(self) -> Span:
        """The parities that a shot settles, which must be the same ones and be read alike."""
        a, b = map(final_values, self._sums)
        first, second = map(rules, self._programs, self._sums)
        if first != second or not (a.contains(b) and b.contains(a)):
            raise UndecidedError("the readouts are not the same functions of the path")
        return a

    def _subtract(self) -> float:
        """Sort the differences into strays and multiples of the grid; return the global phase."""
        first, second = self._sums
        turn, step = self._turn, self._turn // _GRID
        phase = Phase(turn, second.phase.constant - first.phase.constant)
        for side, sign in ((first, -1), (second, 1)):
            for parity, angle in side.phase.angles.items():
                phase.add(self._zero.reduce(parity), sign * angle)
        # A stray phase on a parity is a Z rotation, and a global phase of half its angle.
        doubled = 2 * phase.constant
        for parity, angle in phase.angles.items():
            steps = (angle + step // 2) // step
            self._on_grid.append((parity, steps))
            if self._unseen:  # Less the same phase on what the shot settles of this parity.
                hidden = self._unseen.reduce(parity)
                self._on_grid.append((parity ^ hidden, -steps))
                if not hidden:
                    continue
            if rest := angle - steps * step:
                self._strays.append(_Stray(rest / turn, parity, is_flip=False))
                self._rests.append(rest)
                doubled += rest
        for flip in first.flips.keys() & second.flips.keys():
            if rest := second.flips[flip] - first.flips[flip]:
                self._strays.append(_Stray(rest / turn, flip, is_flip=True))
                self._rests.append(rest)
        centred = (doubled + turn) % (2 * turn) - turn
        self._rests.append(centred if self._criterion.global_phase and not self._unseen else 0)
        return self._rests[-1] / (2 * turn)

    def _least_effect(self, stray: _Stray) -> float:
        """How far this rotation and the global phase must move some declared input."""
        program = self._programs[0]
        effects = [_chord(self._global_turns + sign * stray.turns / 2) for sign in (1, -1)]
        reads_input_only = not stray.is_flip and stray.parity >> program.data_qubits + 1 == 0
        if self._declares_everything() or reads_input_only:
            return max(effects)
        # The inputs might all reach the rotation in the eigenspace that it moves less.
        return min(effects) if self._criterion.global_phase else 0.0

    def _declares_everything(self) -> bool:
        return all(map(declares_everything, self._programs))

    def _first_disagreement(self, miswired: list[int]) -> str:
        first, second = self._sums
        unmatched = first.flips.keys() ^ second.flips.keys()
        places = [self._place(flip, is_flip=True) for flip in unmatched]
        places += [(1, second.places.wires.get(qubit, -1)) for qubit in miswired]
        # Truncation drops small rotations, but never turns a parity that its source does not.
        places += [
            self._place(stray.parity, stray.is_flip)
            for stray in self._strays
            if abs(stray.turns) > self._criterion.tolerance
            or not (stray.is_flip or stray.parity in first.places.phases)
        ]
        # Coarse angles also differ between equal programs, so they are the weakest clue.
        for coarseness in (_GRID // 4, _GRID // 2, _GRID):
            suspects = (parity for parity, steps in self._on_grid if steps % coarseness)
            places = places or [self._place(parity, is_flip=False) for parity in suspects]
        return self._describe(places)

    def _place(self, parity: Parity, is_flip: bool) -> tuple[int, int]:
        """Which program turns this parity or makes this flip, the second if both do, and where."""
        for side in (1, 0):
            path_sum = self._sums[side]
            places = path_sum.places.flips if is_flip else path_sum.places.phases
            if parity in places:
                return side, places[parity]
        return 0, -1

    def _describe(self, places: Iterable[tuple[int, int]]) -> str:
        known = [(side, at) for side, at in places if 0 <= at < len(self._programs[side])]
        if not known:
            return "they part at the end"
        side, index = min(known, key=lambda place: (-place[0], place[1]))
        program = self._programs[side]
        header = replace(program, operations=(), readouts=(), heralds=())
        line = sum(1 for _ in lines(header)) + index + 1
        text = program.operations[index].text()
        quoted = text if len(text) <= _QUOTED else f"{text[:_QUOTED]}..."
        return f"they part by line {line} of the {('first', 'second')[side]} program: {quoted}"


def _chord(turns: float) -> float:
    """The distance from 1 to exp(2πi·turns)."""
    return 2 * abs(math.sin(math.pi * turns))
