"""Cirq circuits as programs. Cirq's gates take their most significant qubit first."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import accumulate, islice
from typing import Any

import cirq
import numpy as np
import sympy  # type: ignore[import-untyped]

from qba_cirq.gate import QFTNGate
from qba_ir import Operation, Parameter, Program, QbaError
from qba_ir.adapter import ProgramBuilder, as_qft, exact_turns, limits, located, unitaries

_PAULI_POWERS = {
    cirq.XPowGate: "X",
    cirq.YPowGate: "Y",
    cirq.XXPowGate: "XX",
    cirq.YYPowGate: "YY",
    cirq.ZZPowGate: "ZZ",
}
_PHASE_POWERS = (cirq.ZPowGate, cirq.CZPowGate, cirq.CCZPowGate)
_NAMED = {cirq.XPowGate: "x", cirq.HPowGate: "h", cirq.SwapPowGate: "swap"}
_MOST_CONTROL_STATES = 1 << 10


def from_circuit(circuit: cirq.AbstractCircuit) -> Program:
    if not isinstance(circuit, cirq.AbstractCircuit):
        raise QbaError(f"expected a cirq.Circuit, not {type(circuit).__name__}")
    steps = list(_flattened(circuit))
    numbers = _qubit_numbers(sorted(circuit.all_qubits()))
    lifter, bits = Lifter(numbers), _bit_numbers(step for step, _ in steps)
    for step, place in steps:
        with located(_name(step), place):
            lifter.add_operation(step, bits)
    return lifter.program(max(numbers.values(), default=-1) + 1)


def _flattened(circuit: cirq.AbstractCircuit, place: str = "") -> Iterator[tuple[Any, str]]:
    """Each operation and its moment, with the subcircuits that measure opened."""
    for index, moment in enumerate(circuit):
        here = place or f"moment {index}"
        for step in (operation.untagged for operation in moment):
            is_classical = cirq.measurement_keys_touched
            if isinstance(step, cirq.CircuitOperation) and is_classical(step.circuit):
                with located(_name(step), here):
                    limits.check("rounds that measure", abs(_repetitions(step)), limits.QUBITS)
                yield from _flattened(step.mapped_circuit(), here)
            else:
                yield step, here


def _qubit_numbers(qubits: Sequence[cirq.Qid]) -> dict[cirq.Qid, int]:
    """`LineQubit(i)` is qubit i, as `lower` has it. Any others are numbered in sorted order."""
    line = [qubit.x for qubit in qubits if isinstance(qubit, cirq.LineQubit) and qubit.x >= 0]
    return dict(zip(qubits, line if len(line) == len(qubits) else range(len(qubits)), strict=True))


def _bit_numbers(steps: Iterable[cirq.Operation]) -> dict[str, Sequence[int]]:
    """The bits of each key, in the keys' order. One-bit keys m_0, m_1, … keep their numbers."""
    widths = {
        step.gate.key: len(step.qubits)
        for step in steps
        if isinstance(step.gate, cirq.MeasurementGate)
    }
    numbered = [m for key in widths if (m := re.fullmatch(r"(.*)_(0|[1-9][0-9]{0,5})", key))]
    if len(numbered) == sum(widths.values()) and len({match[1] for match in numbered}) == 1:
        return {match[0]: [int(match[2])] for match in numbered}
    keys = sorted(widths, key=cirq.NamedQubit)  # Which puts m2 before m10.
    stops = accumulate(widths[key] for key in keys)
    return {key: range(stop - widths[key], stop) for key, stop in zip(keys, stops, strict=True)}


