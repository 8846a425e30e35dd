"""Handing a program to a backend."""

from dataclasses import replace
from typing import Any

from qba_ir.errors import QbaError
from qba_ir.ir import (
    Arithmetic,
    Conditioned,
    Gate,
    Measure,
    Operation,
    Postselect,
    Program,
    Toffoli,
)
from qba_ir.ir.operations import localized
from qba_ir.ir.program import require_bound, require_programs
from qba_ir.pipeline.compiler import compile
from qba_ir.pipeline.plugins import Backend, get_backend, knows_measurement
from qba_ir.pipeline.views import off_the_wires
from qba_ir.synthesis.gate_bound import check_gate_limit
from qba_ir.synthesis.postselection import defer_postselections
from qba_ir.synthesis.rzz.fusion import for_cx

_ELEMENTARY = (Gate, Postselect, Measure, Conditioned)


def lower(program: Program, backend: str | Backend, *, measure: bool = False) -> Any:
    """The backend's own circuit for a program of either level, with wire i on its qubit i.

    With `measure`, IR qubit i is measured into bit i at the end. A measured program has its own
    measurements instead. The circuit holds no postselection: `Decoder` applies those to results.
    """
    target = get_backend(backend)
    if not getattr(target, "takes_parameters", False):
        program = require_bound(program, type(target).__name__)
    legal = legalize(program, target)
    if legal.layout and not knows_measurement(target):
        if measure:
            raise _too_old(target, "measure a program with a layout")
        legal = Program(legal.operations, legal.num_wires)
    return target.lower(legal, measure=measure)


def settled(program: Program) -> Program:
    """`program` in the form whose outcomes every backend gives, and `Decoder` reads."""
    require_programs(program)
    if program.is_measured:
        return program if program.is_settled else compile(program)
    borrows = (isinstance(op, Arithmetic) and not isinstance(op, Toffoli) for op in program)
    if (program.machine.passes and not program.is_compiled) or program.has_fourier or any(borrows):
        return compile(program)  # It gains ancillas, which a decoder must know of.
    return _postselecting_last(program)


def legalize(program: Program, backend: Backend) -> Program:
    """`program` with its postselections last, and in gates whatever the backend lacks."""
    require_programs(program)
    if getattr(backend, "takes_any_program", False) and not program.is_measured:
        return _postselecting_last(program)
    program, is_current = settled(program), knows_measurement(backend)
    if not getattr(backend, "takes_rzz", False):
        program = for_cx(program)
    if program.num_bits and not is_current:
        raise _too_old(backend, "lower a program that measures")

    def is_taken(operation: Operation) -> bool:
        is_known = is_current or not isinstance(operation, Arithmetic)
        return is_known and not operation.parameter_names and backend.supports(operation)

    structured = [op for op in program if not isinstance(op, _ELEMENTARY)]
    if all(map(is_taken, structured)):
        return program
    exact = replace(program, error_budget=0.0, target="cx")
    if not (program.num_bits or any(map(is_taken, structured))):
        # Nothing stays structured, so the blocks may as well share their gates.
        return compile(exact)
    check_gate_limit(exact)
    operations: list[Operation] = []
    for operation in program:
        if isinstance(operation, _ELEMENTARY) or is_taken(operation):
            operations.append(operation)
        else:
            gates = compile(Program([localized(operation)], len(operation.qubits) or 1))
            operations += (gate.relabel(operation.qubits) for gate in gates)
    return program.with_operations(operations)


def _postselecting_last(program: Program) -> Program:
    if not program.postselections:
        return program
    return off_the_wires(defer_postselections, program)


def _too_old(backend: Backend, task: str) -> QbaError:
    return QbaError(f"{type(backend).__name__} cannot {task}: it does not declare interface = 2")
