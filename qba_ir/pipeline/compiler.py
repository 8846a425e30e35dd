"""The pass driver."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from qba_ir.errors import QbaError
from qba_ir.ir import Program
from qba_ir.ir.program import require_programs
from qba_ir.pipeline.plugins import get_pass
from qba_ir.pipeline.views import has_spare_wires, in_cx, off_the_wires, with_ancillas_as_data
from qba_ir.synthesis.budget import retargeted
from qba_ir.synthesis.context import AdaptivePass, Context, Pass
from qba_ir.synthesis.fault_tolerant.planning import require_reachable
from qba_ir.synthesis.routing.coupling import Coupling, Wiring
from qba_ir.synthesis.rzz.fusion import without_rzz

#: The passes that leave no `Fourier` operation.
OPENING_PASSES = ("drop-trivial", "merge-fourier", "expand-fourier")
#: The one pipeline of every target. Each pass adapts itself to the target, or stands aside.
DEFAULT_PASSES = (
    "recover-hadamards",
    "recover-phases",
    *OPENING_PASSES,
    "drop-trivial",
    "defer-postselect",
    "expand-arithmetic",
    "cancel-inverses",
    "merge-phases",
    "check-size",
    "approximate",
    "expand-qft",
    "relabel-swaps",
    "drop-unobserved",
    "synthesize-phases",
    "synthesize-blocks",
    "drop-trivial",
    "absorb-readout",
    "simplify-gates",
    "expand-for-target",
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
    shallow: bool = False,
    target: str | None = None,
    epsilon: float | None = None,
) -> Program:
    """Run `passes` in order. The default ones end in the target's gates.

    Args:
        program: A program of either level.
        passes: Names such as "merge-phases" or "approximate:budget=1e-6", and functions from
            Program to Program.
        after_each: Called with each pass's name, its input and its output.
        coupling: Pairs of wires, a networkx graph or "line". Every CX then lies on an edge, and
            the result's `input_layout` and `output_layout` say where its qubits are.
        input_layout: With a coupling, the wire on which each data qubit starts, or each qubit.
        restore_layout: With a coupling, whether every qubit must end where it started.
        shallow: With a coupling, whether to spend CX on less two-qubit depth.
        target: The gates to end in; by default, the program's own. If it is not "cx" and `passes`
            stop short of its gates, the default ones follow.
        epsilon: The largest `error_bound` that the result may have, which all that approximates
            shares. By default a `Fourier` operation or a T gate may add 1e-10.
    """
    require_programs(program)
    if callable(passes):
        raise QbaError("passes is a list; put a single pass in brackets")
    if not isinstance(passes, Iterable):
        raise QbaError(f"passes is a list of names and functions, not {passes!r}")
    if after_each is not None and not callable(after_each):
        raise QbaError(f"after_each must be a function, not {after_each!r}")
    named = _loaded(passes.split(",") if isinstance(passes, str) else passes)
    adaptive = [apply for _, apply in named if isinstance(apply, AdaptivePass)]
    is_whole = any(apply.makes_gates for apply in adaptive)
    if is_final := is_whole or target is not None or epsilon is not None:
        program = retargeted(program, target, epsilon)
    is_borrowing = has_spare_wires(program)
    wiring = Wiring.of(program, coupling, input_layout, restore_layout, shallow)
    context = _context(program, wiring, epsilon, is_whole)
    if wiring:
        program = program.unplaced()
    if program.effective_readouts != program.readouts:
        program = replace(program, readouts=program.effective_readouts)
    if is_final:
        program = require_reachable(without_rzz(program, as_phases=True))
    driver = _Driver(context, after_each, is_borrowing)
    program = driver.run(program, named)
    if is_final and program.machine.passes and not any(apply.ends_in_target for apply in adaptive):
        program = driver.finished(program)
    return driver.run(program, _loaded(["route"])) if wiring else program


def opened(
    program: Program, coupling: Coupling | None = None, epsilon: float | None = None
) -> Program:
    """`program` with a circuit in place of each `Fourier`, as `compile` would choose them."""
    if not program.has_fourier:
        return program
    context = _context(program, Wiring.of(program, coupling), epsilon, is_whole=True)
    return _Driver(context).run(program, _loaded(OPENING_PASSES))


def planned(program: Program) -> Program:
    """What the passes of a target that counts T gates would be given, for `estimate` to count."""
    context = replace(_context(program, None, None, is_whole=True), is_estimate=True)
    return _Driver(context).run(program, _loaded(DEFAULT_PASSES))


@dataclass(frozen=True)
class _Driver:
    context: Context
    after_each: Observer | None = None
    is_borrowing: bool = False

    def run(self, program: Program, passes: Sequence[tuple[str, Pass]]) -> Program:
        for name, apply in passes:
            if isinstance(apply, AdaptivePass) and apply.needs_gates:
                program = self.finished(program.unplaced())
            for step, adapted in self._adapted(name, apply):
                result = self._applied(step, adapted, program)
                if self.after_each:
                    self.after_each(step, program, result)
                program = result
        return program

    def finished(self, program: Program) -> Program:
        is_routable = self.context.wiring and replace(program, target="cx").is_compiled
        if program.is_compiled or is_routable:
            return program
        whole = replace(self.context, source=program, is_whole=True)
        return replace(self, context=whole).run(program, _loaded(DEFAULT_PASSES))

    def _adapted(self, name: str, apply: Pass) -> Iterator[tuple[str, Pass]]:
        for step in apply.adapted(self.context) if isinstance(apply, AdaptivePass) else [apply]:
            if isinstance(step, str):
                yield from self._adapted(step, get_pass(step))
            else:
                yield name, step

    def _applied(self, name: str, apply: Pass, program: Program) -> Program:
        def checked(program: Program) -> Program:
            if not isinstance(result := apply(program), Program):
                raise QbaError(f"the pass {name} returned {type(result).__name__}, not a Program")
            return result

        step = checked if getattr(apply, "takes_rzz", False) else partial(in_cx, checked)
        step = partial(with_ancillas_as_data, step) if self.is_borrowing else step
        return off_the_wires(step, program)


def _context(
    program: Program, wiring: Wiring | None, epsilon: float | None, is_whole: bool
) -> Context:
    def compile_alike(other: Program) -> Program:
        free = wiring and Wiring(wiring.graph)
        driver = _Driver(_context(other, free, None, is_whole=True))
        return driver.run(other, _loaded([*DEFAULT_PASSES, *["route"] * bool(free)]))

    keeps_bits = program.is_settled or (program.is_measured and not program.readouts)
    return Context(program, wiring, epsilon, is_whole, False, compile_alike, keeps_bits)


def _loaded(specs: Iterable[str | Pass]) -> list[tuple[str, Pass]]:
    def name(spec: str | Pass) -> str:
        return spec if isinstance(spec, str) else getattr(spec, "__name__", type(spec).__name__)

    return [(name(spec), get_pass(spec)) for spec in specs]
