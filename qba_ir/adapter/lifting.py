"""Bringing an SDK's circuit into the IR: what is the same for every SDK."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from qba_ir import limits
from qba_ir.adapter.expansions import elementary_gates
from qba_ir.adapter.unitaries import Operations, controlled, joined, phase
from qba_ir.errors import LimitError, QbaError
from qba_ir.ir import Conditioned, Gate, Measure, Operation, Program
from qba_ir.ir.operations import changed_qubits, inverted
from qba_ir.pipeline.plugins import Backend, backend_names, get_backend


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
            f"cannot lift a {type(circuit).__name__}: expected a Qiskit or Cirq circuit, a "
            "PennyLane tape or OpenQASM text, or else backend= for a plugin's own"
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
        raise LimitError(f"cannot lift {name} ({place}): it is nested too deeply") from None
    except QbaError as error:
        if type(error) not in (QbaError, LimitError):
            raise
        raise type(error)(f"cannot lift {name} ({place}): {error}") from None


class ProgramBuilder:
    """Collects a circuit's instructions in order. Its qubits and bits keep their numbers."""

    def __init__(self) -> None:
        self._operations: Operations = []
        self._global_phase = Gate("gphase", [])
        self._written: set[int] = set()
        #: For each qubit that still has the value that it gave, the bit that it gave it to.
        self._held: dict[int, int] = {}

    def add(self, operations: Operations) -> None:
        limits.check("gates", len(self._operations) + len(operations), limits.GATES)
        for operation in operations:
            if isinstance(operation, Gate) and not operation.qubits:
                self._global_phase = Gate("gphase", [], self._global_phase.turns + operation.turns)
                continue
            self._operations.append(operation)
            for qubit in changed_qubits(operation) if self._held else ():
                self._held.pop(qubit, None)

    def measure(self, qubit: int, bit: int) -> None:
        if bit in self._written:
            raise QbaError("its bit was measured before, and a program writes each bit once")
        self.add([Measure([qubit], [bit])])
        self._written.add(bit)
        self._held[qubit] = bit

    def add_if(
        self, values: Mapping[int, int], then: Operations, otherwise: Operations | None = None
    ) -> None:
        """`then` if every bit has its value, or else `otherwise`. An unmeasured bit is zero."""
        if len(values) == 1 and 0 in values.values():
            values, then, otherwise = dict.fromkeys(values, 1), otherwise or [], then
        self.add(otherwise or [])
        if any(value and bit not in self._written for bit, value in values.items()):
            return None
        operations = inverted(otherwise or []) + then
        tests = {bit: value for bit, value in values.items() if bit in self._written}
        if not tests:
            return self.add(operations)
        # A gate has one condition, so the qubits that gave the other bits control it.
        used = {qubit for operation in operations for qubit in operation.qubits}
        holders = {bit: qubit for qubit, bit in self._held.items() if qubit not in used}
        bit, *others = sorted(tests, key=holders.__contains__)
        if not holders.keys() >= set(others):
            raise QbaError("it tests several bits whose qubits have been used again")
        operations = controlled(operations, [holders[b] for b in others], map(tests.get, others))
        if not tests[bit]:
            self.add(operations)
            operations = inverted(operations)
        gates = joined(map(_as_gates, operations))
        return self.add([Conditioned(bit, gate) for gate in gates if isinstance(gate, Gate)])

    def program(self, num_qubits: int) -> Program:
        if not num_qubits:
            raise QbaError("cannot lift a circuit that has no qubits")
        turns = self._global_phase.turns
        return Program((phase(turns) if turns else []) + self._operations, num_qubits)


def _as_gates(operation: Operation) -> Operations:
    if isinstance(operation, Gate) and operation.name != "swap":
        return [operation]
    if (gates := elementary_gates(operation)).ancillas:
        raise QbaError("a gate that needs ancillas cannot be conditioned")
    return [gate.relabel(operation.qubits) for gate in gates]
