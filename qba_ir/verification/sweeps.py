"""Checking an interpolated or a dithered program's claim to give |F·x|²."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from qba_ir.errors import QbaError
from qba_ir.ir import Conditioned, Program, Transform
from qba_ir.ir.operations import ComplexArray
from qba_ir.reference.states import fourier
from qba_ir.runtime.execution import run
from qba_ir.runtime.result import probabilities, result_shape
from qba_ir.transforms.measured import measured_dft, measured_qft
from qba_ir.verification.comparison import examine
from qba_ir.verification.criterion import ROUNDING, Criterion, Finding
from qba_ir.verification.verdict import Verdict

# Runs times gates times amplitudes, for one input in a second or two. A gate's overhead counts too.
_MOST_WORK, _OVERHEAD = 2e8, 2_000


def check_sweep(program: Program, claim: Transform) -> Verdict:
    criterion = Criterion.declared(program.error_bound, "declared error")
    sampled, proof = _simulated(program, claim), _by_construction(program, claim)
    findings = [sampled] if criterion.outcome(sampled) == "different" else [proof, sampled]
    return criterion.judge("the program and the DFT", criterion.first_to_settle(findings))


def _by_construction(program: Program, claim: Transform) -> Finding:
    """The construction's bound is a theorem, so it is enough to be the same at every offset."""
    build = measured_qft if claim.sign > 0 else measured_dft
    dynamic = any(isinstance(operation, Conditioned) for operation in program)
    try:
        size = program.shape or program.size
        built = build(size, claim.method, claim.allowed_error, dynamic, axes=claim.axes)
    except QbaError as error:
        return Finding("no check applies", witness=f"it cannot be rebuilt: {error}")
    match = examine(built, program, Criterion.given(ROUNDING))
    upper = built.error_bound if match.upper <= ROUNDING else math.inf
    check = f"{match.check}, against the {claim.method} construction"
    return replace(match, check=check, lower=0.0, upper=upper)


def _simulated(program: Program, claim: Transform) -> Finding:
    shape, runs = program.shape or (program.size,), math.prod(s.offsets for s in program.sweeps)
    if result_shape(program) != shape:
        return Finding("read the declarations", math.inf, math.inf, "its readouts do not give k")
    work = runs * (len(program) + program.num_qubits**2) * (_OVERHEAD + (1 << program.num_qubits))
    if work > _MOST_WORK:
        return Finding("too large to simulate")
    errors = {}
    for name, x in _inputs(shape):
        ideal = np.abs(fourier(x / np.linalg.norm(x), claim.sign, claim.axes)) ** 2
        errors[name] = float(np.abs(probabilities(run(program, x), shape) - ideal).sum() / 2)
    worst = max(errors, key=errors.__getitem__)
    check = f"simulated {len(errors)} inputs at every offset"
    return Finding(check, errors[worst], errors[worst], f"on {worst}", proved=False)


def _inputs(shape: tuple[int, ...]) -> Iterator[tuple[str, ComplexArray]]:
    points = zip(np.indices(shape), shape, strict=True)
    yield "a plane wave", np.exp(2j * np.pi * sum(j * (n // 3) / n for j, n in points))
    yield "a random state", np.random.default_rng(0).normal(size=(*shape, 2)) @ np.array([1, 1j])
