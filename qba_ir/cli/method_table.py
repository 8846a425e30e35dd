"""Every method side by side at one size, and the error of padding to a power of two."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir import Program
from qba_ir.ir.domain import qubits_for
from qba_ir.ir.numbers import integer
from qba_ir.methods import METHODS, qft
from qba_ir.methods.chirp import factor_twos
from qba_ir.methods.measured import MEASURED_METHODS
from qba_ir.pipeline.estimation import Estimate, estimate
from qba_ir.synthesis.dense.cost import predict_dense_cx

PADDED = "zero-padded"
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
    _, *methods = MEASURED_METHODS if sample.is_measured else METHODS
    if chosen and chosen not in methods:
        methods.insert(0, chosen)
    for method in methods:
        if method == chosen:
            yield Row(method, default.costs, is_default=True)
        elif reason := _reason_to_skip(lengths, method):
            yield Row(method, reason=reason)
        else:
            yield _row(method, size, build)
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
        return Row(method, estimate(build(size, method)))
    except QbaError as error:
        return Row(method, reason=str(error))


def _reason_to_skip(lengths: list[int], method: str) -> str | None:
    """One axis can put a method out of reach, but it repeats another only if it does on all."""
    repeats = [_repetition(length, method) for length in lengths]
    obstacles = (_obstacle(length, method) for length in lengths)
    return next(filter(None, obstacles), repeats[0] if len(set(repeats)) == 1 else None)


def _repetition(size: int, method: str) -> str | None:
    _, odd = factor_twos(size)
    general = ("periodic", "mixed-radix", "arithmetic", "heralded", "certain", "padded")
    if odd == 1 and method in general:
        return "the same as radix2, as N is a power of two"
    if method == "mixed-radix" and odd == size:
        return "the same as dense, as N is odd"
    return None


def _obstacle(size: int, method: str) -> str | None:
    _, odd = factor_twos(size)
    block = {"dense": size, "mixed-radix": odd}.get(method, 1)
    largest_dense = 1 << limits.UNITARY_QUBITS
    if method == "radix2" and odd > 1:
        return "N is not a power of two"
    if method == "dense" and size > largest_dense:
        return f"N is over {largest_dense}"
    if method == "mixed-radix" and odd > largest_dense:
        return f"the odd part of N is over {largest_dense}"
    if block > _DENSE_POINTS:
        cost = predict_dense_cx(qubits_for(block), block)
        return f"skipped: its matrix of {block} points alone takes about {cost:,} CX"
    if method.startswith("bluestein") and size > _TABLE_POINTS:
        return (
            f"skipped: its table has 2^{qubits_for(2 * size - 1)} values, each costing a CX or two"
        )
    return None
