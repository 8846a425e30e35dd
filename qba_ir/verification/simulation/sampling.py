"""A simulator's shots against the exact distribution of the circuit that it was given."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from qba_ir.ir import Gate, Program
from qba_ir.pipeline.lowering import legalize
from qba_ir.pipeline.plugins import Simulator
from qba_ir.reference.outcomes import defer_measurements, readout_values
from qba_ir.reference.simulator import before_postselection, simulate

# A fair sampler is accused less often than this.
_CHANCE = 1e-12
_WORD_BITS = 62


def sampling_problem(simulator: Simulator, program: Program, shots: int) -> str:
    """An outcome or a value of k that came far more or less often than it should, if any did."""
    from scipy.special import rel_entr

    legal = legalize(program, simulator)
    if legal.is_measured:
        legal = legal.with_operations([*_plane_wave(legal), *legal])
    counts = simulator.sample(simulator.lower(legal, measure=True), shots, 0)
    if sum(counts.values()) != shots:
        return f"{shots} shots gave {sum(counts.values())} samples"
    possible, chances = _distribution(legal)
    outcomes = np.concatenate([possible, np.array(list(counts), dtype=possible.dtype)])
    values, accepted = readout_values(outcomes, legal.readouts, legal.heralds)
    views = [("outcome", outcomes), *(("k =", np.where(accepted, k, -1)) for k in values)]
    for name, labels in views:
        distinct, which = np.unique(labels, return_inverse=True)
        due = np.bincount(which[: len(possible)], chances, len(distinct)).clip(1e-30, 1 - 1e-16)
        seen = np.bincount(which[len(possible) :], list(counts.values()), len(distinct)) / shots
        # Chernoff's bound: so large a deviation has a chance of at most exp(−surprise).
        surprise = shots * (rel_entr(seen, due) + rel_entr(1 - seen, 1 - due))
        if surprise[worst := surprise.argmax()] > math.log(
            2 * len(distinct) * len(views) / _CHANCE
        ):
            return (
                f"{name} {distinct[worst]} has probability {round(due[worst], 15):.3g}, "
                f"but took {seen[worst] * shots:.0f}/{shots} shots"
            )
    return ""


def _plane_wave(program: Program) -> Iterator[Gate]:
    """A transform turns this into a narrow peak, so that a few shots show a fault."""
    for axis in program.axes:
        slope = Fraction(axis.bound // 3, axis.bound)
        for position, qubit in enumerate(axis.qubits):
            wire = program.input_layout[qubit]
            yield from (Gate("h", [wire]), Gate("p", [wire], slope * (1 << position)))


def _distribution(program: Program) -> tuple[Any, Any]:
    """Outcomes, which may repeat, and their probabilities."""
    holders = {qubit: qubit for qubit in range(program.num_qubits)}
    if program.is_measured:
        program, holders = defer_measurements(program)
    weights = np.abs(simulate(before_postselection(program), [1])) ** 2
    states = np.flatnonzero(weights).astype(object if max(holders) > _WORD_BITS else np.int64)
    return sum((states >> q & 1) << bit for bit, q in holders.items()), weights[weights > 0]
