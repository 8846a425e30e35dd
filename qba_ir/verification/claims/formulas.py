"""Holding a program against the DFT directly: by simulation, or by samples of its formula."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from qba_ir.ir import QFT, Program, Transform
from qba_ir.synthesis.budget import spent
from qba_ir.verification.claims.amplitudes import sample_amplitudes, sample_outcomes
from qba_ir.verification.criterion import ROUNDING, Criterion, Finding, UndecidedError
from qba_ir.verification.declared import declares_everything
from qba_ir.verification.simulation.linear_maps import FourierMap, ProgramMap
from qba_ir.verification.strongest import strongest


def dft_criterion(program: Program) -> Criterion:
    """The error that it has spent, on outputs that are renormalised if it can reject a shot."""
    criterion = Criterion.declared(program.error_bound - program.error_budget, "declared error")
    return criterion.relaxed(
        success_probability=not (program.postselections or program.is_measured)
    )


def against_dft(program: Program, claim: Transform, shortcuts: Iterable[Finding]) -> Finding:
    maps = ProgramMap(program), FourierMap(program, claim)
    return strongest(*maps, dft_criterion(program), shortcuts)


def check_construction(built: Program) -> Finding:
    """The distance from the DFT of one axis, just as a method built it."""
    built, claim = replace(built, error_bound=spent(built), error_budget=0.0), built.transform
    assert claim
    if built.operations == (QFT(range(built.data_qubits), claim.sign),) and declares_everything(
        built
    ):
        return against_dft(built, claim, [Finding("the definition of a QFT", upper=0.0)])
    sample = sample_outcomes if built.is_measured else sample_amplitudes
    return against_dft(
        built, claim, sampled_against(built.error_bound, lambda: sample(built, claim))
    )


def sampled_against(error: float, sample: Callable[[], Finding]) -> Iterator[Finding]:
    """A construction's declared error is a theorem. The samples check that its code is faithful."""
    try:
        sampled = sample()
    except UndecidedError as reason:
        yield Finding("no check applies", witness=str(reason))
        return
    yield replace(sampled, upper=error if sampled.upper <= error + ROUNDING else math.inf)
