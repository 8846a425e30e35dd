"""The total variation between two measured programs, on the worst input, entangled or not.

Let E_k and F_k be the operators whose expectations are the two programs' chances of k. An input
with the reduced state ρ = R² gives the distance tr(ρ·Y), for R·Y·R = Σ_k (R·(F_k − E_k)·R)₊, where
₊ keeps the positive eigenvalues. Each term of Y is at least 0 and F_k − E_k, so no input gives more
than the norm of Y. The two meet as ρ is moved to ρ·Y.
"""

from collections.abc import Iterator

import numpy as np

from qba_ir.ir.operations import ComplexArray, RealArray
from qba_ir.reference.states import Indices
from qba_ir.verification.criterion import Criterion, Finding, UndecidedError

_STEPS = 30
# Keeps ρ invertible without magnifying rounding.
_FLOOR = 1e-3
_RARE = 1e-4


def variation(
    first: ComplexArray, second: ComplexArray, keys: Indices, criterion: Criterion
) -> Finding:
    """Each side has a row of amplitudes for each accepted outcome, and a column for each input.

    Args:
        keys: A number for the k of each row, the first side's and then the second's.
    """
    rows, signs = np.vstack([first, second]), np.repeat([-1.0, 1.0], [len(first), len(second)])
    if not criterion.success_probability:
        # Filtering the inputs only reorders them, so let the second program accept every shot.
        chances, basis = np.linalg.eigh(_gram(second))
        if chances[0] < _RARE:
            raise UndecidedError("the second program seldom accepts a shot on some input")
        rows = rows @ (basis / np.sqrt(chances))
    accepted = _gram(rows[: len(first)])
    size = len(accepted)
    state, lower, upper = np.eye(size, dtype=np.complex128) / size, 0.0, 1.0
    for _ in range(_STEPS):
        weights, basis = np.linalg.eigh(state)
        root = basis * np.sqrt(weights)
        weighted = rows @ root
        if criterion.success_probability:  # A rejected shot is one more outcome.
            shortfall = _gram(weighted[: len(first)]) - _gram(weighted[len(first) :])
            values, vectors = np.linalg.eigh(shortfall)
            excess = _excess(weighted, signs, keys) + _gram(_positive(values, vectors).conj().T)
            seen = np.trace(excess).real
        else:  # No input is accepted more often than the likeliest, and ρ as often as it is.
            rates = np.linalg.eigvalsh(accepted)[-1], np.vdot(state, accepted).real
            excess, exact = (
                _excess(weighted, np.where(signs < 0, -1 / max(rate, _RARE**4), 1), keys)
                for rate in rates
            )
            seen = np.trace(exact).real
        bound = np.linalg.eigvalsh(excess / np.sqrt(np.outer(weights, weights)))[-1]
        lower, upper = max(lower, float(seen)), min(upper, max(float(bound), 0.0))
        witness = f"on an entangled input, the outcomes are {lower:.2g} apart in total variation"
        finding = Finding("", lower, upper, witness)
        if criterion.settles(finding) or lower > criterion.tolerance:
            break
        state = basis @ excess @ basis.conj().T / np.trace(excess).real
        state = (1 - _FLOOR) * state + _FLOOR * np.eye(size) / size
    return finding


def _excess(rows: ComplexArray, weights: RealArray, keys: Indices) -> ComplexArray:
    """Σ_k (Σ weight·row†·row)₊, where each inner sum is over the rows with the key k."""
    total = np.zeros((rows.shape[1], rows.shape[1]), dtype=np.complex128)
    for members in _groups(keys):
        # A sum has no higher rank than it has rows, so it is diagonalised within their span.
        span, coordinates = np.linalg.qr(rows[members].conj().mT)
        values, vectors = np.linalg.eigh(
            coordinates * weights[members][:, None] @ coordinates.conj().mT
        )
        total += _gram((span @ _positive(values, vectors)).conj().mT.reshape(-1, len(total)))
    return total


def _groups(keys: Indices) -> Iterator[Indices]:
    """Tables of positions with a row for each key: one table for the keys that occur as often."""
    order = np.argsort(keys)
    _, starts, counts = np.unique(keys[order], return_index=True, return_counts=True)
    for count in np.unique(counts):
        yield order[starts[counts == count, None] + np.arange(count)]


def _positive(values: RealArray, vectors: ComplexArray) -> ComplexArray:
    """The B for which B·B† is the positive part of the matrix with this spectrum."""
    return np.asarray(vectors * np.sqrt(np.maximum(values, 0))[..., None, :])


def _gram(rows: ComplexArray) -> ComplexArray:
    return rows.conj().T @ rows
