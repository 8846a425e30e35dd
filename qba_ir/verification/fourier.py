"""Checking a program's claim to be a Fourier transform."""

import math

from qba_ir.errors import QbaError
from qba_ir.ir import Program, Transform
from qba_ir.reference.simulator import simulate
from qba_ir.reference.states import fourier
from qba_ir.transforms import dft, qft
from qba_ir.transforms.window import ANCILLAS, MIN_EPSILON, window_error
from qba_ir.verification.amplitudes import sample_amplitudes
from qba_ir.verification.criterion import Criterion, Finding, UndecidedError
from qba_ir.verification.simulation import PATIENT_WORK, QUICK_WORK, Inputs
from qba_ir.verification.symbolic import compare_symbolically
from qba_ir.verification.verdict import Verdict


def check_transform(program: Program, claim: Transform) -> Verdict:
    """Hold `program` against the DFT, renormalised if it postselects."""
    criterion = Criterion.declared(program.error_bound - program.error_budget, "declared error")
    criterion = criterion.relaxed(success_probability=not program.postselections)
    try:
        finding = _examine(program, claim, criterion)
    except UndecidedError as reason:
        finding = Finding("no check applies", 0.0, math.inf, str(reason))
    return criterion.judge("the program and the DFT", finding)


def _examine(program: Program, claim: Transform, criterion: Criterion) -> Finding:
    def simulated(inputs: Inputs) -> Finding:
        ideal = fourier(inputs.states, claim.sign)
        return inputs.measure(simulate(program, inputs.states), ideal, criterion)

    if inputs := Inputs.within(QUICK_WORK, program):
        return simulated(inputs)
    try:
        sampled = sample_amplitudes(program, claim)
        if criterion.settles(sampled):
            return sampled
    except UndecidedError:
        sampled = None
    if inputs := Inputs.sampled_within(PATIENT_WORK, program):
        return simulated(inputs)
    try:
        return _through_construction(program, claim, criterion)
    except UndecidedError:
        if sampled is None:
            raise
        return sampled


def _through_construction(program: Program, claim: Transform, criterion: Criterion) -> Finding:
    """For gates: match them with the construction they claim to come from, and sample that."""
    window = window_error(program.ancillas) if program.ancillas in ANCILLAS else 0.0
    build = qft if claim.sign > 0 else dft
    try:
        construction = build(program.size, claim.method, epsilon=max(window, MIN_EPSILON))
    except QbaError as error:
        raise UndecidedError(
            f"it is too large to simulate, and cannot be rebuilt: {error}"
        ) from None
    if construction.data_qubits != program.data_qubits:
        raise UndecidedError("it is too large to simulate, and has spare data qubits")
    sampled = sample_amplitudes(construction, claim)
    matched = compare_symbolically(construction, program, criterion)
    return Finding(
        f"{sampled.check} of the {claim.method} construction, then {matched.check}",
        max(matched.lower - construction.error_bound, 0.0),
        matched.upper + sampled.upper,
        matched.witness if matched.upper > sampled.upper else sampled.witness,
    )
