"""Programs that a peephole rule is likely to fire on.

A rule wants certain neighbours on certain qubits, which independent draws almost never give. So
each program is spelt from an alphabet of a few operations on a few qubits, in repeats, inverses and
conjugations. It takes thousands of them, so they come from `random`, which is far quicker than
Hypothesis, and `shrunk` does the shrinking.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import cycle, permutations
from random import Random
from typing import TypeVar

from qba_ir.errors import QbaError
from qba_ir.ir import (
    Conditioned,
    Fourier,
    Gate,
    Measure,
    Operation,
    PhasePoly,
    Postselect,
    Program,
    Register,
    Toffoli,
)
from qba_ir.ir.domain import axis_domains
from qba_ir.ir.gate import GATE_SHAPES
from qba_ir.testing.parts import ANGLES, EARLY_BITS

#: Examples of each kind of structured operation, on qubits 0, 1, ….
Samples = Mapping[type, Sequence[Operation]]
_Letter = TypeVar("_Letter", bound=Operation)

_CLIFFORD_T = [Fraction(1, 2), Fraction(1, 4), Fraction(1, 8)]
_SHAPES = [(2,), (3,), (3,), (4,), (5,), (6,), (7,), (3, 3), (2, 3)]
# Most rules are about these gates.
_NAMES = [*GATE_SHAPES, "h", "h", "cx", "cx", "p", "p", "x"]


def runs(samples: Samples) -> Iterator[Program]:
    """The same endless stream each time. Every promise that a program makes is kept."""
    writer = Writer(samples, Random(0))
    families = [writer.gates, writer.structured, writer.structured, writer.measured] * 2
    families += [writer.gates, writer.promising, writer.transforming]
    return (family() for family in cycle(families))


def shrunk(program: Program, fails: Callable[[Program], bool]) -> Program:
    """`program` without each stretch of operations that it can lose and still fail."""
    span = len(program)
    while span:
        before = len(program)
        for start in reversed(range(0, before, max(span // 2, 1))):
            rest = program.operations[:start] + program.operations[start + span :]
            try:
                shorter = program.with_operations(rest)
            except QbaError:  # It reads a bit that is no longer measured.
                continue
            if len(shorter) < len(program) and _pairs_its_ands(shorter) and fails(shorter):
                program = shorter
        if len(program) == before:
            span = span // 2 if span > 4 else span - 1
    return program


def _pairs_its_ands(program: Program) -> bool:
    ands = [op for op in program if isinstance(op, Toffoli) and op.role != "toggle"]
    return [replace(op, role="erase") for op in ands[::2] if op.role == "compute"] == ands[1::2]


class Writer:
    """Each public method writes one more program of its family."""

    def __init__(self, samples: Samples, random: Random) -> None:
        self._samples, self._random = samples, random

    def gates(self) -> Program:
        width = self._random.choice([1, 1, 2, 2, 2, 3])
        length = self._random.choice([4, 30, 60])
        return self._declared(self._word(self._gates(width, 4), length), width)

    def structured(self) -> Program:
        kinds = self._random.choices(list(self._samples), k=self._random.choice([1, 2, 2]))
        chosen = [self._random.choice(self._samples[kind]) for kind in kinds * 2]
        # A rule that merges two operations wants different ones on the same qubits.
        alike = [op for op in self._samples[kinds[0]] if op.qubits == chosen[0].qubits]
        chosen += self._some(alike, 1)
        width = max(self._random.randint(1, 3), *(len(op.qubits) for op in chosen))
        letters = [self._placed(op, width) for op in chosen + chosen[:2]]
        if self._random.random() < 0.4:
            letters += self._some(self._gates(width, 2), 4)
        return self._declared(self._word(letters, self._random.choice([2, 8, 20])), width)

    def measured(self) -> Program:
        """Measurements and conditioned gates among plain ones, and then a measurement of all."""
        width = self._random.randint(1, 3)
        gates = [gate for gate in self._gates(width, 3) if gate.name != "swap"]
        letters: list[Operation] = [*self._some(gates, 4)]
        letters += [Conditioned(bit, gate) for gate in self._some(gates, 2) for bit in (0, 1)]
        letters += [Measure([self._random.randrange(width)]) for _ in range(2)]
        # Between these, a wrong phase changes the outcomes too.
        tilts = [Gate("rx", [qubit], Fraction(1, 7 + qubit)) for qubit in range(width)]
        body: list[Operation] = []
        bits = 0
        for operation in self._word(letters, 16):
            if isinstance(operation, Measure):
                if bits < EARLY_BITS:
                    body.append(Measure(operation.qubits, [bits]))
                    bits += 1
            elif not isinstance(operation, Conditioned) or operation.bit < bits:
                body.append(operation)
        last = Measure(range(width), range(bits, bits + width))
        return self._declared([*body, *self._random.choice([tilts, []]), last], width)

    def promising(self) -> Program:
        """ANDs that are computed into an ancilla, used and erased."""
        letters: list[Operation] = [*self._some(self._gates(4, 3), 8)]
        letters += [Gate("cx", [3, self._random.randrange(3)])]
        letters += [self._placed(Toffoli(0, 1, 2), 4), Gate("p", [3], self._angle())]
        outside = [op for op in letters if 3 not in op.changed]
        body = self._word(outside, self._random.randrange(3))
        for _ in range(self._random.randint(1, 3)):
            a, b = self._random.sample(range(3), 2)
            compute = Toffoli(a, b, 3, "compute")
            inside = [op for op in outside if {a, b}.isdisjoint(op.changed)]
            body += [compute, *self._word(inside, self._random.randrange(3)), compute.inverse()]
            body += self._word(outside, self._random.randrange(2))
        return Program(body, 3, 1)

    def transforming(self, shape: tuple[int, ...] | None = None) -> Program:
        """`Fourier` operations on the axes of a grid, with phases and perhaps a control."""
        shape = shape or self._random.choice(_SHAPES)
        has_control = self._random.random() < 0.4
        axes = axis_domains((2,) * has_control + shape)
        width = sum(len(axis.qubits) for axis in axes)
        letters: list[Operation] = [Gate("h", [width - 1])] * has_control
        for axis in axes[has_control:]:
            k, other = Register(axis.qubits), Register(self._random.choice(axes).qubits)
            periodic = Fraction(self._random.randint(1, 3), axis.bound)
            for turns in (periodic, self._random.choice([periodic / 2, self._angle()])):
                factors = self._random.choice([[k], [k], [k, k], [k, other], [k, k, other]])
                letters.append(PhasePoly.term(turns, *factors))
            for sign in (1, -1):
                controls = [width - 1] * self._random.randint(0, has_control)
                letters.append(last := Fourier(axis.qubits, axis.bound, sign, controls))
        body = self._word(letters, self._random.choice([1, 3, 6]))
        if last.size < 1 << len(last.register) and self._random.random() < 0.2:
            body += [last, replace(last.inverse(), size=last.size + 1)]
        if len(axes) == 1:
            return Program(body, width, size=shape[0])
        return Program(body, width, shape=[axis.bound for axis in axes])

    def _word(self, letters: Sequence[Operation], length: int) -> list[Operation]:
        word: list[Operation] = []
        while len(word) < length:
            a = self._some(letters, self._random.choice([1, 1, 1, 2]))
            b = self._some([op for op in letters if op is not a[0]] or letters, 1)
            undo = [op if isinstance(op, Postselect | Measure) else op.inverse() for op in a[::-1]]
            motifs = [a + b, a + a, a + undo, a + b + a, a + b + undo]
            word += self._random.choices(motifs, weights=[2, 1, 1, 1, 2])[0]
        return word

    def _gates(self, width: int, most_names: int) -> list[Gate]:
        """A few kinds of gate, each on every choice of qubits."""
        fitting = [name for name in _NAMES if GATE_SHAPES[name][0] <= width]
        gates = []
        for name in self._random.choices(fitting, k=self._random.randint(2, most_names)):
            arity, period = GATE_SHAPES[name]
            turns = self._angle() if period else 0
            gates += [Gate(name, qubits, turns) for qubits in permutations(range(width), arity)]
        return gates

    def _angle(self) -> Fraction:
        return self._random.choice(self._random.choice([_CLIFFORD_T, _CLIFFORD_T, ANGLES]))

    def _placed(self, operation: Operation, width: int) -> Operation:
        shuffled = self._random.sample(range(width), width)
        return self._random.choice([operation, operation, operation.relabel(shuffled)])

    def _some(self, letters: Sequence[_Letter], count: int) -> list[_Letter]:
        return self._random.choices(letters, k=count) if letters else []

    def _declared(self, body: Sequence[Operation], width: int) -> Program:
        """Mostly with every input declared, as then no fault can hide."""
        if self._random.random() < 0.75:
            return Program(body, width)
        data = self._random.randint(1, width)
        size, budget = self._random.randint(1, 1 << data), self._random.choice([0, 1e-3])
        return Program(body, data, width - data, size=size, error_bound=budget, error_budget=budget)
