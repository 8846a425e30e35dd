"""Which templates to fit, and for how long. Work is counted in iterations, so results repeat."""

from dataclasses import dataclass
from itertools import combinations, cycle, islice

import numpy as np

from qba_ir.ir.operations import ComplexArray
from qba_ir.synthesis.dense.circuit import CX, DenseGate, width_of
from qba_ir.synthesis.dense.cost import predict_dense_cx
from qba_ir.synthesis.dense.fit import fit
from qba_ir.synthesis.dense.template import Pair, Template

#: Only on three qubits are there few enough layouts for a random one to be lucky.
LUCKY_QUBITS = 3
_LUCKY_PATIENCE = 6
# By the number of pairs, how often a random layout moves on by no pair, by one and by two.
_LUCKY_STRIDES = {2: (0.25, 0.75), 3: (0.1, 0.45, 0.45)}

# The CX to spend beyond the prediction, attempt by attempt. The first nearly always works.
_SURPLUSES = (0, 0, 0, 1, 3, 8)
_PATIENCE = 20
# On a line, a CX across one wire takes four between neighbours.
_DISTANT_CX = 4


@dataclass(frozen=True)
class Search:
    """Looks for the fewest CX, between any two qubits or, `on_line`, between neighbours."""

    on_line: bool = False
    lucky_iterations: int = 1500

    def shorten(self, steps: list[DenseGate], wanted: ComplexArray) -> list[DenseGate]:
        """A circuit cheaper than `steps` whose first columns are `wanted`, or else `steps`."""
        steps = self._fit_generic(steps, wanted)
        if width_of(wanted) == LUCKY_QUBITS and _has_structure(wanted):
            return self._fit_lucky(steps, wanted)
        return steps

    def _fit_generic(self, steps: list[DenseGate], wanted: ComplexArray) -> list[DenseGate]:
        """Fit a layout that has just enough parameters for any matrix."""
        width, rng = width_of(wanted), np.random.default_rng(0)
        for surplus in _SURPLUSES:
            count = predict_dense_cx(width, wanted.shape[1]) + surplus
            if count >= self._cost(steps):
                break
            template = Template(width, list(islice(cycle(_brickwork(width)), count)))
            if fitted := fit(template, wanted, rng, _PATIENCE).steps:
                return fitted
        return steps

    def _fit_lucky(self, steps: list[DenseGate], wanted: ComplexArray) -> list[DenseGate]:
        """Try random layouts with too few parameters, which can still suit a special matrix."""
        width, rng = width_of(wanted), np.random.default_rng(0)
        pairs = _brickwork(width) if self.on_line else list(combinations(range(width), 2))
        iterations = 0
        # Saving two CX is often no harder than saving one.
        savings = cycle((2, 1, 2))
        while iterations < self.lucky_iterations and self._cost(steps) > 1:
            count = self._cost(steps) - next(savings)
            strides = rng.choice(len(pairs), count, p=_LUCKY_STRIDES[len(pairs)])
            layout = [pairs[position % len(pairs)] for position in strides.cumsum()]
            attempt = fit(Template(width, layout), wanted, rng, _LUCKY_PATIENCE)
            iterations += attempt.iterations
            steps = attempt.steps or steps
        return steps

    def _cost(self, steps: list[DenseGate]) -> int:
        spans = (abs(step.control - step.target) for step in steps if isinstance(step, CX))
        return sum(_DISTANT_CX if self.on_line and span > 1 else 1 for span in spans)


def _has_structure(wanted: ComplexArray) -> bool:
    """Whether two entries have the same size, as in symmetric, Fourier and permutation matrices."""
    sizes = np.abs(wanted).round(12)
    return bool(len(np.unique(sizes[sizes > 0])) < np.count_nonzero(sizes))


def _brickwork(width: int) -> list[Pair]:
    """Neighbours only, in two rounds. It takes no more CX than all pairs, and routes for free."""
    return [(low, low + 1) for start in (0, 1) for low in range(start, width - 1, 2)]
