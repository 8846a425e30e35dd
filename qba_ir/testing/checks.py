"""One-call checks. Each raises `AssertionError` with the verdict and the smallest program found."""

import math
import warnings
from collections import defaultdict
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

import numpy as np
from hypothesis import HealthCheck, given, settings
from hypothesis.strategies import SearchStrategy
from numpy.typing import ArrayLike

from qba_ir.adapter.lifting import lift
from qba_ir.errors import QbaError
from qba_ir.ir import Operation, Program
from qba_ir.ir.numbers import integer
from qba_ir.ir.operations import ComplexArray, localized
from qba_ir.pipeline.plugins import (
    Backend,
    Pass,
    Simulator,
    get_backend,
    get_pass,
    knows_measurement,
)
from qba_ir.testing import parts, strategies
from qba_ir.testing.runs import Samples, runs
from qba_ir.testing.trial import PassTrial, quoted, require
from qba_ir.verification import compare
from qba_ir.verification.criterion import Criterion
from qba_ir.verification.simulation.distances import run_both
from qba_ir.verification.simulation.inputs import Inputs
from qba_ir.verification.simulation.linear_maps import BackendMap, ProgramMap
from qba_ir.verification.simulation.sampling import sampling_problem

_Drawn = TypeVar("_Drawn")

_LEAST_FOR_RUNS = 100
_SAMPLES = 30
_PROGRAMS_PER_TRANSFORM = 4
_RANDOM_STATES = 2
# An SDK simulates each shot of a dynamic circuit on its own.
_SHOTS, _MEASURED_SHOTS = 1000, 100


def assert_equivalent(
    first: object,
    second: object,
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
    if not verdict:
        require(verdict, first=lift(first), second=lift(second))


def check_pass(
    rewrite: str | Pass,
    *,
    programs: SearchStrategy[Program] | None = None,
    examples: int | None = None,
) -> None:
    """Check that a pass keeps every program's meaning, up to the error that it declares it spent.

    It warns if the pass changed none of the programs, or if some of them could not be checked.

    Args:
        rewrite: A pass's name, with any options, or a function from Program to Program.
        programs: What to try it on. By default: short runs of every kind of operation, which a
            rule is likely to fire on, then random programs of both levels, then transforms.
        examples: How many to try at each level. By default, what the Hypothesis profile says.
            The runs are many more, in proportion to this, or by default to at least 100.
    """
    trial, count = PassTrial(get_pass(rewrite)), _count(examples)
    if programs is None:
        trial.search(runs(_samples()), count if examples else max(count, _LEAST_FOR_RUNS))
    _for_all(trial.check, programs, count)
    for caveat in trial.caveats():
        warnings.warn(caveat, stacklevel=2)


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
        require(criterion.judge("the reference and the backend", finding), program=program)
        shots = _MEASURED_SHOTS if program.num_bits else _SHOTS
        if isinstance(target, Simulator) and (problem := sampling_problem(target, program, shots)):
            raise AssertionError(f"{problem}\n{quoted(program=program)}")

    _for_all(check, programs, _count(examples))
    if programs is None and isinstance(target, Simulator) and knows_measurement(target):
        _for_all(check, strategies.measured_programs(), _count(examples))


def _count(examples: int | None) -> int:
    return settings().max_examples if examples is None else integer(examples, "examples", 1)


@cache
def _samples() -> Samples:
    drawn: list[Operation] = []
    for kind in parts.STRUCTURED:
        _search(drawn.append, kind(3), _SAMPLES)
    for width in (2, 3, 4):
        _search(drawn.append, parts.arithmetic(width), 2 * _SAMPLES)
    found = defaultdict(list)
    for operation in dict.fromkeys(map(localized, drawn)):
        found[type(operation)].append(operation)
    return found


def _for_all(
    check: Callable[[Program], None], programs: SearchStrategy[Program] | None, count: int
) -> None:
    if programs is not None:
        _search(check, programs, count)
        return
    _search(check, strategies.programs("gates"), count)
    _search(check, strategies.programs("structured"), count)
    _search(check, strategies.transforms(), math.ceil(count / _PROGRAMS_PER_TRANSFORM))


def _search(check: Callable[[_Drawn], None], programs: SearchStrategy[_Drawn], count: int) -> None:
    @settings(
        max_examples=count,
        derandomize=True,
        database=None,
        deadline=None,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )
    @given(programs)
    def holds(program: _Drawn) -> None:
        check(program)

    holds()
