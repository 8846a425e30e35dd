"""The pass driver."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir import Program
from qba_ir.ir.program import require_programs
from qba_ir.pipeline.plugins import Pass, get_pass
from qba_ir.pipeline.targets import EXPANSIONS, preparing_passes, retargeted
from qba_ir.synthesis.gate_bound import most_gates
from qba_ir.synthesis.routing.coupling import (
    Coupling,
    coupling_graph,
    fixed_wires,
    has_triangle,
    line,
    require_cx_target,
    require_wires,
    sweep_width,
)
from qba_ir.synthesis.small_rotations import plan_truncation

DEFAULT_PASSES = (
    "drop-trivial",
    "defer-postselect",
    "expand-arithmetic",
    "cancel-inverses",
    "merge-phases",
    "approximate",
    "expand-qft",
    "relabel-swaps",
    "drop-unobserved",
    "synthesize-phases",
    "synthesize-blocks",
    "drop-trivial",
    "absorb-readout",
    "simplify-gates",
)

#: Called after each pass with its name, the program before it and the program after it.
Observer = Callable[[str, Program, Program], None]


def compile(
    program: Program,
    passes: Iterable[str | Pass] = DEFAULT_PASSES,
    *,
    after_each: Observer | None = None,
    coupling: Coupling | None = None,
    input_layout: Iterable[int] | None = None,
    restore_layout: bool = False,
    target: str | None = None,
    epsilon: float | None = None,
) -> Program:
    """Run `passes` in order. The default ones end in CX and one-qubit gates.

    Args:
        program: A program of either level.
        passes: Names such as "merge-phases" or "approximate:budget=1e-6", and functions from
            Program to Program.
        after_each: Called with each pass's name, its input and its output.
        coupling: Pairs of wires, a networkx graph or "line". Every CX then lies on an edge, and
            the result's `input_layout` and `output_layout` say where its qubits are.
        input_layout: With a coupling, the wire on which each data qubit starts, or each qubit.
        restore_layout: With a coupling, whether every qubit must end where it started.
        target: "cx", "toffoli" or "clifford+t"; by default, the program's own. For the last two,
            the target's passes take the place of the default ones, or else follow `passes`.
        epsilon: For those two, the largest `error_bound` that the result may have.
    """
    require_programs(program)
    if callable(passes):
        raise QbaError("passes is a list; put a single pass in brackets")
    if not isinstance(passes, Iterable):
        raise QbaError(f"passes is a list of names and functions, not {passes!r}")
    if after_each is not None and not callable(after_each):
        raise QbaError(f"after_each must be a function, not {after_each!r}")
    specs = passes.split(",") if isinstance(passes, str) else list(passes)
    if target is not None or epsilon is not None or _find_default(specs) is not None:
        program = retargeted(program, target, epsilon)
        specs = passes_for(program, specs)
    if tuple(specs) == DEFAULT_PASSES and is_settled(program):  # Its decoder may be in use already.
        specs = [spec for spec in specs if spec != "absorb-readout"]
    if program.effective_readouts != program.readouts:
        program = replace(program, readouts=program.effective_readouts)
    pipeline = [(_name(spec), get_pass(spec)) for spec in specs]
    if coupling is not None:
        program = program.unplaced()
        pipeline = with_routing(pipeline, program, coupling, input_layout, restore_layout)
    elif input_layout is not None or restore_layout:
        raise QbaError("input_layout and restore_layout need a coupling")
    # Synthesis guards itself, but the passes that open a program up for it are slow on what it
    # would refuse. So the first of those has a check too.
    check_early = "synthesize-phases" in specs or "synthesize-blocks" in specs
    for name, apply in pipeline:
        if check_early and name in ("approximate", "expand-qft"):
            check_gate_limit(program)
            check_early = False
        result = _applied(name, apply, program)
        if after_each:
            after_each(name, program, result)
        program = result
    return program


def with_routing(
    pipeline: list[tuple[str, Pass]],
    program: Program,
    coupling: Coupling,
    input_layout: Iterable[int] | None,
    restore_layout: bool,
) -> list[tuple[str, Pass]]:
    """`pipeline` with synthesis suited to the graph, and routing last. It checks the arguments."""
    require_cx_target(program)
    if not isinstance(restore_layout, bool | np.bool_):
        raise QbaError(f"restore_layout is True or False, not {restore_layout!r:.60}")
    fixed = fixed_wires(input_layout, program.data_qubits, program.num_qubits)
    # A line is made later, as passes may add qubits.
    is_line = isinstance(coupling, str) and coupling == "line"
    graph = line(program.num_qubits, fixed) if is_line else coupling_graph(coupling)
    require_wires(graph, program.num_qubits)
    if missing := set(fixed).difference(graph):
        raise QbaError(f"input_layout names wire {min(missing)}, which the coupling graph lacks")
    suited = {"synthesize-phases": get_pass(f"synthesize-phases:sweep={sweep_width(graph)}")}
    # Another fit of a user's own matrix could end in other CX, and so change what the bits mean.
    if not has_triangle(graph) and (program.transform or not program.is_measured):
        suited["synthesize-blocks"] = get_pass("synthesize-blocks:on_line=true")
    pipeline = [(name, suited.get(name, apply)) for name, apply in pipeline]
    route: Callable[..., Program] = get_pass("route")
    options = {"graph": None if is_line else graph, "fixed": fixed, "restore": restore_layout}
    return [*pipeline, ("route", partial(route, **options))]


def passes_for(program: Program, specs: Sequence[str | Pass] = DEFAULT_PASSES) -> list[str | Pass]:
    """`specs`, with the passes of the program's target in place of the default ones, or last."""
    if program.target == "cx":
        return list(specs)
    start = len(specs) if (found := _find_default(specs)) is None else found
    own = (*preparing_passes(program), *EXPANSIONS[program.target])
    return [*specs[:start], *own, *specs[start + len(DEFAULT_PASSES) :]]


