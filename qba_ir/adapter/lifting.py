"""Bringing an SDK's circuit into the IR: what is the same for every SDK."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import compress, product
from typing import Any

from qba_ir import limits
from qba_ir.adapter.expansions import elementary_gates
from qba_ir.adapter.native import GateSpec
from qba_ir.adapter.unitaries import Operations, controlled, joined, phase
from qba_ir.errors import LimitError, QbaError
from qba_ir.ir import Conditioned, Domain, Fourier, Gate, Measure, Operation, Parameter, Program
from qba_ir.ir.domain import axis_domains
from qba_ir.ir.operations import inverted
from qba_ir.pipeline.plugins import Backend, backend_names, get_backend

_CONDITION_BITS = 12
_LONGEST_CAUSE = 300


def lift(circuit: Any, backend: str | Backend | None = None) -> Program:
    """The program that a circuit is, global phase included. This is the inverse of `lower`.

    Args:
        circuit: A Qiskit or Cirq circuit, a PennyLane tape, or OpenQASM 2 or 3 text. A `Program`
            is returned as it is.
        backend: The backend whose `lift` method reads it; by default, the one that is named as
            the circuit's package.
    """
    if isinstance(circuit, Program):
        return circuit
    if backend is None:
        packages = [kind.__module__.partition(".")[0] for kind in type(circuit).__mro__]
        names = ["qasm3"] if isinstance(circuit, str) else packages
        backend = next((name for name in names if name in backend_names()), None)
    if backend is None:
        raise QbaError(
            f"cannot lift an object of type {type(circuit).__name__}: expected a Qiskit or Cirq "
            "circuit, a PennyLane tape or OpenQASM text, or else backend= for a plugin's own"
        )
    if (method := getattr(get_backend(backend), "lift", None)) is None:
        raise QbaError(f"the backend {backend!r} cannot lift circuits")
    program: Program = method(circuit)
    return program


@contextmanager
def located(name: str, place: str) -> Iterator[None]:
    """Around the lifting of one instruction: an error then says which, and where it is."""
    try:
        yield
    except RecursionError:
        raise LimitError(f"cannot lift {name:.60} ({place}): it is nested too deeply") from None
    except QbaError as error:
        if type(error) not in (QbaError, LimitError):
            raise
        cause = str(error).removeprefix("cannot lift ")
        if len(cause) > _LONGEST_CAUSE:  # Of a long chain of definitions, the last matter.
            cause = f"...{cause[-_LONGEST_CAUSE:]}"
        raise type(error)(f"cannot lift {name:.60} ({place}): {cause}") from None


class ProgramBuilder:
    """Collects a circuit's instructions in order. Its qubits and bits keep their numbers."""

    def __init__(self) -> None:
        self._operations: Operations = []
        self._global_phase = Gate("gphase", [])
        self._written: set[int] = set()
        #: For each qubit that still has the value that it gave, the bit that it gave it to.
        self._held: dict[int, int] = {}
        self._changed: set[int] = set()
        #: The ancillas and the error of the native gate on each axis, and what their uses declare.
        self._native: dict[Domain, tuple[tuple[int, ...], float]] = {}
        self._errors: list[float] = []
        self._inputs: list[Domain] = []
        self._zeros: set[int] = set()
        #: Those that the circuit declares, whether or not an angle holds them.
        self.parameters: list[Parameter] = []

    def add(self, operations: Operations) -> None:
        limits.check("gates", len(self._operations) + len(operations), limits.GATES)
        for operation in operations:
            if isinstance(operation, Gate) and not operation.qubits:
                self._global_phase = Gate("gphase", [], self._global_phase.turns + operation.turns)
                continue
            if isinstance(operation, Fourier):
                self._declare(operation)
            self._operations.append(operation)
            for qubit in operation.changed:
                self._changed.add(qubit)
                self._held.pop(qubit, None)

    def measure(self, qubit: int, bit: int) -> None:
        if bit in self._written:
            raise QbaError("its bit was measured before, and a program writes each bit once")
        self.add([Measure([qubit], [bit])])
        self._written.add(bit)
        self._held[qubit] = bit

    def is_written(self, bit: int) -> bool:
        return bit in self._written

    def add_if(
        self, bits: Sequence[int], value: int, then: Operations, otherwise: Operations | None = None
    ) -> None:
        """`then` if `bits`, lowest first, hold `value`. A bit that was not measured is zero."""
        otherwise = otherwise or []
        if len(bits) == 1 and not value:
            value, then, otherwise = 1, otherwise, then
        self.add(otherwise)
        tests = {bit: value >> place & 1 for place, bit in enumerate(bits) if bit in self._written}
        if sum(tests.get(bit, 0) << place for place, bit in enumerate(bits)) == value:
            self._add_conditioned(tests, inverted(otherwise) + then)

    def add_where(
        self, bits: Sequence[int], holds: Callable[[Sequence[int]], object], operations: Operations
    ) -> None:
        """`operations` if the values of `bits` meet a condition that can only be called."""
        limits.check("bits in a condition", len(bits), _CONDITION_BITS)
        rows = product((0, 1), repeat=len(bits))
        results = [bool(holds(row[::-1])) for row in rows]
        if results.count(False) == 1 < results.count(True):
            self.add_if(bits, results.index(False), [], operations)
        else:
            for value in compress(range(len(results)), results):
                self.add_if(bits, value, operations)

    def _add_conditioned(self, tests: Mapping[int, int], operations: Operations) -> None:
        if not tests:
            self.add(operations)
            return
        # A gate has one condition, so the qubits that gave the other bits control it.
        used = {qubit for operation in operations for qubit in operation.qubits}
        holders = {bit: qubit for qubit, bit in self._held.items() if qubit not in used}
        bit, *others = sorted(tests, key=lambda bit: (bit in holders, not tests[bit]))
        if not holders.keys() >= set(others):
            raise QbaError("it tests several bits whose qubits have been used again")
        operations = controlled(operations, [holders[b] for b in others], map(tests.get, others))
        gates = joined(map(_as_gates, operations))
        conditioned: Operations = [Conditioned(bit, g) for g in gates if isinstance(g, Gate)]
        held = {qubit: self._held[qubit] for qubit in map(holders.__getitem__, others)}
        self.add(conditioned if tests[bit] else operations + inverted(conditioned))
        self._held |= held  # Whatever the gates of a control do, they restore it.

    def native(self, spec: GateSpec, qubits: Sequence[int]) -> Operations:
        """One of our own gates, on `qubits` in the order of `GateSpec`, as a `Fourier` an axis."""
        controls, data = qubits[: len(spec.controls)], qubits[len(spec.controls) :]
        ancillas = tuple(data[spec.num_data_qubits :])
        blocks = axis_domains(spec.size if isinstance(spec.size, tuple) else [spec.size])
        axes = [blocks[axis].relabel(data) for axis in spec.axes or range(len(blocks))]
        for axis in axes:
            _, share = self._native.get(axis, ((), math.inf))
            self._native[axis] = ancillas, min(share, spec.epsilon / len(axes))
        sign = -1 if spec.is_inverse else 1
        options: dict[str, Any] = {"method": spec.method, "max_ancillas": spec.max_ancillas}
        transforms: Operations = [Fourier(a.qubits, a.bound, sign, **options) for a in axes]
        return controlled(transforms, controls, spec.controls)

    def program(self, num_qubits: int) -> Program:
        if not num_qubits:
            raise QbaError("cannot lift a circuit that has no qubits")
        turns = self._global_phase.turns
        operations = (phase(turns) if turns else []) + self._operations
        inputs = [*self._inputs, *([Domain(sorted(self._zeros), 1)] if self._zeros else [])]
        error = math.fsum(self._errors)
        return Program(
            operations,
            num_qubits,
            error_bound=error,
            error_budget=error,
            inputs=inputs,
            parameters=self.parameters,
        )

    def _declare(self, transform: Fourier) -> None:
        """What a native gate asks of its qubits is asked of the input, if they are still that."""
        axis = Domain(transform.register, transform.size)
        ancillas, error = self._native[axis]
        self._errors.append(error)
        if self._changed.isdisjoint(axis.qubits) and not axis.is_everything:
            self._inputs.append(axis)
        self._zeros |= set(ancillas) - self._changed


def _as_gates(operation: Operation) -> Operations:
    if isinstance(operation, Gate) and operation.name != "swap":
        return [operation]
    if (gates := elementary_gates(operation)).ancillas:
        raise QbaError("a gate that needs ancillas cannot be conditioned")
    return [gate.relabel(operation.qubits) for gate in gates]
