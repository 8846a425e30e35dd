"""A program regrouped for synthesis: rotations on parities, and the events that separate them.

A qubit's life is cut into stages by the operations that change its value. All phases on the same
stages add up, whichever blocks they came from, so a chirp and a QFT merge here by construction.

Angles are integers over one denominator. One with parameters is an `Affine`, which adds like them.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations
from typing import Any

from qba_ir.ir import (
    BlockEncodedDiag,
    Gate,
    Operation,
    PhasePoly,
)
from qba_ir.ir.gate import cx
from qba_ir.ir.numbers import common_denominator, divided, numerator_over
from qba_ir.ir.parameter import Affine, Angle, constant_of
from qba_ir.synthesis.phases.tables import Table, block_encoding_table, monomial_table

# Below this many terms, a table is cheaper than a second network.
_SHARED_CONTROL_TERMS = 4


@dataclass(eq=False, slots=True)
class Stage:
    """One qubit between two changes of its value. Angles are over the schedule's denominator."""

    qubit: int
    own_angle: int = 0
    #: The angle on the XOR of this stage and another.
    pair_angles: dict[Stage, int] = field(default_factory=dict)
    start: Event | None = None
    end: Event | None = None

    @property
    def deadline(self) -> float:
        return self.end.order if self.end else math.inf


@dataclass(eq=False, slots=True)
class Event:
    """Something other than a one- or two-qubit phase. `order` is its place in the program."""

    order: int
    action: Operation | Table
    reads: list[Stage]
    ends: list[Stage]
    starts: list[Stage] = field(default_factory=list)


@dataclass(frozen=True)
class Schedule:
    first_stages: list[Stage]
    events: list[Event]
    denominator: int
    global_phase: Angle


def build_schedule(operations: Sequence[Operation], width: int) -> Schedule:
    denominators = {op.denominator for op in operations if isinstance(op, PhasePoly)}
    denominators |= {constant_of(op.turns).denominator for op in operations if isinstance(op, Gate)}
    # Room to halve an angle twice, for a product of three bits.
    builder = _Builder(width, 4 * common_denominator(denominators))
    for operation in operations:
        builder.add(operation)
    return builder.finish()


