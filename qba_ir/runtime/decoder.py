"""Postselecting and decoding what a backend returns. Every backend shares this."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir import Postselect, Program, Readout
from qba_ir.ir.domain import axis_domains
from qba_ir.ir.numbers import integer
from qba_ir.ir.operations import ComplexArray
from qba_ir.pipeline.lowering import settled
from qba_ir.reference.outcomes import accepted_weights
from qba_ir.reference.simulator import simulate
from qba_ir.reference.states import grid_indices
from qba_ir.runtime.decoder_file import read_fields, write_fields
from qba_ir.runtime.result import Key, Result
from qba_ir.runtime.shots import count_rows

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
    `layout[i]` names the device's qubit on which that bit was measured.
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

    def __post_init__(self) -> None:
        data_qubits = integer(self.data_qubits, "data_qubits", 1)
        ancillas = integer(self.num_qubits, "num_qubits", data_qubits) - data_qubits
        size = integer(self.size, "the size")
        # A program checks the rest of what the two have in common.
        Program(self.postselections, data_qubits, ancillas, size=size, shape=self.shape)
        limits.check("classical bits", integer(self.num_bits, "num_bits", 0), limits.BITS)
        if any(bit >= self.num_bits for rule in self.readouts + self.heralds for bit in rule.bits):
            raise QbaError(f"a readout names a bit past the {self.num_bits} of a shot")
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
        final = settled(program).unplaced()
        return cls(
            final.size,
            final.data_qubits,
            final.num_qubits,
            final.postselections,
            shape=final.shape,
            num_bits=final.num_bits if final.is_measured else 0,
            readouts=final.readouts,
            heralds=final.heralds,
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
        kept = self.project(state)
        if self.readouts:
            weights = accepted_weights(np.abs(kept) ** 2, self.readouts, self.heralds)
            success = _possible(float(weights.sum()))
            return Result(min(success, 1.0), probabilities=weights / success)
        success = _possible(float(np.vdot(kept, kept).real)) if self.postselections else 1.0
        inside = grid_indices(self.shape) if self.shape else np.arange(self.size)
        amplitudes = kept[inside] / math.sqrt(success)
        kept[inside] = 0
        leakage = float(np.vdot(kept, kept).real) / success
        return Result(success, amplitudes, leakage=leakage, probabilities=np.abs(amplitudes) ** 2)

    def read(self, outcome: int) -> Key | None:
        """The k that one shot gives, or None if it is rejected."""
        (checked,) = _outcomes({outcome: 1}, self.width)
        k = self._judge(checked)
        return None if isinstance(k, _Rejection) else k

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

    def decode(self, raw: Mapping[int, int] | Mapping[str, int] | ArrayLike) -> Result:
        """The result of shots, in the form that any of the SDKs gives them.

        That is either how often each outcome was measured, as an integer or a string of bits with
        qubit 0 last, or a table with one row for each shot and qubit 0 in the first column.
        """
        outcomes = _outcomes(raw, self.width)
        counts: Counter[Any] = Counter()
        for outcome, times in outcomes.items():
            counts[self._judge(outcome)] += times
        _, dirty, out_of_range = (counts.pop(reason, 0) for reason in _Rejection)
        shots, accepted = outcomes.total(), counts.total()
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


def _outcomes(raw: Any, width: int) -> Counter[int]:
    """Checked counts by integer outcome, without those that never occurred."""
    outcomes: Counter[int] = Counter()
    for key, times in (raw if isinstance(raw, Mapping) else _count_table(raw, width)).items():
        is_bits = isinstance(key, str) and len(key) == width and re.fullmatch("[01]+", key)
        outcome = int(str(key), 2) if is_bits else key
        if isinstance(outcome, str) or integer(outcome, "an outcome", 0) >> width:
            raise QbaError(f"{key!r} is not an outcome of {width} bit(s); is this the right job?")
        outcomes[int(outcome)] += integer(times, "a count", 0)
    return +outcomes


def _count_table(raw: Any, width: int) -> dict[int, int]:
    try:
        bits = np.asarray(raw)
    except ValueError:
        raise QbaError(f"every shot must be a row of {width} bit(s)") from None
    if bits.shape[1:] != (width,) or not ((bits == 0) | (bits == 1)).all():
        raise QbaError(f"expected counts by outcome, or a row of {width} bit(s) for every shot")
    return count_rows(bits)


def _passes(outcome: int, rule: Postselect) -> bool:
    return sum((outcome >> qubit & 1) << bit for bit, qubit in enumerate(rule.qubits)) < rule.bound
