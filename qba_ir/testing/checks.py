"""One-call checks. Each raises `AssertionError` with the verdict and the smallest program found."""

import math
from collections.abc import Callable
from itertools import islice
from typing import Any

import numpy as np
from hypothesis import HealthCheck, given, settings
from hypothesis.strategies import SearchStrategy
from numpy.typing import ArrayLike

from qba_ir.errors import QbaError
from qba_ir.ir import Program
from qba_ir.ir.numbers import integer
from qba_ir.ir.operations import ComplexArray
from qba_ir.ir.printer import lines
from qba_ir.pipeline.compiler import compile
from qba_ir.pipeline.plugins import (
    Backend,
    Pass,
    Simulator,
    get_backend,
    get_pass,
    knows_measurement,
)
from qba_ir.testing import strategies
from qba_ir.verification import Verdict, compare
from qba_ir.verification.comparison import examine
from qba_ir.verification.criterion import Criterion
from qba_ir.verification.simulation.distances import run_both
from qba_ir.verification.simulation.inputs import Inputs
from qba_ir.verification.simulation.linear_maps import BackendMap, ProgramMap
from qba_ir.verification.simulation.sampling import sampling_problem

_QUOTED_LINES = 40
_PROGRAMS_PER_TRANSFORM = 4
_RANDOM_STATES = 2
# An SDK simulates each shot of a dynamic circuit on its own.
_SHOTS, _MEASURED_SHOTS = 1000, 100


def assert_equivalent(
    first: Program,
    second: Program,
    *,
    tolerance: float | None = None,
    global_phase: bool = True,
    success_probability: bool = True,
) -> None:
    """Fail unless `qba_ir.verification.compare`, with these arguments, finds them equal."""
    verdict = compare(
        first,
        second,
        tolerance=tolerance,
        global_phase=global_phase,
        success_probability=success_probability,
    )
    _require(verdict, first=first, second=second)


def check_pass(
    rewrite: str | Pass,
    *,
    programs: SearchStrategy[Program] | None = None,
    examples: int | None = None,
) -> None:
    """Check that a pass keeps every program's meaning, up to the error that it declares it spent.

    Args:
        rewrite: A pass's name, with any options, or a function from Program to Program.
        programs: What to try it on. By default, random programs of both levels and transforms.
        examples: How many to try at each level. By default, what the Hypothesis profile says.
    """
    apply = get_pass(rewrite)

    def check(before: Program) -> None:
        after = compile(before, [apply])
        criterion = Criterion.rewriting(before, after)
        verdict = criterion.judge("before and after the pass", examine(before, after, criterion))
        _require(verdict, before=before, after=after)

    _for_all(check, programs, examples)


def check_backend(
    backend: str | Backend,
    *,
    matrix: Callable[[Any], ArrayLike] | None = None,
    global_phase: bool = True,
    programs: SearchStrategy[Program] | None = None,
    examples: int | None = None,
) -> None:
    """Check a backend's amplitudes and its samples against the reference simulator.

    Args:
        backend: A backend's name, or the backend itself.
        matrix: For a backend that cannot run what it lowers: a function from its circuit to the
            unitary, with qubit 0 as the lowest bit of each index.
        global_phase: False for a target that has no global phase.
        programs: As for `check_pass`. A simulator that can measure gets measured ones too.
        examples: As for `check_pass`.
    """
    target = get_backend(backend)
    if matrix is None and not isinstance(target, Simulator):
        raise QbaError(
            f"the backend {backend!r} cannot run circuits, so pass `matrix` to read them"
        )
    criterion = Criterion.declared(0.0, "").relaxed(global_phase=global_phase)

    def evolve(circuit: Any, state: ComplexArray) -> ComplexArray:
        if matrix:
            return np.asarray(matrix(circuit), dtype=np.complex128) @ state
        assert isinstance(target, Simulator)
        return target.statevector(circuit, state)

    def check(program: Program) -> None:
        if program.num_bits and not isinstance(target, Simulator):
            raise QbaError(
                "a program that measures has no matrix, so only a simulator can check it"
            )
        maps = ProgramMap(program), BackendMap(program, target, evolve)
        finding = run_both(*maps, Inputs.random(program, _RANDOM_STATES), criterion)
        _require(criterion.judge("the reference and the backend", finding), program=program)
        shots = _MEASURED_SHOTS if program.num_bits else _SHOTS
        if isinstance(target, Simulator) and (problem := sampling_problem(target, program, shots)):
            raise AssertionError(f"{problem}\n{_quoted(program=program)}")

    _for_all(check, programs, examples)
    if programs is None and isinstance(target, Simulator) and knows_measurement(target):
        _for_all(check, strategies.measured_programs(), examples)


def _for_all(
    check: Callable[[Program], None], programs: SearchStrategy[Program] | None, examples: int | None
) -> None:
    count = settings().max_examples if examples is None else integer(examples, "examples", 1)
    if programs is not None:
        _search(check, programs, count)
        return
    _search(check, strategies.programs("gates"), count)
    _search(check, strategies.programs("structured"), count)
    _search(check, strategies.transforms(), math.ceil(count / _PROGRAMS_PER_TRANSFORM))


def _search(
    check: Callable[[Program], None], programs: SearchStrategy[Program], count: int
) -> None:
    @settings(
        max_examples=count,
        derandomize=True,
        database=None,
        deadline=None,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )
    @given(programs)
    def holds(program: Program) -> None:
        check(program)

    holds()


def _require(verdict: Verdict, **programs: Program) -> None:
    if not verdict:
        raise AssertionError(f"{verdict}\n{_quoted(**programs)}")


def _quoted(**programs: Program) -> str:
    blocks = []
    for name, program in programs.items():
        shown = list(islice(lines(program), _QUOTED_LINES + 1))
        if len(shown) > _QUOTED_LINES:
            shown[-1] = f"# and more, to {len(program):,} operations"
        blocks.append("\n".join([f"\n# {name}", *shown]))
    return "\n".join(blocks)
