"""What shortens a circuit for a noisy device, and what every SDK's router needs to know."""

import math
from dataclasses import replace

import numpy as np

from qba_ir.compiler import compile
from qba_ir.errors import QbaError
from qba_ir.ir import Gate, Operation, Postselect, Prepare, Program, Unitary
from qba_ir.ir.gate import cx
from qba_ir.ir.operations import ComplexArray, changed_qubits
from qba_ir.states import preparation

# Optimisers that resynthesise two-qubit blocks round small angles away without a word: Qiskit's
# up to about 1.4e-4, and Cirq's up to about 1e-7.
_SMALL_ANGLE, _ROUNDING = 1e-3, 1e-12
_MOST_ROUTINGS, _GATES_TO_ROUTE = 8, 1000
_SCHMIDT_QUBITS = 8


def measured_gates(program: Program, state: ComplexArray) -> Program:
    """Gates that, started from zero, give the outcomes that `program` gives on `state`."""
    # Compiled on its own first, the program can still use that its input is below N.
    gates = compile(_without_final_phases(program))
    operations = (*_shortest_preparation(state, program.data_qubits), *gates)
    from_zero = replace(gates, operations=operations, size=1, transform=None)
    return _without_final_phases(compile(from_zero))


def has_small_angles(gates: Program) -> bool:
    """Whether some rotation is close enough to a Clifford gate to be mistaken for it."""
    angles = (gate.radians for gate in gates if isinstance(gate, Gate))
    return any(_ROUNDING < abs(math.remainder(a, math.pi / 2)) < _SMALL_ANGLE for a in angles)


def routing_seeds(gates: Program) -> range:
    """The seeds to route with: several for a short circuit, and one for a long one."""
    return range(min(_MOST_ROUTINGS, 1 + _GATES_TO_ROUTE // (len(gates) + 1)))


def check_width(gates: Program, available: int) -> None:
    if gates.num_qubits > available:
        needed = gates.num_qubits
        raise QbaError(f"the program needs {needed} qubits, but the device has {available}")


def _shortest_preparation(state: ComplexArray, qubits: int) -> list[Operation]:
    def count_cx(operations: list[Operation]) -> int:
        return sum(len(gate.qubits) == 2 for gate in compile(Program(operations, qubits, size=1)))

    cascade = preparation(state, qubits)
    match cascade:
        case [Prepare(register, amplitudes)] if len(register) <= _SCHMIDT_QUBITS:
            return min(cascade, _schmidt_preparation(np.array(amplitudes)), key=count_cx)
    return cascade


def _schmidt_preparation(state: ComplexArray) -> list[Operation]:
    """Prepare the singular values on the low half, copy them to the high half, and rotate each."""
    width = len(state).bit_length() - 1
    if width == 1:
        return [Prepare([0], state)]
    low, high = range(width // 2), range(width // 2, width)
    left, weights, right = np.linalg.svd(state.reshape(1 << len(high), -1))
    return [
        *_schmidt_preparation(weights.astype(np.complex128)),
        *(cx(qubit, high[qubit]) for qubit in low),
        Unitary(low, right.T),
        Unitary(high, left),
    ]


def _without_final_phases(program: Program) -> Program:
    """Drop the phases that no later operation turns into something a measurement can see."""
    kept: list[Operation] = []
    changed_later: set[int] = set()
    for operation in reversed(program.operations):
        changed_later.update(changed_qubits(operation))
        if isinstance(operation, Postselect) or not changed_later.isdisjoint(operation.qubits):
            kept.append(operation)
    return program.with_operations(reversed(kept))
