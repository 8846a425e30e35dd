"""Handing a program to a backend."""

from dataclasses import replace
from typing import Any

from qba_ir.ir import Conditioned, Gate, Measure, Operation, Postselect, Program
from qba_ir.ir.program import require_programs
from qba_ir.pipeline.compiler import check_gate_limit, compile, is_settled
from qba_ir.pipeline.plugins import Backend, get_backend

_ELEMENTARY = (Gate, Postselect, Measure, Conditioned)


def lower(program: Program, backend: str | Backend, *, measure: bool = False) -> Any:
    """The backend's own circuit for a program of either level, with IR qubit i on its qubit i.

    The circuit holds no postselection: `Decoder` applies those to its results.
    """
    target = get_backend(backend)
    return target.lower(legalize(program, target), measure=measure)


def settled(program: Program) -> Program:
    """`program` in the form whose outcomes every backend gives, and `Decoder` reads."""
    require_programs(program)
    if program.is_measured:
        return program if is_settled(program) else compile(program)
    return compile(program, ["defer-postselect"]) if program.postselections else program


def legalize(program: Program, backend: Backend) -> Program:
    """`program` with its postselections last, and in gates whatever the backend lacks."""
    program = settled(program)
    structured = [op for op in program if not isinstance(op, _ELEMENTARY)]
    if all(map(backend.supports, structured)):
        return program
    exact = replace(program, error_budget=0.0)
    if not any(map(backend.supports, structured)):
        # Nothing stays structured, so the blocks may as well share their gates.
        return compile(exact)
    check_gate_limit(exact)
    operations: list[Operation] = []
    for operation in program:
        if isinstance(operation, _ELEMENTARY) or backend.supports(operation):
            operations.append(operation)
        else:
            operations += compile(Program([operation], program.num_wires))
    return program.with_operations(operations)
