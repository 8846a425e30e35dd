"""Postselecting and decoding what a backend returns. Every backend shares this."""

from __future__ import annotations

import json
import math
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from qba_ir.errors import QbaError
from qba_ir.ir import Postselect, Program
from qba_ir.ir.numbers import integer
from qba_ir.ir.operations import ComplexArray
from qba_ir.reference.simulator import simulate
from qba_ir.runtime.result import Result
from qba_ir.runtime.shots import count_rows

# Amplitudes of 1e-12 are rounding, and dividing by them would return noise.
_IMPOSSIBLE = 1e-24
_FORMAT = "qba-decoder 1"


@dataclass(frozen=True)
class Decoder:
    """Turns the outcomes of a lowered program into a `Result`.

    Bit i of an outcome is always IR qubit i. After routing, `layout[i]` names the device's qubit
    on which that bit was measured.
    """

    size: int
    data_qubits: int
    num_qubits: int
    postselections: tuple[Postselect, ...]
    layout: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        data_qubits = integer(self.data_qubits, "data_qubits", 1)
        ancillas = integer(self.num_qubits, "num_qubits", data_qubits) - data_qubits
        # A program checks the rest of what the two have in common.
        Program(self.postselections, data_qubits, ancillas, size=integer(self.size, "the size"))
        names = {name for name in self.layout if isinstance(name, str)}
        if self.layout and not len(names) == len(self.layout) == self.num_qubits:
            raise QbaError(f"the layout must name {self.num_qubits} different qubit(s)")

    @classmethod
    def of(cls, program: Program) -> Decoder:
        """The decoder for a program whose postselections come last."""
        return cls(program.size, program.data_qubits, program.num_qubits, program.postselections)

    @classmethod
    def from_json(cls, text: str | bytes) -> Decoder:
        """The decoder that `to_json` wrote."""
        try:
            fields = json.loads(text)
            if not isinstance(fields, dict) or fields.pop("format", None) != _FORMAT:
                raise QbaError(f'its "format" must be "{_FORMAT}"')
            rules = tuple(Postselect(**rule) for rule in fields.pop("postselections"))
            return cls(layout=tuple(fields.pop("layout")), postselections=rules, **fields)
        except KeyError as error:
            raise QbaError(f"not a saved decoder: it has no {error}") from None
        except (TypeError, ValueError, RecursionError) as error:
            raise QbaError(f"not a saved decoder: {error}") from None

    def to_json(self) -> str:
        return json.dumps({"format": _FORMAT, **asdict(self)})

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
        inside, outside = np.split(kept, [self.size])
        leakage = float(np.vdot(outside, outside).real) / success
        return Result(success, inside / math.sqrt(success), leakage=leakage)

    def decode(self, raw: Mapping[int, int] | Mapping[str, int] | ArrayLike) -> Result:
        """The result of shots, in the form that any of the SDKs gives them.

        That is either how often each outcome was measured, as an integer or a string of bits with
        qubit 0 last, or a table with one row for each shot and qubit 0 in the first column.
        """
        outcomes = _outcomes(raw, self.num_qubits)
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
