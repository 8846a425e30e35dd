"""Handing a program to a backend."""

from dataclasses import replace
from typing import Any

from qba_ir.ir import Gate, Operation, Postselect, Program
from qba_ir.pipeline.compiler import check_gate_limit, compile
from qba_ir.pipeline.plugins import Backend, get_backend


def lower(program: Program, backend: str | Backend, *, measure: bool = False) -> Any:
    """The backend's own circuit for a program of either level, with IR qubit i on its qubit i.

    The circuit holds no postselection: `Decoder` applies those to its results.
    """
    target = get_backend(backend)
    return target.lower(legalize(program, target), measure=measure)


def legalize(program: Program, backend: Backend) -> Program:
    """`program` with its postselections last, and in gates whatever the backend lacks."""
    program = compile(program, ["defer-postselect"])
    structured = [op for op in program if not isinstance(op, Gate | Postselect)]
    if all(map(backend.supports, structured)):
        return program
    exact = replace(program, error_budget=0.0)
    if not any(map(backend.supports, structured)):
        # Nothing stays structured, so the blocks may as well share their gates.
        return compile(exact)
    check_gate_limit(exact)
    operations: list[Operation] = []
    for operation in program:
        if isinstance(operation, Gate | Postselect) or backend.supports(operation):
            operations.append(operation)
        else:
            operations += compile(Program([operation], program.num_qubits))
    return program.with_operations(operations)