def _find_default(specs: Sequence[str | Pass]) -> int | None:
    runs = (tuple(specs[start : start + len(DEFAULT_PASSES)]) for start in range(len(specs)))
    return next((start for start, run in enumerate(runs) if run == DEFAULT_PASSES), None)


def is_settled(program: Program) -> bool:
    """Whether a measured program is in gates and says what its bits mean, so that they stay so."""
    return bool(program.readouts) and not program.postselections and program.is_compiled


def _applied(name: str, apply: Pass, program: Program) -> Program:
    """A pass sees a program with a layout on qubits 0, 1, …, in the order of their input wires."""
    if (layout := program.layout) is not None:
        qubit_at = {wire: qubit for qubit, wire in enumerate(layout.input)}
        operations = tuple(operation.relabel(qubit_at) for operation in program)
        view = replace(program, operations=operations, layout=None, transform=None, outputs=())
        if (result := _applied(name, apply, view)) is view:
            return program
        if result.num_qubits != view.num_qubits or result.layout:
            return _applied(name, apply, program.unplaced())
        return replace(
            result,
            operations=tuple(operation.relabel(layout.input) for operation in result),
            layout=layout,
            transform=program.transform,
            outputs=program.outputs,
        )
    result = apply(program)
    if not isinstance(result, Program):
        raise QbaError(f"the pass {name} returned {type(result).__name__}, not a Program")
    return result


def check_gate_limit(program: Program, *, truncated: bool = True) -> None:
    """Refuse a program that could compile to too many gates, by default after `approximate`."""
    cutoff = plan_truncation(program, program.error_budget if truncated else 0.0).cutoff
    advice = "that is the worst case, and `estimate` gives the costs without making them"
    limits.check("gates to compile", most_gates(program, cutoff), limits.GATES, advice)


def _name(spec: str | Pass) -> str:
    return spec if isinstance(spec, str) else getattr(spec, "__name__", type(spec).__name__)