class _Builder:
    def __init__(self, width: int, denominator: int) -> None:
        self._first = [Stage(qubit) for qubit in range(width)]
        self._stages = self._first.copy()
        self._denominator = denominator
        self._events: list[Event] = []
        self._global_phase = Fraction(0)
        # Angles on products of two current stages. They may yet cancel, so they become parities
        # only when one of the two ends.
        self._products: list[dict[int, int]] = [{} for _ in range(width)]

    def add(self, operation: Operation) -> None:
        quarter = self._denominator // 4
        match operation:
            case PhasePoly():
                self._add_phase(operation)
            case BlockEncodedDiag(ancilla=ancilla):
                # The unitary is exp(iφ)·RY(2θ)·Z = exp(iφ)·S·H·RZ(2θ)·H·S.
                table, constant = block_encoding_table(operation)
                self._global_phase += constant
                self._stages[ancilla].own_angle += quarter
                self._add_event(Gate("h", [ancilla]), ends=[ancilla])
                self._add_event(table, reads=table.qubits)
                self._add_event(Gate("h", [ancilla]), ends=[ancilla])
                self._stages[ancilla].own_angle += quarter
            case Gate("gphase", _, turns):
                self._global_phase += turns
            case Gate("p", (qubit,), turns):
                self._stages[qubit].own_angle += numerator_over(turns, self._denominator)
            case Gate("h", (qubit,)):
                # H = S·RX(1/4)·S = S†·RX(−1/4)·S†. Take the form that cancels a phase, if one does.
                self._settle(qubit)
                sign = -1 if self._stages[qubit].own_angle == quarter else 1
                self._add_x_rotation(qubit, sign * quarter, Fraction(sign, 4), sign * quarter)
            case Gate("ry", (qubit,), turns):
                self._add_x_rotation(qubit, -quarter, turns, quarter)
            case Gate("cx", (control, target)):
                self._add_event(operation, reads=[control], ends=[target])
            case _:
                self._add_event(operation, ends=operation.qubits)

    def finish(self) -> Schedule:
        for qubit in range(len(self._stages)):
            self._settle(qubit)
        return Schedule(self._first, self._events, self._denominator, self._global_phase)

    def _add_x_rotation(self, qubit: int, before: int, turns: Angle, after: int) -> None:
        self._stages[qubit].own_angle += before
        self._add_event(Gate("rx", [qubit], turns), ends=[qubit])
        self._stages[qubit].own_angle += after

    def _add_phase(self, phase: PhasePoly) -> None:
        terms = phase.bit_numerators(self._denominator)
        higher = {qubits: terms.pop(qubits) for qubits in list(terms) if len(qubits) > 2}
        controlled = {}
        while (control := _shared_control(higher)) is not None:
            controlled[control] = {
                bits: higher.pop(bits) for bits in list(higher) if control in bits
            }
        if higher:
            # The table visits these pairs anyway.
            pairs = {pair for qubits in higher for pair in combinations(qubits, 2)}
            higher |= {pair: terms.pop(pair) for pair in sorted(pairs & terms.keys())}
            table = monomial_table(higher, self._denominator)
            self._add_event(table, reads=table.qubits)
        for qubits, angle in terms.items():
            if len(qubits) == 2:
                self._add_product(*qubits, angle=angle)
            elif qubits:
                self._stages[qubits[0]].own_angle += angle
            else:
                self._global_phase += divided(angle, self._denominator)
        for control, products in controlled.items():
            self._add_controlled_products(control, products)

    def _add_controlled_products(self, control: int, terms: dict[tuple[int, ...], int]) -> None:
        """c·x·y = (x·y + c·y − (x ⊕ c)·y)/2: two quadratic networks, the second under CX gates."""
        rows: dict[int, dict[int, int]] = {}
        for qubits, angle in sorted(terms.items()):
            x, y = (qubit for qubit in qubits if qubit != control)
            half = rows.setdefault(x, {})[y] = self._half(angle)
            self._add_product(x, y, angle=half)
            self._add_product(control, y, angle=half)
        for x, row in rows.items():
            self.add(cx(control, x))
            for y, half in row.items():
                self._add_product(x, y, angle=-half)
        for x in rows:
            self.add(cx(control, x))

    def _add_product(self, a: int, b: int, *, angle: int) -> None:
        self._products[a][b] = self._products[b][a] = self._products[a].get(b, 0) + angle

    def _settle(self, qubit: int) -> None:
        """Write each product with this qubit as parities: x·y = (x + y − x ⊕ y)/2."""
        stage = self._stages[qubit]
        for other, angle in self._products[qubit].items():
            del self._products[other][qubit]
            if half := self._half(angle):
                partner = self._stages[other]
                stage.own_angle += half
                partner.own_angle += half
                stage.pair_angles[partner] = partner.pair_angles[stage] = -half
        self._products[qubit].clear()
        stage.own_angle %= self._denominator

    def _half(self, angle: int | Any) -> int | Any:
        """Half of `angle` within half a turn of zero, so a small rotation has small halves."""
        if isinstance(angle, Affine):
            return (angle - angle.constant) / 2 + self._half(angle.constant)
        angle %= self._denominator
        return (angle - self._denominator if 2 * angle > self._denominator else angle) // 2

    def _add_event(
        self, action: Operation | Table, reads: Sequence[int] = (), ends: Sequence[int] = ()
    ) -> None:
        stages = self._stages
        event = Event(
            len(self._events), action, [stages[q] for q in reads], [stages[q] for q in ends]
        )
        self._events.append(event)
        for stage in event.ends:
            self._settle(stage.qubit)
            stage.end = event
            stages[stage.qubit] = Stage(stage.qubit, start=event)
            event.starts.append(stages[stage.qubit])


def _shared_control(terms: Collection[tuple[int, ...]]) -> int | None:
    """A qubit that is in enough of these cubic terms to be treated as their control."""
    if any(len(qubits) > 3 for qubits in terms):
        return None
    uses = Counter(qubit for qubits in terms for qubit in qubits).most_common(1)
    return uses[0][0] if uses and uses[0][1] >= _SHARED_CONTROL_TERMS else None
