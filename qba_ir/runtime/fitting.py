"""Choosing the method, the qubits and the router that suit a device's graph."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from qba_ir.ir import Program
from qba_ir.ir.operations import ComplexArray
from qba_ir.methods import alternatives
from qba_ir.pipeline.compiler import compile
from qba_ir.runtime.chip import Chip, pairs
from qba_ir.runtime.loading import loaded, without_final_phases
from qba_ir.synthesis.cx_cost import predict_cx
from qba_ir.synthesis.truncation import halving_heralds

# Routing multiplies CX by less than this, so a method that needs more all-to-all cannot win.
_RIVAL = 2.5


def fittings(program: Program, state: ComplexArray | None, chip: Chip | None) -> Iterator[Program]:
    """Gates that give the outcomes of `program`, for a device to translate and choose among.

    Those with a layout are routed already, and the others are left to the SDK's router.

    Args:
        state: The input, which the gates prepare from zero. With None they start from the input.
    """
    if chip is None:
        yield loaded(compile(_observed(program)), state)
    elif program.layout and program.is_compiled and chip.holds(program):
        yield loaded(program, state, chip)
    else:
        method, routed = routings(map(_observed, rivals(program, chip)), chip)
        yield from (loaded(gates, state, chip) for gates in (*routed, compile(method)))


def routings(
    methods: Iterable[Program], chip: Chip, **options: Any
) -> tuple[Program, list[Program]]:
    """The method with the fewest CX for each accepted shot, and its routing on each good region."""

    def cost(routed: list[Program]) -> float:
        return min((len(pairs(g)) << halving_heralds(g) for g in routed), default=math.inf)

    found = ((method, list(_routed(method, chip, **options))) for method in methods)
    return min(found, key=lambda pair: cost(pair[1]))


def rivals(program: Program, chip: Chip) -> list[Program]:
    """The methods that "auto" might choose on this chip, or `program` alone."""
    width = len(chip.graph())
    fitting = [rival for rival in alternatives(program) if rival.num_qubits <= width] or [program]
    costs = [predict_cx(rival) << halving_heralds(rival) for rival in fitting]
    return [
        rival for rival, cost in zip(fitting, costs, strict=True) if cost <= _RIVAL * min(costs)
    ]


def _observed(program: Program) -> Program:
    """What a device's measurements can see of `program`, meant for CX gates."""
    if program.target != "cx":
        program = replace(compile(program), target="cx")
    return without_final_phases(program.unplaced())


def _routed(program: Program, chip: Chip, **options: Any) -> Iterator[Program]:
    # A postselection in mid-circuit takes one more qubit.
    width = compile(program, ["defer-postselect"]).num_qubits
    for region in chip.regions(width):
        yield compile(program, coupling=region, **options)
