"""Loading an input on a device, in as few CX as we can."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from qba_ir.ir import Measure, Operation, Prepare, Program
from qba_ir.ir.operations import ComplexArray
from qba_ir.pipeline.compiler import DEFAULT_PASSES, compile
from qba_ir.reference.states import preparation
from qba_ir.runtime.chip import Chip, pairs
from qba_ir.synthesis.preparation import schmidt_preparation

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
        passes = ["simplify-gates", *gates.machine.after_routing]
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
            return min(cascade, schmidt_preparation(np.array(amplitudes)), key=count_cx)
    return cascade


def without_final_phases(program: Program) -> Program:
    """Drop what its own measurements cannot see, or else a measurement of every qubit."""
    if program.is_measured:
        return compile(program, ["drop-unobserved"])
    bits = range(program.num_bits, program.num_bits + program.num_qubits)
    watched = Program([*program, Measure(program.input_layout, bits)], program.num_wires)
    return program.with_operations(without_final_phases(watched).operations[:-1])
