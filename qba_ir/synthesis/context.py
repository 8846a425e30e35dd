"""What a pass may know of the compilation that it is part of."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar

from qba_ir.ir import Program
from qba_ir.ir.target import Target
from qba_ir.synthesis.routing.coupling import Wiring

Pass = Callable[[Program], Program]


@dataclass(frozen=True)
class Context:
    """One call of `compile`.

    Attributes:
        source: The program that it was given, with its target and its budget.
        wiring: The graph that it must end on, if any.
        epsilon: The bound that it was asked for, if any.
        is_whole: Whether its passes end in gates. Otherwise each is run just as it was named.
        is_estimate: Whether to stop short of gates that can be counted without making them.
        compile: Compiles another program for the same graph, to compare two by their gates.
        keeps_bits: Whether each bit must keep its meaning. A program with no readouts is read
            with no decoder, and the decoder of one that came compiled may be in use already.
    """

    source: Program
    wiring: Wiring | None
    epsilon: float | None
    is_whole: bool
    is_estimate: bool
    compile: Pass
    keeps_bits: bool = False

    @property
    def target(self) -> Target:
        return self.source.machine

    @property
    def counts_t(self) -> bool:
        """Whether it ends in T gates, which a pass that only saves CX would multiply."""
        return self.is_whole and self.target.counts_t

    @property
    def synthesizes_itself(self) -> bool:
        """Whether the target's own passes will make the gates of phases and swaps."""
        return self.is_whole and bool(self.target.passes)


class AdaptivePass:
    """A pass that depends on the target. Any other callable is run as it is.

    Attributes:
        makes_gates: A list of passes that holds this one is a whole pipeline.
        ends_in_target: This one leaves the target's gates, so nothing more is needed after a list.
        needs_gates: The default passes run before this one, unless the program is compiled.
    """

    makes_gates: ClassVar[bool] = False
    ends_in_target: ClassVar[bool] = False
    needs_gates: ClassVar[bool] = False

    def __call__(self, program: Program) -> Program:
        raise NotImplementedError

    def adapted(self, context: Context) -> Sequence[str | Pass]:
        """What runs in its place. By default it stands aside where T gates are what counts."""
        return [] if context.counts_t else [self]
