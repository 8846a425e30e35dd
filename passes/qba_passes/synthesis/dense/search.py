"""Which templates to fit, and for how long. Work is counted in iterations, so results repeat."""

from itertools import combinations, cycle, islice

import numpy as np

from qba_ir.cost.dense_cost import predict_dense_cx
from qba_ir.ir.operations import ComplexArray
from qba_passes.synthesis.dense.circuit import Step, count_cx, width_of
from qba_passes.synthesis.dense.fit import fit
from qba_passes.synthesis.dense.template import Pair, Template

# The CX to spend beyond the prediction, attempt by attempt. The first nearly always works.
_SURPLUSES = (0, 0, 0, 1, 3, 8)
_PATIENCE = 20

# Only on three qubits are there few enough layouts for a random one to be lucky.
_LUCKY_QUBITS = 3
_LUCKY_ITERATIONS = 1500
_LUCKY_PATIENCE = 6
# How often a random layout moves on by no pair, by one and by two.
_LUCKY_STRIDES = (0.1, 0.45, 0.45)


def shorten(steps: list[Step], wanted: ComplexArray) -> list[Step]:
    """A circuit with fewer CX than `steps` whose first columns are `wanted`, or else `steps`."""
    steps = _fit_generic(steps, wanted)
    if width_of(wanted) == _LUCKY_QUBITS and _has_structure(wanted):
        return _fit_lucky(steps, wanted)
    return steps


def _fit_generic(steps: list[Step], wanted: ComplexArray) -> list[Step]:
    """Fit a layout that has just enough parameters for any matrix."""
    width, rng = width_of(wanted), np.random.default_rng(0)
    for surplus in _SURPLUSES:
        count = predict_dense_cx(width, wanted.shape[1]) + surplus
        if count >= count_cx(steps):
            break
        template = Template(width, list(islice(cycle(_brickwork(width)), count)))
        if fitted := fit(template, wanted, rng, _PATIENCE).steps:
            return fitted
    return steps


def _fit_lucky(steps: list[Step], wanted: ComplexArray) -> list[Step]:
    """Try random layouts with too few parameters, which can still suit a special matrix."""
    width, rng = width_of(wanted), np.random.default_rng(0)
    pairs = list(combinations(range(width), 2))
    iterations = 0
    # Saving two CX is often no harder than saving one.
    savings = cycle((2, 1, 2))
    while iterations < _LUCKY_ITERATIONS and count_cx(steps) > 1:
        strides = rng.choice(len(pairs), count_cx(steps) - next(savings), p=_LUCKY_STRIDES)
        layout = [pairs[position % len(pairs)] for position in strides.cumsum()]
        attempt = fit(Template(width, layout), wanted, rng, _LUCKY_PATIENCE)
        iterations += attempt.iterations
        steps = attempt.steps or steps
    return steps


def _has_structure(wanted: ComplexArray) -> bool:
    """Whether two entries have the same size, as in symmetric, Fourier and permutation matrices."""
    sizes = np.abs(wanted).round(12)
    return bool(len(np.unique(sizes[sizes > 0])) < np.count_nonzero(sizes))


def _brickwork(width: int) -> list[Pair]:
    """Neighbours only, in two rounds. It takes no more CX than all pairs, and routes for free."""
    return [(low, low + 1) for start in (0, 1) for low in range(start, width - 1, 2)]
