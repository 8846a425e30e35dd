"""Find the Hadamards and phases in runs of one-qubit gates, by exact identities alone."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from qba_ir.kit import AdaptivePass, Context, Gate, Operation, Pass, PhasePoly, Program

_ZERO, _QUARTER, _HALF = Fraction(0), Fraction(1, 4), Fraction(1, 2)


class Recovery(AdaptivePass):
    """A pass for circuits that came from elsewhere."""

    def adapted(self, context: Context) -> Sequence[Pass]:
        if context.counts_t:
            return []
        # A transform was built as synthesis wants it, and a routed program must keep to its edges.
        is_finished = context.source.transform or context.source.layout
        return [(lambda program: program) if is_finished else self]


@dataclass(frozen=True)
class RecoverHadamards(Recovery):
    """Write a run of one-qubit gates, such as ry then rx, as one gate between two phases."""

    def __call__(self, program: Program) -> Program:
        slots: list[Sequence[Operation]] = [[operation] for operation in program]
        for run in _runs(program):
            old = [gate for index in run for gate in _gates(program.operations[index])]
            if _count_tilts(old) < 2:
                continue
            new = _merged(old)
            if _count_tilts(new) < _count_tilts(old) and _length(new) <= _length(old):
                for index in run:
                    slots[index] = new if index == run[-1] else ()
        return program.with_operations(operation for slot in slots for operation in slot)


class _Euler(NamedTuple):
    """A global phase, and rotations about Z, X and Z in order of time. All are in turns."""

    phase: Fraction
    before: Fraction
    tilt: Fraction
    after: Fraction

    @classmethod
    def of(cls, gate: Gate) -> _Euler:
        turns = gate.turns
        return {
            "gphase": cls(turns, _ZERO, _ZERO, _ZERO),
            "p": cls(turns / 2, turns, _ZERO, _ZERO),
            "rx": cls(_ZERO, _ZERO, turns, _ZERO),
            "ry": cls(_ZERO, -_QUARTER, turns, _QUARTER),
            "h": cls(_QUARTER, _QUARTER, _QUARTER, _QUARTER),
            "x": cls(_QUARTER, _ZERO, _HALF, _ZERO),
        }[gate.name]

    def then(self, other: _Euler) -> _Euler | None:
        """The product, if enough of the angles are right angles for it to be exact."""
        a, z, b = self.tilt, self.after + other.before, other.tilt
        if sign := _cosine(z):
            before, tilt, after = z, b + sign * a, _ZERO
        elif sign := _cosine(b):
            before, tilt, after = _ZERO, a + b, sign * z
        elif sign := _cosine(a):
            before, tilt, after = sign * z, a + b, _ZERO
        elif _sine(a) and _sine(b):
            before, tilt, after = -_cosine(a + b) * _QUARTER, a + b - _sine(b) * z, _QUARTER
        elif sign := _sine(z) * _sine(b):
            before, tilt, after = z, b, sign * a
        elif sign := _sine(z) * _sine(a):
            before, tilt, after = sign * b, a, z
        else:
            return None
        return _Euler(self.phase + other.phase, self.before + before, tilt, after + other.after)

    def gates(self, qubits: tuple[int, ...]) -> list[Gate]:
        """The shortest way to write it: at most one gate between two phases."""
        if sign := _cosine(self.tilt):
            middle = Gate("x" if sign < 0 else "p", qubits)
            gathered = self._replace(before=_ZERO, after=self.after + sign * self.before)
            return gathered._around(middle)
        mirrored = _Euler(self.phase, self.before + _HALF, -self.tilt, self.after - _HALF)
        forms = [
            euler._around(middle)
            for euler in (self, mirrored)
            for middle in [Gate("h", qubits), *(Gate(n, qubits, euler.tilt) for n in ("rx", "ry"))]
            if _cosine(euler.tilt - _Euler.of(middle).tilt) == 1
        ]
        return min(forms, key=_length)

    def _around(self, middle: Gate) -> list[Gate]:
        """`middle`, whose tilt is this one's but for whole turns, and the phases that it lacks."""
        own = _Euler.of(middle)
        before, after = self.before - own.before, self.after - own.after
        phase = self.phase - own.phase + (self.tilt - own.tilt - before - after) / 2
        gates = Gate("p", middle.qubits, before), middle, Gate("p", middle.qubits, after)
        return [g for g in (Gate("gphase", [], phase), *gates) if g.turns or g.name in ("h", "x")]


def _cosine(turns: Fraction) -> int:
    """The cosine where it is ±1, and 0 elsewhere."""
    return (turns % 1 == 0) - (turns % 1 == _HALF)


def _sine(turns: Fraction) -> int:
    return _cosine(turns - _QUARTER)


def _runs(program: Program) -> Iterator[list[int]]:
    """The places of each unbroken run of one-qubit gates and phases on one qubit."""
    runs: defaultdict[int, list[int]] = defaultdict(list)
    for index, operation in enumerate(program):
        qubits = operation.qubits
        if len(qubits) == 1 and isinstance(operation, Gate | PhasePoly):
            runs[qubits[0]].append(index)
        else:
            yield from (runs.pop(qubit) for qubit in qubits if qubit in runs)
    yield from runs.values()


def _gates(operation: Operation) -> list[Gate]:
    if isinstance(operation, PhasePoly):
        terms = operation.bit_terms().items()
        return [Gate("p" if qubits else "gphase", qubits, turns) for qubits, turns in terms]
    return [operation] if isinstance(operation, Gate) else []


def _merged(gates: Sequence[Gate]) -> list[Gate]:
    factors: list[_Euler] = []
    for euler in map(_Euler.of, gates):
        while factors and (product := factors[-1].then(euler)):
            euler = product
            factors.pop()
        factors.append(euler)
    qubits = max(gate.qubits for gate in gates)
    return [gate for euler in factors for gate in euler.gates(qubits)]


def _count_tilts(gates: Sequence[Gate]) -> int:
    return sum(gate.name not in ("p", "gphase") for gate in gates)


def _length(gates: Sequence[Gate]) -> int:
    return sum(len(gate.qubits) for gate in gates)
