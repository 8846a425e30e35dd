"""Comparing simulated outputs: on every declared input, or on a few random states."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from qba_ir.ir import Gate, Program
from qba_ir.ir.notation import format_integer
from qba_ir.ir.operations import ComplexArray, RealArray
from qba_ir.verification.criterion import ROUNDING, Criterion, Finding
from qba_ir.verification.declared import input_values

# Work is counted in updates of one amplitude by one gate, a few nanoseconds each.
QUICK_WORK = 3e8
SDK_WORK = 1e9
PROOF_WORK = 3e9
PATIENT_WORK = 3e10
_AMPLITUDES = 1 << 24
_GATES_PER_STRUCTURED_OPERATION = 10
# The spectral norm of this many columns costs about as much as one more gate on them.
_COLUMNS_PER_GATE = 8


def work_for(states: int, *programs: Program) -> float:
    """The work of simulating this many states through each program; infinite past memory."""
    total = 0
    for program in programs:
        amplitudes = states << program.num_qubits
        if amplitudes > _AMPLITUDES:
            return math.inf
        gates = sum(1 if isinstance(op, Gate) else _weight(op.qubits) for op in program)
        total += amplitudes * (1 + gates + states // _COLUMNS_PER_GATE)
    return total


def affordable(states: int, work: float, *programs: Program) -> bool:
    return work_for(states, *programs) <= work


def _weight(qubits: tuple[int, ...]) -> int:
    return min(len(qubits), _GATES_PER_STRUCTURED_OPERATION)


@dataclass(frozen=True, eq=False)
class Inputs:
    """Unit vectors on the declared inputs, one to a column."""

    states: ComplexArray
    exhaustive: bool

    @classmethod
    def basis(cls, program: Program) -> Inputs:
        return cls(_embedded(program, np.eye(len(input_values(program)))), exhaustive=True)

    @classmethod
    def random(cls, program: Program, count: int) -> Inputs:
        """At most `count` orthogonal states."""
        shape = (2, len(input_values(program)), count)
        real, imaginary = np.random.default_rng(0).normal(size=shape)
        return cls(_embedded(program, np.linalg.qr(real + 1j * imaginary).Q), exhaustive=False)

    @property
    def check(self) -> str:
        return f"simulated {'all' if self.exhaustive else 'random'} inputs ({self.states.shape[1]})"

    def measure(
        self, first: ComplexArray, second: ComplexArray, criterion: Criterion, rows: Any = None
    ) -> Finding:
        """The distance between two sets of outputs, on the basis states `rows` or on all."""
        check = self.check
        if not (np.isfinite(first).all() and np.isfinite(second).all()):
            return Finding(check, math.inf, math.inf, "an amplitude is not a finite number")
        fit = Fit.of(first, second, criterion)
        first, second = fit.applied(first, second)
        difference = first - second
        lengths = np.linalg.norm(difference, axis=0)
        distance = _spectral_norm(difference) if self.exhaustive else float(lengths.max())
        column = int(lengths.argmax())
        name = f"random input {column + 1}"
        if self.exhaustive:
            name = f"input |{self.states[:, column].argmax()}>"
        witness = f"on {name}, {worst_output(first[:, column], second[:, column], rows)}"
        return Finding(check, distance / fit.slack, distance, witness, self.exhaustive, fit.gain)


@dataclass(frozen=True)
class Fit:
    """A factor for each side, which takes out what the criterion lets them differ by.

    Attributes:
        slack: How many times closer the best factors might bring them.
    """

    first: complex
    second: complex
    slack: float

    @classmethod
    def of(cls, first: ComplexArray, second: ComplexArray, criterion: Criterion) -> Fit:
        a, b = (1.0 if criterion.success_probability else _gain(side) for side in (first, second))
        if criterion.global_phase:
            return cls(a, b, slack=1.0)
        # The phase that is best on average can be twice as far as the best for the worst input.
        rows = min(len(first), len(second))
        return cls(a, b * np.exp(1j * np.angle(np.vdot(second[:rows], first[:rows]))), slack=2.0)

    @property
    def gain(self) -> float:
        return max(abs(self.first), abs(self.second))

    def applied(self, first: ComplexArray, second: ComplexArray) -> tuple[ComplexArray, ...]:
        """Both sides scaled, and on the same qubits: missing ancillas count as zero."""
        rows = max(len(first), len(second))
        sides = (self.first * first, self.second * second)
        return tuple(np.pad(side, [(0, rows - len(side)), (0, 0)]) for side in sides)


def worst_output(first: ComplexArray, second: ComplexArray, rows: Any = None) -> str:
    row = int(np.abs(first - second).argmax())
    state = format_integer(row if rows is None else int(rows[row]))
    return f"output |{state}> has {first[row]:.12g} against {second[row]:.12g}"


def _embedded(program: Program, columns: ComplexArray | RealArray) -> ComplexArray:
    rows = input_values(program)
    states = np.zeros((rows.max() + 1, columns.shape[1]), dtype=np.complex128)
    states[rows] = columns
    return states


def _gain(outputs: ComplexArray) -> float:
    """The one factor for all inputs that makes the mean success probability 1."""
    scale = float(np.linalg.norm(outputs)) / math.sqrt(outputs.shape[1])
    return 1 / scale if scale > ROUNDING else 1.0


def _spectral_norm(matrix: ComplexArray) -> float:
    return math.sqrt(max(np.linalg.eigvalsh(matrix.conj().T @ matrix)[-1], 0.0))
