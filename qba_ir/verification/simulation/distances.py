"""Running inputs through two maps, and measuring the distance that suits their kind of result."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qba_ir.ir.operations import ComplexArray
from qba_ir.reference.outcomes import readout_values
from qba_ir.verification.criterion import ROUNDING, Criterion, Finding
from qba_ir.verification.simulation.inputs import Fit, Inputs
from qba_ir.verification.simulation.linear_maps import LinearMap, Outputs
from qba_ir.verification.simulation.total_variation import variation

_OVERLAP_ROUNDING = 1e-13


def run_both(first: LinearMap, second: LinearMap, inputs: Inputs, criterion: Criterion) -> Finding:
    """The distance on the span of `inputs`, which is only a sample unless they are all."""
    runs = [(side, side.outputs(inputs.states)) for side in (first, second)]
    if first.program.is_measured:
        (a, a_keys), (b, b_keys) = (_accepted(*run) for run in runs)
        found = variation(a, b, _numbered(a_keys + b_keys), criterion)
        found = replace(found, check=f"{inputs.check}, in total variation")
    else:
        found = _between_states(runs, inputs, criterion)
    return replace(found, proved=inputs.exhaustive)


def _accepted(side: LinearMap, outputs: Outputs) -> tuple[ComplexArray, list[tuple[int, ...]]]:
    """The amplitudes of the outcomes that are accepted, and the k of each."""
    readouts, heralds = side.rules()
    values, accepted = readout_values(outputs.rows, readouts, heralds)
    keys = zip(*(k[accepted].tolist() for k in values), strict=True)
    return outputs.amplitudes[accepted], list(keys)


def _numbered(items: list[Any]) -> NDArray[np.int64]:
    numbers: dict[Any, int] = {}
    return np.array([numbers.setdefault(item, len(numbers)) for item in items], dtype=np.int64)


def _between_states(
    runs: list[tuple[LinearMap, Outputs]], inputs: Inputs, criterion: Criterion
) -> Finding:
    """The qubits past both programs' own hold what their measurements left behind."""
    width = max(side.program.num_qubits for side, _ in runs)
    labels = []
    for side, (rows, _) in runs:
        own = side.program.num_qubits
        bits = rows.astype(object) >> own if side.program.coherent else 0
        labels.append(rows - (bits << own) + (bits << width))
    rows, places = np.unique(np.concatenate([[0], *labels]), return_inverse=True)
    a, b = np.zeros((2, len(rows), inputs.states.shape[1]), dtype=np.complex128)
    a[places[1 : len(labels[0]) + 1]] = runs[0][1].amplitudes
    b[places[len(labels[0]) + 1 :]] = runs[1][1].amplitudes
    found = inputs.measure(a, b, criterion, rows)
    if not any(side.program.coherent for side, _ in runs):
        return found
    found = replace(found, check=f"{found.check}, on every branch")
    has_trace = (rows >> width).astype(bool)
    if np.linalg.norm(a[has_trace]) + np.linalg.norm(b[has_trace]) < ROUNDING:
        return found
    lower = _ignoring_bits(*Fit.of(a, b, criterion).applied(a, b), rows=rows, width=width)
    witness = "a measurement leaves a trace on the state, or else is not a fair coin"
    return replace(found, lower=lower, witness=witness)


def _ignoring_bits(*sides: ComplexArray, rows: NDArray[Any], width: int) -> float:
    """The least distance on the average input, whatever is done to the bits (Uhlmann's theorem)."""
    from scipy.sparse import coo_array

    count = sides[0].shape[1]
    bits = _numbered((rows >> width).tolist()).repeat(count)
    rest = (_numbered((rows & (1 << width) - 1).tolist())[:, None] * count + range(count)).ravel()
    a, b = (coo_array((side.ravel(), (bits, rest))).tocsr() for side in sides)
    overlaps = a @ b.conj().T
    overlaps = overlaps[np.unique(overlaps.nonzero()[0])][:, np.unique(overlaps.nonzero()[1])]
    shared = np.linalg.svd(overlaps.toarray(), compute_uv=False).sum() if overlaps.nnz else 0.0
    squared = sum(np.linalg.norm(side) ** 2 for side in sides) - 2 * shared
    return math.sqrt(max(squared / count - _OVERLAP_ROUNDING, 0.0))
