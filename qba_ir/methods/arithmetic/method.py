"""The construction as programs. What it does not use of `epsilon` is left for compilation."""

from dataclasses import replace
from functools import lru_cache

from qba_ir import limits
from qba_ir.ir import Program, Readout, Transform
from qba_ir.ir.domain import qubits_for
from qba_ir.ir.operations import inverted
from qba_ir.methods.arithmetic.construction import Steps, measured_steps, unitary_steps
from qba_ir.methods.arithmetic.widths import MIN_EPSILON, Widths
from qba_ir.methods.radix2 import radix2_operations


def arithmetic(size: int, sign: int, epsilon: float) -> Program:
    """The unitary transform, within `epsilon` in spectral norm."""
    return _program(size, sign, epsilon, measured=False)


def measured_arithmetic(size: int, sign: int, epsilon: float) -> Program:
    """The measured transform, within `epsilon` in total variation. Every shot is accepted."""
    program = _program(size, sign, epsilon, measured=True)
    if not program.num_bits:
        return program.measured()
    # k = round(y·N/M) mod N
    terms = [(size << bit, [bit]) for bit in range(program.num_bits)]
    half, shift = 1 << program.num_bits - 1, program.num_bits
    return replace(program, readouts=(Readout(terms, size, True, half, shift),))


def steps_of(program: Program) -> Steps:
    """The named steps of a program that this module built, or of its inverse; else none."""
    claim, epsilon = program.transform, program.error_bound
    if not claim or claim.method != "arithmetic" or program.shape or epsilon < MIN_EPSILON:
        return {}
    for sign in (claim.sign, -claim.sign):
        steps, _ = _steps(program.size, sign, epsilon, program.is_measured)
        if sign != claim.sign and not program.is_measured:
            steps = {name: inverted(step) for name, step in reversed(steps.items())}
        if program.operations[:1] == tuple(next(iter(steps.values()))[:1]):
            return steps
    return {}


def _program(size: int, sign: int, epsilon: float, measured: bool) -> Program:
    steps, error = _steps(size, sign, epsilon, measured)
    operations = [operation for step in steps.values() for operation in step]
    width = qubits_for(size)
    return Program(
        operations,
        width,
        max((max(operation.qubits) + 1 for operation in operations), default=width) - width,
        size=size,
        error_bound=epsilon,
        error_budget=epsilon - error,
        transform=Transform(sign, "arithmetic"),
    )


@lru_cache(maxsize=2)
def _steps(size: int, sign: int, epsilon: float, measured: bool) -> tuple[Steps, float]:
    if size.bit_count() == 1:
        return {"qft": radix2_operations(size, sign)}, 0.0
    limits.check("bits in N for the arithmetic method", qubits_for(size), limits.ARITHMETIC_BITS)
    widths = Widths.within(size, epsilon)
    if measured:
        return measured_steps(widths, sign), widths.measured_error
    return unitary_steps(widths, sign), widths.error
