"""Choosing the method, the qubits and the router that suit a device's graph."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

from qba_ir.ir import Program
from qba_ir.ir.operations import ComplexArray
from qba_ir.methods.choice import CLOSE_CALL_ON_A_GRAPH, Referee
from qba_ir.pipeline.compiler import compile, opened
from qba_ir.runtime.chip import Chip
from qba_ir.runtime.loading import loaded, without_final_phases
from qba_ir.synthesis.arithmetic import scratch_for_cx
from qba_ir.synthesis.postselection import defer_postselections
from qba_ir.transforms.building import chosen_again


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
        method = _observed(suited(program, chip))
        for gates in (*routings(method, chip), compile(method)):
            yield loaded(gates, state, chip)


def suited(program: Program, chip: Chip) -> Program:
    """`program`, with each method that was left to "auto" chosen for the chip's graph."""
    graph = chip.graph()
    if program.machine.counts_t or program.data_qubits > len(graph):
        return program
    referee = Referee(partial(compile, coupling=graph), CLOSE_CALL_ON_A_GRAPH)
    return (
        opened(program, graph)
        if program.has_fourier
        else chosen_again(program, len(graph), referee)
    )


def routings(program: Program, chip: Chip, **options: Any) -> list[Program]:
    """`program` compiled for each good region that holds it, with the qubits that it will gain.

    Each comes with few CX and then shallow, unless `options` choose or the two are the same.
    """
    width = defer_postselections(program.unplaced()).num_qubits + scratch_for_cx(program)
    found: list[Program] = []
    forms = [options] if "shallow" in options else [options, options | {"shallow": True}]
    for region, form in product(chip.regions(width), forms):
        if (gates := compile(program, coupling=region, **form)) not in found:
            found.append(gates)
    return found


def _observed(program: Program) -> Program:
    """What a device's measurements can see of `program`, meant for CX gates."""
    if program.machine.counts_t:
        program = replace(compile(program), target="cx")
    return without_final_phases(program.unplaced())
