"""The passes that call a synthesiser: their names, their options, and how each suits a target."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from qba_ir import kit
from qba_ir.kit import AdaptivePass, Context, Pass, Program

# Synthesising a wider unitary takes more than a few seconds.
_QUICK_UNITARY_QUBITS = 6


@dataclass(frozen=True)
class DeferPostselect:
    """Move postselections to the end, through a flag qubit if their qubits change later."""

    def __call__(self, program: Program) -> Program:
        return kit.defer_postselections(program)


@dataclass(frozen=True)
class ExpandArithmetic(AdaptivePass):
    """Expand additions, lookups and Toffolis into gates, phases and QFTs."""

    def __call__(self, program: Program) -> Program:
        return kit.expand_arithmetic(program)


@dataclass(frozen=True)
class CheckSize(AdaptivePass):
    """Refuse what could compile to too many gates, before the passes that are slow on it."""

    def __call__(self, program: Program) -> Program:
        kit.check_gate_limit(program)
        return program


@dataclass(frozen=True)
class Approximate(AdaptivePass):
    """Drop the smallest two-qubit rotations of QFTs and phases, within an error budget.

    It spends the program's own `error_budget`, which its bound already covers, and up to `budget`
    more, which it adds to the bound.
    """

    budget: float = 0.0

    def __post_init__(self) -> None:
        kit.tolerance(self.budget, "the error budget")

    def __call__(self, program: Program) -> Program:
        return kit.approximated(program, self.budget)

    def adapted(self, context: Context) -> Sequence[Pass]:
        if self.budget:
            return [self]
        if context.counts_t:
            return []
        # A budget that this compilation added is no part of the bound unless it is spent.
        is_lent = context.epsilon is not None or context.source.has_fourier
        return [partial(kit.approximated, give_back=is_lent and context.is_whole)]


@dataclass(frozen=True)
class SynthesizePhases(AdaptivePass):
    """Synthesise phases, tables and the gates between them as one parity network.

    With `sweep` above 0, a dense block of that many qubits or more makes the network regular. That
    costs a few CX here, and saves many when it is routed on a sparse graph. A measured program
    ignores it, so that one decoder serves every graph.
    """

    makes_gates = True
    sweep: int = 0

    def __call__(self, program: Program) -> Program:
        return kit.synthesize_phases(program, self.sweep)

    def adapted(self, context: Context) -> Sequence[Pass]:
        if context.synthesizes_itself:
            return []
        return [partial(kit.synthesize_phases, sweep=self.sweep, wiring=context.wiring)]


@dataclass(frozen=True)
class SynthesizeBlocks(AdaptivePass):
    """Synthesise state preparations, dense unitaries and swaps.

    With `on_line`, a unitary is fitted for a device that couples only neighbours in its register.
    With `unitaries_only`, the rest is left for a target that has a better way.
    """

    on_line: bool = False
    unitaries_only: bool = False

    def __call__(self, program: Program) -> Program:
        return kit.synthesize_blocks(program, self.on_line, self.unitaries_only)

    def adapted(self, context: Context) -> Sequence[Pass]:
        source = context.source
        widths = (len(op.qubits) for op in source if isinstance(op, kit.Unitary))
        if context.is_estimate and max(widths, default=0) > _QUICK_UNITARY_QUBITS:
            return []
        # Another fit of a user's own matrix could end in other CX, and change what the bits mean.
        may_refit = bool(source.transform) or not source.is_measured
        on_line = context.wiring is not None and not context.wiring.has_triangle and may_refit
        unitaries_only = self.unitaries_only or context.synthesizes_itself
        return [SynthesizeBlocks(self.on_line or on_line, unitaries_only)]


@dataclass(frozen=True)
class ExpandForTarget(AdaptivePass):
    """Run the target's own passes, which end in its gates."""

    makes_gates = ends_in_target = True

    def __call__(self, program: Program) -> Program:
        return program

    def adapted(self, context: Context) -> Sequence[str | Pass]:
        own = context.target.passes + (() if context.wiring else context.target.after_routing)
        return [] if context.is_estimate else own or [self]


@dataclass(frozen=True)
class Route(AdaptivePass):
    """Put every CX on an edge of a graph, by default a line, and record the layout."""

    needs_gates = True

    def __call__(self, program: Program) -> Program:
        return kit.route(program, kit.Wiring())

    def adapted(self, context: Context) -> Sequence[str | Pass]:
        wiring = context.wiring or kit.Wiring()
        return [partial(kit.route, wiring=wiring), *context.target.after_routing]


@dataclass(frozen=True)
class SynthesizePairs(AdaptivePass):
    """Synthesise what is left in CX, so that `fuse-rzz` makes one gate of each pair's phase."""

    def __call__(self, program: Program) -> Program:
        return kit.synthesize_pairs(program)

    def adapted(self, context: Context) -> Sequence[Pass]:
        return [] if context.counts_t else [partial(kit.synthesize_pairs, wiring=context.wiring)]


@dataclass(frozen=True)
class FuseRzz:
    """Replace CX gates, with the phases between them, by ZZ rotations of at most a quarter turn."""

    def __call__(self, program: Program) -> Program:
        return kit.fuse_rzz(program)


@dataclass(frozen=True)
class Semiclassical:
    """Measure early and condition gates on the bits, so a QFT before a measurement needs no CX."""

    def __call__(self, program: Program) -> Program:
        return kit.semiclassical(program)


@dataclass(frozen=True)
class ExpandToToffolis:
    """Expand all but dense unitaries into Clifford+T gates, Toffolis and `p` rotations."""

    def __call__(self, program: Program) -> Program:
        return kit.expand_to_toffolis(program)


@dataclass(frozen=True)
class SynthesizeRotations:
    """Synthesise `p`, `rx` and `ry` gates one by one, each within an equal share of the budget."""

    def __call__(self, program: Program) -> Program:
        return kit.synthesize_rotations(program)


@dataclass(frozen=True)
class ExpandToffolis:
    """Replace each Toffoli by four T gates, and erase ANDs by measurement."""

    def __call__(self, program: Program) -> Program:
        return kit.expand_toffolis(program)
