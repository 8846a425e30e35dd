"""Postselecting and decoding what a backend returns. Every backend shares this."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from qba_ir.errors import QbaError
from qba_ir.ir import Postselect, Program
from qba_ir.ir.operations import ComplexArray
from qba_ir.simulator import simulate

# Amplitudes of 1e-12 are rounding, and dividing by them would return noise.
_IMPOSSIBLE = 1e-24


@dataclass(frozen=True, eq=False)
class Result:
    """What a run gives: `amplitudes` without shots, and `counts` with them.

    Attributes:
        success_probability: The chance of passing every postselection; with shots, the fraction
            that was accepted.
        amplitudes: The N output amplitudes, renormalised after postselection.
        counts: The accepted shots for each k that occurred.
        shots: How many shots were taken.
        uncertainty: One standard error of `success_probability` (half a Wilson interval).
        out_of_range: Shots that passed postselection with clean ancillas, but with k ≥ N.
        dirty_ancilla: Shots that passed postselection, but left an ancilla set.
    """

    success_probability: float
    amplitudes: ComplexArray | None = None
    counts: dict[int, int] | None = None
    shots: int | None = None
    uncertainty: float = 0.0
    out_of_range: int = 0
    dirty_ancilla: int = 0


@dataclass(frozen=True)
class Decoder:
    """Turns the outcomes of a lowered program into a `Result`."""

    size: int
    data_qubits: int
    num_qubits: int
    postselections: tuple[Postselect, ...]

    @classmethod
    def of(cls, program: Program) -> Decoder:
        """The decoder for a program whose postselections come last."""
        return cls(program.size, program.data_qubits, program.num_qubits, program.postselections)

    def project(self, state: ComplexArray) -> ComplexArray:
        """The part of a state of all qubits that passes postselection."""
        return simulate(Program(self.postselections, self.num_qubits), state)

    def decode_state(self, state: ComplexArray) -> Result:
        kept = self.project(state)
        success = float(np.vdot(kept, kept).real)
        if success < _IMPOSSIBLE:
            raise QbaError("impossible postselection: on this input it succeeds with probability 0")
        if not self.postselections:
            success = 1.0
        return Result(success, amplitudes=kept[: self.size] / math.sqrt(success))

    def decode(self, outcomes: Mapping[int, int]) -> Result:
        """The result of shots, given as how often each outcome (qubit 0 lowest) was measured."""
        counts: Counter[int] = Counter()
        out_of_range = dirty = 0
        for outcome, times in outcomes.items():
            if not all(_passes(outcome, rule) for rule in self.postselections):
                continue
            if outcome >> self.data_qubits:
                dirty += times
            elif outcome >= self.size:
                out_of_range += times
            else:
                counts[outcome] += times
        shots, accepted = sum(outcomes.values()), counts.total()
        if not accepted:
            raise QbaError(
                f"no shot of {shots} was accepted: {shots - dirty - out_of_range} failed "
                f"postselection, {dirty} left an ancilla set and {out_of_range} gave k ≥ N; "
                "take more shots"
            )
        return Result(
            accepted / shots,
            counts=dict(sorted(counts.items())),
            shots=shots,
            uncertainty=math.sqrt(accepted * (shots - accepted) / shots + 0.25) / (shots + 1),
            out_of_range=out_of_range,
            dirty_ancilla=dirty,
        )


def _passes(outcome: int, rule: Postselect) -> bool:
    return sum((outcome >> qubit & 1) << bit for bit, qubit in enumerate(rule.qubits)) < rule.bound
