"""A circuit as one program, with a fence in place of each instruction that must stay as it is.

A fence is a measurement between conditioned gates. No pass can move anything across that, and the
router keeps track of its qubits, so the instruction can be put back where the measurement ends up.
"""

from collections.abc import Container, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import chain, groupby
from typing import Any, NamedTuple

from qiskit.circuit import AncillaRegister, CircuitInstruction, Clbit, QuantumCircuit

from qba_ir import Conditioned, Fourier, Gate, Measure, Operation, Parameter, Program, QbaError
from qba_ir.adapter import in_rounds, reduce_turns, to_radians
from qba_qiskit.lifting import Lifter
from qba_qiskit.lowering import append_operations


class _Step(NamedTuple):
    instruction: CircuitInstruction
    qubits: list[int]
    #: Its qubits, and whatever else it must take its turn on.
    wires: Sequence[Hashable]
    #: None if it stays as it is.
    operations: list[Operation] | None


class Fenced:
    """The `program` of a circuit's gates, and the way back from a compiled form of it.

    Args:
        native: Names of a device's own gates, which are not opened.
    """

    def __init__(self, circuit: QuantumCircuit, native: Container[str] = ()) -> None:
        self._empty = circuit.copy_empty_like()
        self._native = native
        self._lifter = lifter = _StrictLifter(circuit.parameters)
        steps = list(self._steps(circuit, range(circuit.num_qubits), circuit.clbits))
        self._opening, steps = _split_opening(steps)
        closing, steps = _split_opening(steps[::-1])
        self._closing = closing[::-1]
        self._fences: dict[int, _Step] = {}
        last = bits = 0
        busy = {q for step in steps for op in step.operations or () for q in op.qubits}
        steps.reverse()
        # A fence ends a network, so the gates and the fences go in as few rounds as can be.
        for position in chain(*in_rounds((step.wires, step.operations is None) for step in steps)):
            step = steps[position]
            if step.operations is not None:
                lifter.add([*map(_promised, step.operations)])
                continue
            if not self._fences:
                lifter.add([Measure([0], [last])])
            # A native gate's ancillas look idle here. A barrier must leave them known to be zero.
            guarded = step.instruction.is_directive() and [q for q in step.qubits if q in busy]
            guards = [Gate("ry", [qubit], Fraction(1, 3)) for qubit in guarded or step.qubits]
            # Waiting for the last fence keeps the order of those that share classical bits.
            lifter.add([Conditioned(last, guard) for guard in guards])
            last, bits = bits + 1, bits + len(step.qubits)
            lifter.add([Measure(step.qubits, range(last, bits + 1))])
            lifter.add([Conditioned(last, guard) for guard in guards])
            self._fences[last] = step
        self.program = replace(lifter.program(circuit.num_qubits), coherent=bool(self._fences))

    @property
    def needs_routing(self) -> bool:
        """Whether some instruction that stays needs its qubits to be neighbours."""
        kept = *self._opening, *self._fences.values(), *self._closing
        return any(len(s.qubits) > 1 and not s.instruction.is_directive() for s in kept)

    def circuit(self, compiled: Program) -> tuple[QuantumCircuit, list[int]]:
        """A circuit whose qubit i is the wire where i starts, and the qubit on which each ends."""
        circuit = self._empty.copy_empty_like()
        if extra := compiled.num_qubits - circuit.num_qubits:
            circuit.add_register(AncillaRegister(extra))
        qubits = circuit.qubits
        start = {wire: index for index, wire in enumerate(compiled.input_layout)}
        places = [qubits[start.get(wire, 0)] for wire in range(compiled.num_wires)]

        def restore(step: _Step, wires: Sequence[int]) -> None:
            targets = [places[wire] for wire in wires[: len(step.instruction.qubits)]]
            circuit._append(step.instruction.replace(qubits=targets))

        for step in self._opening:
            restore(step, [compiled.input_layout[qubit] for qubit in step.qubits])
        phase: Any = 0
        for kind, run in groupby(compiled, type):
            if kind is Gate:
                phase += self._append_gates(circuit, run, places)
                continue
            for marker in run:
                if isinstance(marker, Measure) and marker.bits[0]:
                    restore(self._fences[marker.bits[0]], marker.qubits)
        for step in self._closing:
            restore(step, [compiled.output_layout[qubit] for qubit in step.qubits])
        circuit.global_phase += to_radians(reduce_turns(phase), self._lifter.symbols.get)
        return circuit, [start[wire] for wire in compiled.output_layout]

    def _append_gates(self, circuit: QuantumCircuit, gates: Iterable[Any], places: Any) -> Any:
        """Append them but for a global phase, which is returned in turns.

        A phase gate with parameters becomes `rz` here. Qiskit would add its half angle to the
        global phase without cancelling it, and take minutes to bind a few hundred of those.
        """
        phase, symbol = 0, self._lifter.symbols.get
        for is_special, run in groupby(
            gates, lambda g: g.name in ("p", "gphase") and bool(g.parameter_names)
        ):
            if not is_special:
                append_operations(circuit, run, places, symbol)
                continue
            for gate in run:
                phase += gate.turns / 2 if gate.qubits else gate.turns
                for qubit in gate.qubits:
                    circuit.rz(to_radians(gate.turns, symbol), places[qubit])
        return phase

    def _steps(
        self, circuit: QuantumCircuit, qubits: Sequence[int], clbits: Sequence[Clbit]
    ) -> Iterator[_Step]:
        """Its instructions on these qubits and bits. One that cannot be lifted whole is opened."""
        numbers = dict(zip(circuit.qubits, qubits, strict=True))
        outer = dict(zip(circuit.clbits, clbits, strict=True))
        for instruction in circuit.data:
            targets = [numbers[qubit] for qubit in instruction.qubits]
            is_native = not instruction.is_standard_gate() and instruction.name in self._native
            operations = None
            with suppress(QbaError):
                operations = None if is_native else self._lifter.unitary(instruction, targets)
            if operations is not None:
                yield _Step(instruction, targets, targets, operations)
                continue
            bits = [outer[bit] for bit in instruction.clbits]
            is_whole = is_native or instruction.is_standard_gate()
            if is_whole or (body := getattr(instruction.operation, "definition", None)) is None:
                targets = targets or [0]  # A fence needs a qubit to stand on.
                wires = [*targets, *bits, *["variables"] * bool(self._empty.num_vars)]
                yield _Step(instruction.replace(clbits=bits), targets, wires, None)
            else:
                self._empty.global_phase += body.global_phase
                yield from self._steps(body, targets, bits)


