"""Every method side by side at one size, and the error of padding to a power of two."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from qba_ir.errors import QbaError
from qba_ir.ir import Program
from qba_ir.ir.domain import qubits_for
from qba_ir.ir.numbers import integer
from qba_ir.methods.records import MEASURED_METHODS, UNITARY_METHODS, Method
from qba_ir.pipeline.estimation import Estimate, estimate
from qba_ir.transforms.unitary import qft

PADDED = "zero-padded"
# A table or a matrix of more CX than these is slow to count, and never the cheapest.
_MOST_BUILT_CX = 8_192
_MOST_FITTED_CX = 300
# Up to here, the padded transform's error is a small singular value decomposition.
_COMPUTED_POINTS = 1 << 9
# Where sin(2πt)/(2πt) is least.
_WORST_TURNS = Fraction("0.715")


@dataclass(frozen=True)
class Row:
    """One method's costs, or the reason that it has none."""

    method: str
    costs: Estimate | None = None
    reason: str = ""
    is_default: bool = False
    error_is_lower_bound: bool = False
    operations: object = None


def compare_methods(
    size: int | tuple[int, ...], build: Callable[..., Program] = qft
) -> Iterator[Row]:
    """A row for each method of `build`. A unitary transform of one axis ends with zero padding."""
    lengths = [integer(n, "the size N", 1) for n in (size if isinstance(size, tuple) else [size])]
    # Bad options fail here, not in each row.
    sample = build((1,) * len(lengths))
    if sample.transform and sample.transform.axes:
        lengths = [lengths[axis] for axis in sample.transform.axes]
    default = _row("auto", size, build)
    chosen = default.costs and default.costs.method
    if default.reason:
        yield default
    methods = MEASURED_METHODS if sample.is_measured else UNITARY_METHODS
    if chosen and "," in chosen:
        yield Row(chosen, default.costs, is_default=True)
    seen: dict[object, str] = {}
    for method in methods:
        row = _skipped(method, lengths) or _row(method.name, size, build)
        if method.name == chosen:
            row = replace(default, method=method.name, is_default=True)
        elif row.operations in seen:
            row = Row(method.name, reason=f"the same as {seen[row.operations]}")
        if row.costs:
            seen.setdefault(row.operations, method.name)
        yield row
    if isinstance(size, int) and not sample.is_measured:
        error, is_computed = padding_error(size)
        padded = _row("radix2", 1 << qubits_for(size), build)
        costs = padded.costs and replace(padded.costs, error_bound=error)
        yield Row(PADDED, costs, padded.reason, error_is_lower_bound=not is_computed)


def padding_error(size: int) -> tuple[float, bool]:
    """How far the next power-of-two QFT is from this size's, in spectral norm on j < size.

    Returns the error and True, or a lower bound on it and False.
    """
    padded = 1 << qubits_for(size)
    if padded == size:
        return 0.0, True
    if size <= _COMPUTED_POINTS:
        difference = np.fft.ifft(np.eye(padded, size), axis=0, norm="ortho")
        difference[:size] -= np.fft.ifft(np.eye(size), axis=0, norm="ortho")
        return float(np.linalg.norm(difference, 2)), True
    worst = math.floor(_WORST_TURNS * padded / (padded - size))
    return max(_column_error(size, padded, min(j, size - 1)) for j in (worst, worst + 1)), False


def _column_error(size: int, padded: int, j: int) -> float:
    """The distance between the two transforms of |j⟩. Their overlap is a geometric series."""
    turns = j * (padded - size) / padded
    step = j * (padded - size) / (padded * size)
    mean = np.sinc(turns) / np.sinc(step) * math.cos(math.pi * (turns - step))
    return math.sqrt(2 - 2 * math.sqrt(size / padded) * mean)


def _row(method: str, size: int | tuple[int, ...], build: Callable[..., Program]) -> Row:
    try:
        program = build(size, method)
        return Row(method, estimate(program), operations=(program.operations, program.readouts))
    except QbaError as error:
        return Row(method, reason=str(error))


def _skipped(method: Method, lengths: list[int]) -> Row | None:
    least = max(map(method.least_cx, lengths))
    if least <= (_MOST_BUILT_CX if method.name.startswith("bluestein") else _MOST_FITTED_CX):
        return None
    amount = f"about {least:,}" if least < 10**9 else f"2^{least.bit_length() - 1}"
    return Row(method.name, reason=f"skipped: its table or matrix alone takes {amount} CX")
