"""Postselecting and decoding what a backend returns. Every backend shares this."""

from __future__ import annotations

import math
import re
from collections import Counter
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import Any

import numpy as np

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir import Postselect, Program, Readout
from qba_ir.ir.domain import axis_domains
from qba_ir.ir.numbers import integer
from qba_ir.ir.operations import ComplexArray
from qba_ir.ir.readout_text import format_readout
from qba_ir.pipeline.lowering import settled
from qba_ir.reference.outcomes import Outcomes, accepted_weights
from qba_ir.reference.simulator import simulate
from qba_ir.reference.states import draw, grid_indices
from qba_ir.runtime.decoder_file import read_fields, write_fields
from qba_ir.runtime.packing import with_packed_bits
from qba_ir.runtime.raw_shots import KEY, count_outcomes, list_outcomes, signed_key
from qba_ir.runtime.result import Key, Result

# Amplitudes of 1e-12 are rounding, and dividing by them would return noise.
_IMPOSSIBLE = 1e-24


class _Rejection(Enum):
    POSTSELECTION = auto()
    DIRTY_ANCILLA = auto()
    OUT_OF_RANGE = auto()


@dataclass(frozen=True)
class Decoder:
    """Turns the outcomes of a lowered program into a `Result`.

    Bit i of an outcome is IR qubit i, or classical bit i if the program is measured. After routing,
    `layout[i]` names the device's qubit on which IR qubit i ended. `key` names the register, or
    measurement key, that holds the bits.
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
        (checked,) = count_outcomes({outcome: 1}, self.width)
        k = self._judge(checked)
        return None if isinstance(k, _Rejection) else k

    def decode_shots(self, raw: Any, key: str | None = None) -> list[Key | None]:
        """The k of each shot in order, with None for a rejected one. The arguments are `decode`'s.

        The list lines up with the other registers of the same result.
        """
        outcomes = list_outcomes(raw, self.width, key or self.key)
        values = {outcome: self.read(outcome) for outcome in set(outcomes)}
        return [values[outcome] for outcome in outcomes]

    def _judge(self, outcome: int) -> Key | _Rejection:
        if not all(_passes(outcome, rule) for rule in self.postselections):
            return _Rejection.POSTSELECTION
        if any(herald.read(outcome) is None for herald in self.heralds):
            return _Rejection.POSTSELECTION
        if not self.readouts and outcome >> self.data_qubits:
            return _Rejection.DIRTY_ANCILLA
        if not (self.readouts or self.shape):
            return outcome if outcome < self.size else _Rejection.OUT_OF_RANGE
        values = [readout.read(outcome) for readout in self.readouts or self._axis_readouts]
        k = tuple(value for value in values if value is not None)
        if len(k) < len(values):
            return _Rejection.OUT_OF_RANGE
        return k if self.shape or len(k) > 1 else k[0]

    @cached_property
    def _axis_readouts(self) -> list[Readout]:
        return [Readout.binary(axis.qubits, axis.bound) for axis in axis_domains(self.shape or ())]

    def decode(self, raw: Any, key: str | None = None) -> Result:
        """The result of shots.

        Args:
            raw: An SDK's own result: a Qiskit sampler's or backend's, or its counts; a Cirq
                `Result`; or PennyLane's samples. It may also be a row of bits for each shot, with
                bit 0 first, or counts by outcome. **Bit 0 is the lowest bit of an integer, and the
                last character of a string**, as in Qiskit. Cirq's `histogram` and PennyLane's
                `counts` have the other order, so pass their result or samples instead.
            key: The register to read, if it is not the one that lowering made.
        """
        return _counted_result(self, count_outcomes(raw, self.width, key or self.key))


def exact_result(decoder: Decoder, outcomes: Outcomes) -> Result:
    """The result of a final state that is postselected already."""
    if decoder.readouts:
        weights = accepted_weights(outcomes, decoder.readouts, decoder.heralds)
        success = _possible(float(weights.sum()))
        return Result(min(success, 1.0), probabilities=weights / success)
    success = _possible(float(outcomes.weights.sum())) if outcomes.lost else 1.0
    is_clean = outcomes.indices < 1 << decoder.data_qubits
    data = np.zeros(1 << decoder.data_qubits, dtype=np.complex128)
    data[outcomes.indices[is_clean].astype(np.int64)] = outcomes.amplitudes[is_clean]
    inside = grid_indices(decoder.shape) if decoder.shape else np.arange(decoder.size)
    amplitudes = data[inside] / math.sqrt(success)
    data[inside] = 0
    leakage = float(np.vdot(data, data).real + outcomes.weights[~is_clean].sum()) / success
    return Result(success, amplitudes, leakage=leakage, probabilities=np.abs(amplitudes) ** 2)


def drawn_result(decoder: Decoder, outcomes: Outcomes, shots: int, seed: int | None) -> Result:
    """The result of shots drawn from a final state that is postselected already."""
    drawn = draw(np.append(outcomes.amplitudes, math.sqrt(outcomes.lost)), shots, seed)
    lost = drawn.pop(len(outcomes.indices), 0)
    counts = Counter({int(outcomes.indices[place]): times for place, times in drawn.items()})
    return _counted_result(decoder, counts, lost)


def _counted_result(decoder: Decoder, outcomes: Counter[int], lost: int = 0) -> Result:
    counts: Counter[Any] = Counter()
    for outcome, times in outcomes.items():
        counts[decoder._judge(outcome)] += times
    _, dirty, out_of_range = (counts.pop(reason, 0) for reason in _Rejection)
    shots, accepted = outcomes.total() + lost, counts.total()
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


def _possible(success: float) -> float:
    if success < _IMPOSSIBLE:
        raise QbaError("impossible postselection: on this input it succeeds with probability 0")
    return success


def result_key(program: Program) -> str:
    """The name of the register that a lowered program's outcome is in."""
    if not program.is_measured:
        return KEY
    rules = map(format_readout, program.readouts + program.heralds)
    return signed_key((program.transform and program.transform.sign, program.num_bits, *rules))


def _passes(outcome: int, rule: Postselect) -> bool:
    return sum((outcome >> qubit & 1) << bit for bit, qubit in enumerate(rule.qubits)) < rule.bound