class _StrictLifter(Lifter):
    def __init__(self, parameters: Iterable[Any]) -> None:
        super().__init__()
        #: What each of our parameters stands for in Qiskit.
        self.symbols = {parameter.name: parameter for parameter in parameters}

    def angle(self, value: Any) -> Any:
        """An expression that is not affine is one more parameter."""
        try:
            return super().angle(value)
        except QbaError:
            name = f"\0{len(self.symbols)}"
            self.symbols[name] = value
            return Parameter(name)

    def unitary(self, step: CircuitInstruction, qubits: Sequence[int]) -> list[Operation]:
        if step.is_directive():
            raise QbaError("a barrier must stay")
        return super().unitary(step, qubits)


def _promised(operation: Operation) -> Operation:
    """Whoever uses a native gate promises that its data is below N."""
    return replace(operation, in_range=True) if isinstance(operation, Fourier) else operation


def _split_opening(steps: Sequence[_Step]) -> tuple[list[_Step], list[_Step]]:
    """The instructions that stay and wait for no gate, and the rest."""
    opening, rest, busy = [], [], set[Hashable]()
    for step in steps:
        if step.operations is None and busy.isdisjoint(step.wires):
            opening.append(step)
        else:
            busy.update(step.wires)
            rest.append(step)
    return opening, rest
