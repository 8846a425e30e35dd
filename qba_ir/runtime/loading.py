"""Loading an input on a device, in as few CX as we can."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from qba_ir.ir import Measure, Operation, Postselect, Prepare, Program, Unitary
from qba_ir.ir.gate import cx
from qba_ir.ir.operations import ComplexArray, changed_qubits
from qba_ir.pipeline.compiler import DEFAULT_PASSES, compile
from qba_ir.reference.states import preparation
from qba_ir.runtime.chip import Chip, pairs

_SCHMIDT_QUBITS = 8


def loaded(gates: Program, state: ComplexArray | None, chip: Chip | None = None) -> Program:
    """Gates that, started from zero, give the outcomes that `gates` give on `state`.

    Gates with a layout need the `chip` that they were routed for.
    """
    if state is None:
        return without_final_phases(gates)
    loading = _shortest_preparation(state, gates.data_qubits)
    passes: Iterable[str] = DEFAULT_PASSES
    if chip and gates.layout:
        # It must end where the program starts, and zero is zero on any wire: so route it backwards.
        undo = Program(
            compile(Program(loading, gates.num_qubits, size=1)).inverse(), gates.num_qubits
        )
        wires = gates.input_layout
        loading = [
            *compile(undo, coupling=chip.couplers_among(wires), input_layout=wires).inverse()
        ]
        passes = ["simplify-gates"]
    from_zero = replace(
        gates, operations=(*loading, *gates), size=1, transform=None, outputs=(), error_budget=0.0
    )
    return without_final_phases(compile(from_zero, passes))


def _shortest_preparation(state: ComplexArray, qubits: int) -> list[Operation]:
    def count_cx(operations: list[Operation]) -> int:
        return len(pairs(compile(Program(operations, qubits, size=1))))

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


def without_final_phases(program: Program) -> Program:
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
