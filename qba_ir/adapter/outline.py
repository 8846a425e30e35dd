"""A program as the steps and the classical bits of a circuit, worked out once for every SDK."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple, assert_never

from qba_ir.adapter.expansions import phase_as_gates
from qba_ir.errors import QbaError
from qba_ir.ir import (
    QFT,
    Arithmetic,
    BlockEncodedDiag,
    Conditioned,
    Fourier,
    Gate,
    Measure,
    Operation,
    PhasePoly,
    Postselect,
    Prepare,
    Program,
    Toffoli,
    Unitary,
)
from qba_ir.runtime.decoder import result_key
from qba_ir.runtime.packing import with_packed_bits
from qba_ir.runtime.raw_shots import SCRATCH_KEY

_EIGHTHS = ((), ("t",), ("s",), ("s", "t"), ("z",), ("z", "t"), ("sdg",), ("tdg",))


class Fixed(NamedTuple):
    """A gate that the IR has no name for, such as `t`, `tdg`, `s`, `sdg`, `z` or `ccx`."""

    name: str
    qubits: tuple[int, ...]


class Branch(NamedTuple):
    """Gates that are applied if a measured bit is 1."""

    bit: int
    gates: tuple[Gate | Fixed, ...]

    @property
    def qubits(self) -> tuple[int, ...]:
        return tuple(dict.fromkeys(qubit for gate in self.gates for qubit in gate.qubits))


Step = Gate | Fixed | QFT | PhasePoly | Prepare | BlockEncodedDiag | Unitary | Measure | Branch


@dataclass(frozen=True)
class Outline:
    """What a lowered circuit holds.

    Attributes:
        steps: The operations on wires. Each `Measure` among them is in mid-circuit.
        key: The name of the register that the decoder reads.
        final: The wire that is measured into each of its bits after the steps. It is empty if
            the steps measure them, or if nothing is measured.
        early_key: The name of the register that the steps measure into.
        early_bits: Its width.
        wires: Those that hold a qubit. Some SDKs drop one that nothing acts on.
    """

    steps: tuple[Step, ...]
    key: str
    final: tuple[int, ...]
    early_key: str
    early_bits: int
    wires: tuple[int, ...]

    @classmethod
    def of(cls, program: Program, measure: bool = False, key: str | None = None) -> Outline:
        """`measure` adds the measurement of every qubit, to a program that has none of its own."""
        program = with_packed_bits(program)
        key, operations = key or result_key(program), program.operations
        if not program.is_measured:
            final, early_key = tuple(program.output_layout) * measure, SCRATCH_KEY
        elif final := _final_measurements(program):
            operations, early_key = tuple(op for op in program if not isinstance(op, Measure)), key
        else:
            early_key = key
        steps = tuple(as_steps(operations, program.machine.counts_t, program.input_layout[0]))
        early_bits = 0 if program.is_measured and final else program.num_bits
        return cls(steps, key, final, early_key, early_bits, tuple(sorted(program.input_layout)))


def takes(operation: Operation) -> bool:
    """Whether an outline can hold this operation. It suits `Backend.supports`."""
    return isinstance(operation, Toffoli) or not isinstance(operation, Arithmetic)


def as_steps(
    operations: Iterable[Operation | Fixed], named: bool = False, wire: int = 0
) -> Iterator[Step]:
    """`operations` without postselections; if `named`, with Clifford and T gates by name.

    No SDK conditions a global phase, so that becomes gates on `wire`.
    """
    for bit, run in groupby(operations, lambda op: op.bit if isinstance(op, Conditioned) else None):
        if bit is None:
            yield from (step for operation in run for step in _steps(operation, named))
        elif gates := [part for op in run for part in _branch_gates(op, named, wire)]:
            yield Branch(bit, tuple(gates))


def _steps(operation: Operation | Fixed, named: bool) -> Iterable[Step]:
    match operation:
        case Gate():
            return by_name(operation) if named else [operation]
        case Toffoli():
            return [Fixed("ccx", operation.qubits)]
        case Fixed() | QFT() | PhasePoly() | Prepare() | BlockEncodedDiag() | Unitary() | Measure():
            return [operation]
        case Postselect():
            return []
        case Arithmetic() | Conditioned() | Fourier():
            raise QbaError(f"compile the program first: no SDK has {type(operation).__name__}")
        case unreachable:
            assert_never(unreachable)


def _branch_gates(operation: Operation | Fixed, named: bool, wire: int) -> Iterable[Gate | Fixed]:
    assert isinstance(operation, Conditioned)
    gate = operation.gate
    gates = [gate] if gate.qubits else phase_as_gates(gate.turns, wire)
    return [part for gate in gates for part in by_name(gate)] if named else gates


def by_name(gate: Gate) -> list[Gate | Fixed]:
    if gate.name == "p" and gate.is_clifford_t:
        return [Fixed(name, gate.qubits) for name in _EIGHTHS[int(8 * gate.turns) % 8]]
    return [gate]


def clifford_phase(turns: Fraction, qubit: int) -> list[Gate | Fixed]:
    """A global phase of whole eighths in Clifford gates alone, since (SH)³ is one eighth."""
    quarters, odd = divmod(int(8 * turns) % 8, 2)
    eighth = [Gate("h", [qubit]), Gate("p", [qubit], Fraction(1, 4))] * 3
    gates = eighth * odd + phase_as_gates(Fraction(quarters, 4), qubit)
    return [part for gate in gates for part in by_name(gate)]


def _final_measurements(program: Program) -> tuple[int, ...]:
    """The wire of each bit, if every measurement can wait for the end; otherwise nothing."""
    wires: dict[int, int] = {}
    for operation in program:
        if isinstance(operation, Conditioned) or not wires.keys().isdisjoint(operation.qubits):
            return ()
        if isinstance(operation, Measure):
            wires.update(zip(operation.qubits, operation.bits, strict=True))
    return tuple(sorted(wires, key=wires.__getitem__)) if len(wires) == program.num_bits else ()
