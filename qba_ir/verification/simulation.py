"""Comparing by simulation: on every declared input, or on a few random states."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from qba_ir.ir import Gate, Program
from qba_ir.ir.operations import ComplexArray
from qba_ir.pipeline.lowering import legalize
from qba_ir.pipeline.plugins import Backend
from qba_ir.reference.simulator import check_fits
from qba_ir.runtime.decoder import Decoder
from qba_ir.verification.criterion import ROUNDING, Criterion, Finding

_RANDOM_STATES = 2
# Work is counted in updates of one amplitude by one gate, a few nanoseconds each.
QUICK_WORK = 3e8
SDK_WORK = 1e9
PATIENT_WORK = 3e10
_AMPLITUDES = 1 << 24
_GATES_PER_STRUCTURED_OPERATION = 10


def affordable(states: int, work: float, *programs: Program) -> bool:
    """Whether simulating this many states through each program stays within `work`."""
    total = 0
    for program in programs:
        amplitudes = states << program.num_qubits
        if amplitudes > _AMPLITUDES:
            return False
        gates = sum(1 if isinstance(op, Gate) else _weight(op.qubits) for op in program)
        total += amplitudes * gates
    return total <= work


def _weight(qubits: tuple[int, ...]) -> int:
    return min(len(qubits), _GATES_PER_STRUCTURED_OPERATION)


@dataclass(frozen=True, eq=False)
class Inputs:
    """Unit vectors on the declared inputs, one to a column."""

    states: ComplexArray
    exhaustive: bool

    @classmethod
    def basis(cls, size: int) -> Inputs:
        return cls(np.eye(size, dtype=np.complex128), exhaustive=True)

    @classmethod
    def random(cls, size: int) -> Inputs:
        real, imaginary = np.random.default_rng(0).normal(size=(2, size, _RANDOM_STATES))
        states = real + 1j * imaginary
        return cls(states / np.linalg.norm(states, axis=0), exhaustive=False)

    @classmethod
    def within(cls, work: float, *programs: Program) -> Inputs | None:
        """Every declared input if `work` allows, else random states if it allows those."""
        if affordable(programs[0].size, work, *programs):
            return cls.basis(programs[0].size)
        return cls.sampled_within(work, *programs)

    @classmethod
    def sampled_within(cls, work: float, *programs: Program) -> Inputs | None:
        return cls.random(programs[0].size) if affordable(_RANDOM_STATES, work, *programs) else None

    def measure(self, first: ComplexArray, second: ComplexArray, criterion: Criterion) -> Finding:
        """The distance between two sets of outputs. Missing ancillas count as zero."""
        rows = max(len(first), len(second))
        first, second = (np.pad(side, [(0, rows - len(side)), (0, 0)]) for side in (first, second))
        count = self.states.shape[1]
        check = f"simulated {'all' if self.exhaustive else 'random'} inputs ({count})"
        if not (np.isfinite(first).all() and np.isfinite(second).all()):
            return Finding(check, math.inf, math.inf, "an amplitude is not a finite number")
        if not criterion.success_probability:
            first, second = _renormalized(first), _renormalized(second)
        if not criterion.global_phase:
            second = second * np.exp(1j * np.angle(np.vdot(second, first)))
        difference = first - second
        lengths = np.linalg.norm(difference, axis=0)
        distance = float(np.linalg.norm(difference, 2) if self.exhaustive else lengths.max())
        column = int(lengths.argmax())
        row = int(np.abs(difference[:, column]).argmax())
        name = f"input |{column}>" if self.exhaustive else f"random input {column + 1}"
        amplitudes = f"{first[row, column]:.12g} against {second[row, column]:.12g}"
        return Finding(check, distance, distance, f"on {name}, output |{row}> has {amplitudes}")


def outputs_on(
    backend: Backend,
    evolve: Callable[[Any, ComplexArray], ComplexArray],
    program: Program,
    states: ComplexArray,
) -> ComplexArray:
    """What `simulate` gives, computed by `evolve` from the backend's own circuit."""
    legal = legalize(program, backend)
    check_fits(legal.num_qubits, states.shape[1])
    circuit = backend.lower(legal)
    padded = np.pad(states, [(0, (1 << legal.num_qubits) - len(states)), (0, 0)])
    outputs = [evolve(circuit, state.copy()) for state in padded.T]
    return Decoder.of(legal).project(np.stack(outputs, axis=1))


def _renormalized(outputs: ComplexArray) -> ComplexArray:
    """Scaled by one factor for all inputs, so that the mean success probability is 1."""
    scale = float(np.linalg.norm(outputs)) / math.sqrt(outputs.shape[1])
    return outputs / scale if scale > ROUNDING else outputs
