"""Every method side by side at one size, and the error of padding to a power of two."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from qba_ir import limits
from qba_ir.cost.dense_cost import predict_dense_cx
from qba_ir.errors import QbaError
from qba_ir.ir.numbers import integer
from qba_ir.pipeline.estimation import Estimate, estimate
from qba_ir.transforms import DEFAULT_EPSILON, METHODS, qft
from qba_ir.transforms.chirp import data_qubits, factor_twos

# Up to here, building the paper's table and simulating its success take a moment.
_TABLE_POINTS = 1 << 13
# Up to here, a dense matrix is synthesised in a moment. Past it, one costs more than periodic.
_DENSE_POINTS = 32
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


def compare_methods(
    size: int, epsilon: float = DEFAULT_EPSILON, max_ancillas: int | None = None
) -> Iterator[Row]:
    """A row for each method, and last a row for the zero-padded power-of-two QFT."""
    size = integer(size, "the size N", 1)
    qft(1, epsilon=epsilon, max_ancillas=max_ancillas)  # Bad options fail here, not in each row.
    padded = estimate(qft(1 << data_qubits(size), "radix2"))
    try:
        default = estimate(qft(size, epsilon=epsilon, max_ancillas=max_ancillas))
    except QbaError:
        default = None
    for method in METHODS[1:]:
        if default and method == default.method:
            yield Row(method, default, is_default=True)
        else:
            yield _row(size, method, epsilon, max_ancillas)
    error, is_computed = padding_error(size)
    yield Row(
        "zero-padded", replace(padded, error_bound=error), error_is_lower_bound=not is_computed
    )


def padding_error(size: int) -> tuple[float, bool]:
    """How far the next power-of-two QFT is from this size's, in spectral norm on j < size.

    Returns the error and True, or a lower bound on it and False.
    """
    padded = 1 << data_qubits(size)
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


def _row(size: int, method: str, epsilon: float, max_ancillas: int | None) -> Row:
    if reason := _reason_to_skip(size, method):
        return Row(method, reason=reason)
    try:
        return Row(method, estimate(qft(size, method, epsilon=epsilon, max_ancillas=max_ancillas)))
    except QbaError as error:
        return Row(method, reason=str(error))


def _reason_to_skip(size: int, method: str) -> str | None:
    _, odd = factor_twos(size)
    block = {"dense": size, "mixed-radix": odd}.get(method, 1)
    largest_dense = 1 << limits.UNITARY_QUBITS
    if method == "radix2" and odd > 1:
        return "N is not a power of two"
    if method in ("periodic", "mixed-radix") and odd == 1:
        return "the same as radix2, as N is a power of two"
    if method == "dense" and size > largest_dense:
        return f"N is over {largest_dense}"
    if method == "mixed-radix" and odd > largest_dense:
        return f"the odd part of N is over {largest_dense}"
    if method == "mixed-radix" and odd == size:
        return "the same as dense, as N is odd"
    if block > _DENSE_POINTS:
        cost = predict_dense_cx(data_qubits(block), block)
        return f"skipped: its matrix of {block} points alone takes about {cost:,} CX"
    if method.startswith("bluestein") and size > _TABLE_POINTS:
        return (
            f"skipped: its table has 2^{data_qubits(2 * size - 1)} values, each costing a CX or two"
        )
    return None