class Lifter(ProgramBuilder):
    def __init__(self, numbers: Mapping[cirq.Qid, int]) -> None:
        super().__init__()
        self._numbers = numbers

    def add_operation(self, step: cirq.Operation, bits: Mapping[str, Sequence[int]]) -> None:
        if isinstance(gate := step.gate, cirq.MeasurementGate) and not gate.confusion_map:
            qubits = self._qubits(step)
            inverted = (q for q, flag in zip(qubits, gate.full_invert_mask(), strict=True) if flag)
            flips = unitaries.joined(unitaries.standard("x", [qubit]) for qubit in inverted)
            self.add(flips)
            for qubit, bit in zip(qubits, bits[gate.key], strict=True):
                self.measure(qubit, bit)
            self.add(flips)
        elif conditions := step.classical_controls:
            keys = sorted({key for condition in conditions for key in condition.keys})
            tested = [bits.get(str(key), ()) for key in keys]
            if not all(self.is_written(group[0]) if group else False for group in tested):
                raise QbaError("it tests a key that has not been measured")

            def holds(values: Sequence[int]) -> bool:
                rest, data = iter(values), cirq.ClassicalDataDictionaryStore()
                for key, group in zip(keys, tested, strict=True):
                    qubits = cirq.LineQubit.range(len(group))
                    data.record_measurement(key, list(islice(rest, len(group))), qubits)
                return all(condition.resolve(data) for condition in conditions)

            operations = self.unitary(step.without_classical_controls())
            self.add_where([bit for group in tested for bit in group], holds, operations)
        else:
            self.add(self.unitary(step))

    def unitary(self, step: cirq.Operation) -> list[Operation]:
        step, gate, qubits = step.untagged, step.gate, self._qubits(step)
        if isinstance(gate, cirq.ControlledGate):
            count = gate.num_controls()
            inner = gate.sub_gate.on(*step.qubits[count:])
            return self._controlled(inner, qubits[:count], gate.control_values)
        if isinstance(step, cirq.ControlledOperation):
            controls = qubits[: len(step.controls)]
            return self._controlled(step.sub_operation, controls, step.control_values)
        if isinstance(step, cirq.CircuitOperation):
            repetitions = _repetitions(step)
            once = step.replace(repetitions=1, repetition_ids=None).mapped_circuit()
            return unitaries.power(self._joined(once.all_operations()), repetitions)
        if isinstance(gate, cirq.EigenGate) and (known := _eigen_gate(gate, qubits)):
            return known
        if isinstance(gate, cirq.GlobalPhaseGate) and cirq.is_parameterized(gate):
            logarithm = sympy.expand_log(sympy.log(gate.coefficient), force=True)
            return unitaries.phase(exact_turns(_angle(logarithm / sympy.I)))
        if isinstance(gate, QFTNGate):
            return self.native(gate._spec, gate._spec.from_big_endian(qubits))
        if isinstance(gate, cirq.DiagonalGate) and not cirq.is_parameterized(gate):
            angles = np.array(gate.diag_angles_radians, dtype=float)
            return unitaries.diagonal(np.exp(1j * angles), qubits[::-1])
        if isinstance(gate, cirq.MatrixGate):
            return unitaries.matrix(cirq.unitary(gate), qubits[::-1])
        if isinstance(gate, cirq.WaitGate) or cirq.measurement_keys_touched(step):
            raise QbaError("it is no unitary gate")
        if isinstance(gate, cirq.IdentityGate):
            return []
        return _fourier(gate, qubits) or self._by_cirq(step, qubits)

    def _controlled(
        self, step: cirq.Operation, controls: Sequence[int], values: cirq.ops.AbstractControlValues
    ) -> list[Operation]:
        states = set(islice(values.expand(), _MOST_CONTROL_STATES + 1))
        limits.check("values of the controls", len(states), _MOST_CONTROL_STATES)
        under = partial(unitaries.controlled, self.unitary(step), controls)
        return unitaries.joined(map(under, sorted(states)))

    def _by_cirq(self, step: cirq.Operation, qubits: Sequence[int]) -> list[Operation]:
        def decomposition() -> list[Operation] | None:
            parts = cirq.decompose_once(step, None)
            return None if parts is None else self._joined(parts)

        has_own = any(hasattr(step.gate, name) for name in ("_unitary_", "_apply_unitary_"))
        return unitaries.either(
            qubits[::-1], lambda: cirq.unitary(step, None) if has_own else None, decomposition
        )

    def _joined(self, steps: Iterable[cirq.Operation]) -> list[Operation]:
        return as_qft(unitaries.joined(map(self.unitary, steps)))

    def _qubits(self, step: cirq.Operation) -> list[int]:
        if not all(qubit.dimension == 2 and qubit in self._numbers for qubit in step.qubits):
            raise QbaError("it acts on a qudit, or on a qubit that it allocates itself")
        return [self._numbers[qubit] for qubit in step.qubits]


def _eigen_gate(gate: cirq.EigenGate, qubits: Sequence[int]) -> list[Operation]:
    """A power of one of Cirq's common gates, or nothing if it is another."""
    turns = exact_turns(_angle(gate.exponent), 2)
    shift = turns * exact_turns(gate.global_shift, 1)
    is_odd = turns % 1 == Fraction(1, 2)
    name = next((name for kind, name in _NAMED.items() if isinstance(gate, kind)), None)
    paulis = next((text for kind, text in _PAULI_POWERS.items() if isinstance(gate, kind)), None)
    if isinstance(gate, _PHASE_POWERS):
        operations = unitaries.phase(turns, *qubits)
    elif isinstance(gate, cirq.CXPowGate | cirq.CCXPowGate):
        target = _eigen_gate(cirq.XPowGate(exponent=gate.exponent), qubits[-1:])
        operations = unitaries.controlled(target, qubits[:-1])
    elif name and is_odd and not (paulis and shift):
        operations = unitaries.standard(name, qubits)
    elif paulis:
        operations = unitaries.pauli_rotation(paulis, turns, *qubits)
        shift += turns * Fraction(1, 2)
    else:
        return []
    return unitaries.phase(shift) + operations if shift else operations


def _angle(value: Any) -> Any:
    """A sympy expression as one in our parameters of the same names, or else a number as it is."""
    if not isinstance(value, sympy.Expr):
        return value
    try:
        if not value.is_polynomial():  # A step has the slope of a constant.
            raise TypeError
        slopes = {symbol: float(value.diff(symbol).expand()) for symbol in value.free_symbols}
        constant = float(value.subs(dict.fromkeys(slopes, 0)).expand())
    except TypeError:
        raise QbaError(f"the angle {value!s:.60} is not affine in its parameters") from None
    return sum((slope * Parameter(symbol.name) for symbol, slope in slopes.items()), constant)


def _fourier(gate: Any, qubits: Sequence[int]) -> list[Operation]:
    """Cirq's QFT in any of its four forms, or nothing if this is none."""
    for swaps in (True, False) if qubits else ():
        forward = cirq.QuantumFourierTransformGate(len(qubits), without_reverse=not swaps)
        if gate == forward:
            return unitaries.qft(qubits[::-1], swaps=swaps)
        if getattr(gate, "_original", None) == forward and cirq.inverse(gate) == forward:
            return unitaries.power(unitaries.qft(qubits[::-1], swaps=swaps), -1)
    return []


def _repetitions(step: cirq.CircuitOperation) -> int:
    if step.repeat_until or not isinstance(step.repetitions, int | np.integer):
        raise QbaError("it is a loop whose length is not known")
    return int(step.repetitions)


def _name(step: cirq.Operation) -> str:
    return "CircuitOperation" if isinstance(step, cirq.CircuitOperation) else str(step)
