"""From CX gates to ZZ rotations, and back. Both are exact, and stay on the same pairs of wires."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import groupby

from qba_ir.ir import Conditioned, Gate, Operation, Program
from qba_ir.ir.decompose import rzz_as_phase, rzz_for_cx, with_cx_restored
from qba_ir.ir.gate import cx
from qba_ir.ir.parameter import Affine, Angle

#: The largest angle of an RZZ, in turns. It is then a CZ, but for one-qubit gates.
STRONGEST = _QUARTER = Fraction(1, 4)
_ZERO = Fraction(0)
# What a wire of a block can hold: the input of its first wire, of its second, or their XOR.
_FIRST, _SECOND, _BOTH = 1, 2, 3


def without_rzz(program: Program, as_phases: bool = False) -> Program:
    """Each RZZ as a phase gate between two CX or, if `as_phases` and it can be, a `PhasePoly`."""

    def opened(operation: Operation) -> Iterable[Operation]:
        match operation:
            case Gate("rzz"):
                return [rzz_as_phase(operation)] if as_phases else _as_cx(operation)
            case Conditioned(bit, Gate("rzz") as gate):
                return [Conditioned(bit, part) for part in _as_cx(gate)]
            case _:
                return [operation]

    if not program.body.has_rzz:
        return program
    steps = with_cx_restored(program.operations)
    return program.with_operations(part for _, operation in steps for part in opened(operation))


def for_cx(program: Program) -> Program:
    """`program` for a backend or a device that has no RZZ, with the same layout and readouts."""
    return without_rzz(replace(program, target="cx") if program.machine.has_rzz else program)


def _as_cx(rzz: Gate) -> list[Gate]:
    return [Gate("gphase", [], -rzz.turns / 2), *on_pair(*rzz.qubits, turns=rzz.turns)]


def on_pair(a: int, b: int, *, turns: Angle) -> list[Gate]:
    """A phase on the XOR of two wires."""
    return [cx(a, b), Gate("p", [b], turns), cx(a, b)]


def fuse_rzz(program: Program) -> Program:
    """Replace CX gates by RZZ of more than 0 and at most 1/4 turn, where the angle is known.

    A run of CX and phase gates on two wires takes one RZZ if it is diagonal or has one CX left
    over, and never more than three. Rotations of one pair add up across all that commutes.
    """
    body, ending = program.split_ending()
    circuit = _Circuit()
    for bit, run in groupby(body, lambda op: op.bit if isinstance(op, Conditioned) else None):
        if bit is not None:
            branch = _Circuit().extend(op.gate for op in run if isinstance(op, Conditioned))
            gates = branch.operations()
            circuit.extend(Conditioned(bit, gate) for gate in gates if isinstance(gate, Gate))
        else:
            circuit.extend(run)
    return program.with_operations([*circuit.operations(), *ending])


@dataclass
class _Block:
    """CX and phase gates on two wires: what each now holds, and the phase on their inputs' XOR."""

    holds: dict[int, int]
    turns: Angle = _ZERO


@dataclass
class _Circuit:
    """Written operations, then phases that wait until a wire changes, then the open blocks."""

    _written: list[Operation] = field(default_factory=list)
    _global: Angle = _ZERO
    _own: dict[int, Angle] = field(default_factory=lambda: defaultdict(Fraction))
    #: The phase on the XOR of two wires, under each of them.
    _pairs: dict[int, dict[int, Angle]] = field(default_factory=lambda: defaultdict(dict))
    _blocks: dict[int, _Block] = field(default_factory=dict)

    def extend(self, operations: Iterable[Operation]) -> "_Circuit":
        for operation in operations:
            match operation:
                case Gate("gphase", _, turns):
                    self._global += turns
                case Gate("p", (wire,), turns):
                    self._add_phase(wire, turns)
                case Gate("cx", (control, target)):
                    self._add_cx(control, target)
                case _:
                    for wire in operation.qubits:
                        self._close(wire)
                    for wire in operation.qubits:
                        self._flush(wire)
                    self._written.append(operation)
        return self

    def operations(self) -> Iterator[Operation]:
        for wire in list(self._blocks):
            self._close(wire)
        for wire in sorted({*self._own, *self._pairs}):
            self._flush(wire)
        if self._global % 1:
            yield Gate("gphase", [], self._global)
        yield from self._written

    def _add_phase(self, wire: int, turns: Angle) -> None:
        if not (block := self._blocks.get(wire)):
            self._own[wire] += turns
        elif block.holds[wire] == _BOTH:
            block.turns += turns
        else:
            self._own[list(block.holds)[block.holds[wire] == _SECOND]] += turns

    def _add_cx(self, control: int, target: int) -> None:
        block = self._blocks.get(control)
        if not block or target not in block.holds:
            self._close(control)
            self._close(target)
            block = _Block({control: _FIRST, target: _SECOND})
            self._blocks[control] = self._blocks[target] = block
        block.holds[target] ^= block.holds[control]

    def _close(self, wire: int) -> None:
        if not (block := self._blocks.get(wire)):
            return
        (a, first), (b, second) = block.holds.items()
        del self._blocks[a], self._blocks[b]
        if (first, second) == (_FIRST, _SECOND):
            self._add_pair(a, b, block.turns)
            return
        # Once a CX has put the XOR on a wire, its phase takes a one-qubit gate.
        control, target = (b, a) if first == _BOTH else (a, b)
        self._pairs[b].pop(a, None)
        turns = block.turns + self._pairs[a].pop(b, _ZERO)
        self._cx(control, target)
        self._own[target] += turns
        if first == _SECOND or second == _FIRST:
            self._cx(target, control)
        if _BOTH not in (first, second):
            self._cx(control, target)

    def _cx(self, control: int, target: int) -> None:
        self._flush(target)
        self._written += rzz_for_cx(control, target)
        self._own[control] -= _QUARTER
        self._global += _QUARTER / 2

    def _add_pair(self, a: int, b: int, turns: Angle) -> None:
        self._pairs[a][b] = self._pairs[b][a] = self._pairs[a].get(b, _ZERO) + turns

    def _flush(self, wire: int) -> None:
        """Write the phases that wait on `wire`. One on an XOR is an RZZ, and half of it global."""
        is_flipped = False
        for other, turns in self._pairs.pop(wire, {}).items():
            del self._pairs[other][wire]
            if not isinstance(turns, Affine) and not -STRONGEST < turns <= STRONGEST:
                # Half a turn on an XOR is a Z on each wire.
                halves = Fraction(-((STRONGEST - turns) // Fraction(1, 2)), 2)
                turns -= halves
                self._own[wire] += halves
                self._own[other] += halves
            self._global += turns / 2
            if turns:
                if is_flipped != (not isinstance(turns, Affine) and turns < 0):
                    is_flipped = not is_flipped
                    self._written.append(Gate("x", [wire]))  # It negates the angle.
                self._written.append(
                    Gate("rzz", sorted((wire, other)), -turns if is_flipped else turns)
                )
        if is_flipped:
            self._written.append(Gate("x", [wire]))
        if (turns := self._own.pop(wire, _ZERO)) % 1:
            self._written.append(Gate("p", [wire], turns))
