"""Loading an input on a device, in as few CX as we can."""

from dataclasses import replace

import numpy as np

from qba_ir.ir import Measure, Operation, Postselect, Prepare, Program, Unitary
from qba_ir.ir.gate import cx
from qba_ir.ir.operations import ComplexArray, changed_qubits
from qba_ir.pipeline.compiler import compile
from qba_ir.reference.states import preparation

_SCHMIDT_QUBITS = 8


def measured_gates(program: Program, state: ComplexArray) -> Program:
    """Gates that, started from zero, give the outcomes that `program` gives on `state`."""
    # Compiled on its own first, the program can still use that its input is below N.
    gates = compile(_without_final_phases(program.unplaced()))
    operations = (*_shortest_preparation(state, program.data_qubits), *gates)
    from_zero = replace(
        gates,
        operations=operations,
        size=1,
        transform=None,
        outputs=(),
        error_budget=0.0,
        target="cx",
    )
    return _without_final_phases(compile(from_zero))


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
        if isinstance(operation, Postselect | Measure) or not changed_later.isdisjoint(
            operation.qubits
        ):
            kept.append(operation)
    return program.with_operations(reversed(kept))
