"""Postselecting and decoding what a backend returns. Every backend shares this."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir import Postselect, Program, Readout
from qba_ir.ir.domain import axis_domains
from qba_ir.ir.numbers import integer, tolerance
from qba_ir.ir.operations import ComplexArray
from qba_ir.ir.readout_text import format_readout
from qba_ir.pipeline.lowering import settled
from qba_ir.reference.outcomes import Outcomes, accepted_weights
from qba_ir.reference.simulator import simulate
from qba_ir.reference.states import draw, grid_indices
from qba_ir.runtime.decoder_file import read_fields, write_fields
from qba_ir.runtime.offsets import at_epsilon, dither_shots, interpolates, parameter_values
from qba_ir.runtime.packing import with_packed_bits
from qba_ir.runtime.raw_shots import KEY, count_outcomes, list_outcomes, signed_key, split_runs
from qba_ir.runtime.result import Key, Rejection, Result, Tally, as_key, possible
from qba_ir.runtime.spectrum import NO_SINGLE_SHOTS, sampled_result


@dataclass(frozen=True)
class Decoder:
    """Turns the outcomes of a lowered program into a `Result`.

    Bit i of an outcome is IR qubit i, or classical bit i if the program is measured. After routing,
    `layout[i]` names the device's qubit on which IR qubit i ended. `key` names the register, or
    measurement key, that holds the bits. A dithered program's `error_bound` is kept, to decode it
    at another epsilon.
    """

    size: int
    data_qubits: int
    num_qubits: int
    postselections: tuple[Postselect, ...]
    layout: tuple[str, ...] = ()
    shape: tuple[int, ...] | None = None
    num_bits: int = 0
    readouts: tuple[Readout, ...] = ()
    heralds: tuple[Readout, ...] = ()
    key: str = KEY
    error_bound: float = 0.0

    def __post_init__(self) -> None:
        data_qubits = integer(self.data_qubits, "data_qubits", 1)
        ancillas = integer(self.num_qubits, "num_qubits", data_qubits) - data_qubits
        size = integer(self.size, "the size")
        # A program checks the rest of what the two have in common.
        Program(self.postselections, data_qubits, ancillas, size=size, shape=self.shape)
        limits.check("classical bits", integer(self.num_bits, "num_bits", 0), limits.BITS)
        if any(bit >= self.num_bits for rule in self.readouts + self.heralds for bit in rule.bits):
            raise QbaError(f"a readout names a bit past the {self.num_bits} of a shot")
        if not isinstance(self.key, str) or not re.fullmatch(r"[A-Za-z]\w*", self.key):
            raise QbaError(f"a key is a letter, then letters, digits or _, not {self.key!r}")
        names = {name for name in self.layout if isinstance(name, str)}
        if self.layout and not self.readouts and not len(names) == len(self.layout) == self.width:
            raise QbaError(f"the layout must name {self.num_qubits} different qubit(s)")
        tolerance(self.error_bound, "the error bound")
        if len(self.sweep) < sum(r.sweep.offsets > 1 for r in self.readouts if r.sweep):
            raise QbaError("two readouts sweep the same parameter")

    @property
    def sweep(self) -> dict[str, list[float]]:
        """The values that an interpolated or a dithered circuit must be run with, by parameter.

        Run i takes item i of every list. `decode` takes the results of all the runs, in order.
        """
        return parameter_values(self.readouts)

    @property
    def width(self) -> int:
        """How many bits a shot has."""
        return self.num_bits if self.readouts else self.num_qubits

    @classmethod
    def of(cls, program: Program) -> Decoder:
        """The decoder for `lower(program)`, which is also the one for `lower(compile(program))`.

        Other passes or a coupling may move a measured program's bits. Pass what they returned.
        """
        return cls.of_lowered(with_packed_bits(settled(program)))

    @classmethod
    def of_lowered(cls, program: Program) -> Decoder:
        """The decoder for the program that a backend was given, whose postselections come last."""
        final = program.unplaced()
        return cls(
            final.size,
            final.data_qubits,
            final.num_qubits,
            final.postselections,
            shape=final.shape,
            num_bits=final.num_bits if final.is_measured else 0,
            readouts=final.effective_readouts,
            heralds=final.heralds,
            key=result_key(final),
            error_bound=final.error_bound if final.sweeps else 0.0,
        )

    @classmethod
    def from_json(cls, text: str | bytes) -> Decoder:
        """The decoder that `to_json` wrote."""
        try:
            return cls(**read_fields(text))
        except KeyError as error:
            raise QbaError(f"not a saved decoder: it has no {error}") from None
        except (TypeError, ValueError, RecursionError) as error:
            raise QbaError(f"not a saved decoder: {error}") from None

    def to_json(self) -> str:
        return write_fields(vars(self))

    def project(self, state: ComplexArray) -> ComplexArray:
        """The part of a state of all qubits that passes postselection."""
        return simulate(Program(self.postselections, self.num_qubits), state)

    def decode_state(self, state: ComplexArray) -> Result:
        """The result of a state whose index is the outcome."""
        return exact_result(self, Outcomes.of(state).postselected(self.postselections))

    def read(self, outcome: int) -> Key | None:
        """The k that one shot gives, or None if it is rejected."""
        self._require_single_shots()
        if self.sweep:
            raise QbaError("a dithered shot's k depends on its offset too; use decode_shots")
        (checked,) = count_outcomes({outcome: 1}, self.width)
        k = self._judge(checked)
        return None if isinstance(k, Rejection) else as_key(k, bool(self.shape))

    def decode_shots(
        self, raw: Any, key: str | None = None, *, epsilon: float | None = None
    ) -> list[Key | None]:
        """The k of each shot in order, with None for a rejected one. The arguments are `decode`'s.

        The list lines up with the other registers of the same result, one run after another.
        """
        self._require_single_shots()
        readouts, runs = self._readouts_at(epsilon), split_runs(raw, self.sweep)
        judge = cache(self._judge)
        shots = {
            index: list(map(judge, list_outcomes(run, self.width, key or self.key)))
            for index, run in runs.items()
        }
        if self.sweep:
            kept = dither_shots(readouts, [shots[index] for index in sorted(shots)])
            shots = {index: kept[index] for index in runs}
        return [
            None if isinstance(k, Rejection) else as_key(k, bool(self.shape))
            for run in shots.values()
            for k in run
        ]

    def _require_single_shots(self) -> None:
        if interpolates(self.readouts):
            raise QbaError(NO_SINGLE_SHOTS)

    def _readouts_at(self, epsilon: float | None) -> tuple[Readout, ...]:
        if epsilon is None:
            return self.readouts
        return at_epsilon(self.readouts, self.error_bound, tolerance(epsilon, "epsilon"))

    def _judge(self, outcome: int) -> tuple[int, ...] | Rejection:
        if not all(_passes(outcome, rule) for rule in self.postselections):
            return Rejection.POSTSELECTION
        if any(herald.read(outcome) is None for herald in self.heralds):
            return Rejection.POSTSELECTION
        if not self.readouts and outcome >> self.data_qubits:
            return Rejection.DIRTY_ANCILLA
        if not (self.readouts or self.shape):
            return (outcome,) if outcome < self.size else Rejection.OUT_OF_RANGE
        values = [readout.read(outcome) for readout in self._sums]
        k = tuple(value for value in values if value is not None)
        return Rejection.OUT_OF_RANGE if len(k) < len(values) else k

    @cached_property
    def _sums(self) -> list[Readout]:
        if self.readouts:
            return [readout.plain for readout in self.readouts]
        return [Readout.binary(axis.qubits, axis.bound) for axis in axis_domains(self.shape or ())]

    def decode(self, raw: Any, key: str | None = None, *, epsilon: float | None = None) -> Result:
        """The result of shots.

        Args:
            raw: An SDK's own result: a Qiskit sampler's or backend's, or its counts; a Cirq
                `Result`; or PennyLane's samples. It may also be a row of bits for each shot, with
                bit 0 first, or counts by outcome. **Bit 0 is the lowest bit of an integer, and the
                last character of a string**, as in Qiskit. Cirq's `histogram` and PennyLane's
                `counts` have the other order, so pass their result or samples instead.
                For a `sweep`, it is the SDK's result of all the runs, or a list with one for each.
            key: The register to read, if it is not the one that lowering made.
            epsilon: For a dithered program, the total variation to allow in place of its own.
        """
        readouts, runs = self._readouts_at(epsilon), split_runs(raw, self.sweep)
        counts = (count_outcomes(runs[i], self.width, key or self.key) for i in sorted(runs))
        tallies = [tally(self, outcomes) for outcomes in counts]
        return sampled_result(readouts, tallies, bool(self.shape))


def tally(decoder: Decoder, outcomes: Mapping[int, int]) -> Tally:
    found: Tally = Counter()
    for outcome, times in outcomes.items():
        found[decoder._judge(outcome)] += times
    return found


def exact_result(decoder: Decoder, outcomes: Outcomes) -> Result:
    """The result of a final state that is postselected already."""
    if decoder.readouts:
        weights = accepted_weights(outcomes, decoder.readouts, decoder.heralds)
        success = possible(float(weights.sum()))
        return Result(min(success, 1.0), probabilities=weights / success)
    success = possible(float(outcomes.weights.sum())) if outcomes.lost else 1.0
    is_clean = outcomes.indices < 1 << decoder.data_qubits
    data = np.zeros(1 << decoder.data_qubits, dtype=np.complex128)
    data[outcomes.indices[is_clean].astype(np.int64)] = outcomes.amplitudes[is_clean]
    inside = grid_indices(decoder.shape) if decoder.shape else np.arange(decoder.size)
    amplitudes = data[inside] / math.sqrt(success)
    data[inside] = 0
    leakage = float(np.vdot(data, data).real + outcomes.weights[~is_clean].sum()) / success
    return Result(success, amplitudes, leakage=leakage, probabilities=np.abs(amplitudes) ** 2)


def drawn_tally(decoder: Decoder, outcomes: Outcomes, shots: int, seed: int | None) -> Tally:
    """Shots drawn from a final state that is postselected already."""
    drawn = draw(np.append(outcomes.amplitudes, math.sqrt(outcomes.lost)), shots, seed)
    lost: Tally = Counter({Rejection.POSTSELECTION: drawn.pop(len(outcomes.indices), 0)})
    return lost + tally(decoder, {int(outcomes.indices[i]): times for i, times in drawn.items()})


def result_key(program: Program) -> str:
    """The name of the register that a lowered program's outcome is in."""
    if not program.is_measured:
        return KEY
    # A sweep has the name of the circuits that binding it gives, which claim no transform.
    rules = (format_readout(rule.plain) for rule in program.readouts + program.heralds)
    claim = None if any(sweep.offsets > 1 for sweep in program.sweeps) else program.transform
    return signed_key((claim and claim.sign, program.num_bits, *rules))


def _passes(outcome: int, rule: Postselect) -> bool:
    return sum((outcome >> qubit & 1) << bit for bit, qubit in enumerate(rule.qubits)) < rule.bound
