"""Tidy a circuit of gates."""

from dataclasses import dataclass
from fractions import Fraction

from qba_ir.kit import GATE_SHAPES, Gate, Operation, Program

_QUARTER = Fraction(1, 4)


@dataclass(frozen=True)
class SimplifyGates:
    """Merge neighbouring gates of one kind, and fold p·rx·p into h or ry."""

    def __call__(self, program: Program) -> Program:
        circuit = _Circuit(program.num_qubits)
        for operation in program:
            circuit.append(operation)
        return program.with_operations(circuit.operations())


class _Circuit:
    """A list of operations that knows the last few on each qubit."""

    def __init__(self, width: int) -> None:
        self._slots: list[Operation | None] = []
        self._on_qubit: list[list[int]] = [[] for _ in range(width)]
        self._global_phase = Fraction(0)

    def operations(self) -> list[Operation]:
        phase: list[Operation] = [Gate("gphase", [], self._global_phase)]
        kept = [operation for operation in self._slots if operation is not None]
        return phase + kept if self._global_phase % 1 else kept

    def append(self, operation: Operation) -> None:
        if isinstance(operation, Gate) and self._absorbs(operation):
            return
        for qubit in operation.qubits:
            self._on_qubit[qubit].append(len(self._slots))
        self._slots.append(operation)

    def _absorbs(self, gate: Gate) -> bool:
        if gate.name == "gphase":
            self._global_phase += gate.turns
            return True
        has_angle = GATE_SHAPES[gate.name][1]
        if has_angle and not gate.turns:
            return True
        last = self._recent(gate.qubits, 1)
        if last is None:
            return False
        if last.name == gate.name:
            self._pop(gate.qubits)
            if has_angle:
                self.append(Gate(gate.name, gate.qubits, last.turns + gate.turns))
            return True
        first = self._recent(gate.qubits, 2) if (last.name, gate.name) == ("rx", "p") else None
        if first is None or first.name != "p" or not (shorter := _shortened(first, last, gate)):
            return False
        self._pop(gate.qubits)
        self._pop(gate.qubits)
        for replacement in shorter:
            self.append(replacement)
        return True

    def _recent(self, qubits: tuple[int, ...], age: int) -> Gate | None:
        """The gate `age` places back on each of `qubits`, if it is one gate on just those."""
        first, last = self._on_qubit[qubits[0]], self._on_qubit[qubits[-1]]
        if len(first) < age or len(last) < age or first[-age] != last[-age]:
            return None
        found = self._slots[first[-age]]
        return found if isinstance(found, Gate) and found.qubits == qubits else None

    def _pop(self, qubits: tuple[int, ...]) -> None:
        for qubit in qubits:
            self._slots[self._on_qubit[qubit].pop()] = None


def _shortened(before: Gate, rx: Gate, after: Gate) -> list[Gate]:
    """Fewer gates for p·rx·p, from H = S·RX(1/4)·S and RY = S·RX·S†, if there are fewer."""
    forms = [(-_QUARTER, Gate("ry", rx.qubits, rx.turns), _QUARTER)]
    if rx.turns in (_QUARTER, -_QUARTER):
        forms.insert(0, (rx.turns, Gate("h", rx.qubits), rx.turns))
    for taken_before, middle, taken_after in forms:
        if before.turns == taken_before or after.turns == taken_after:
            return [
                Gate("p", rx.qubits, before.turns - taken_before),
                middle,
                Gate("p", rx.qubits, after.turns - taken_after),
            ]
    return []
