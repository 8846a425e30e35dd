"""Trying a circuit on one input that excites every wanted column."""

from collections.abc import Sequence

import numpy as np

from qba_ir.ir import Gate, Program
from qba_ir.ir.operations import ComplexArray
from qba_ir.reference.simulator import simulate
from qba_ir.synthesis.dense.circuit import width_of


def probe(gates: Sequence[Gate], wanted: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
    """What `gates` make of that input, and what the columns `wanted` do."""
    state = np.exp(1j * np.arange(wanted.shape[1]) ** 2)
    return simulate(Program(gates, width_of(wanted)), state), wanted @ state


def miss(gates: Sequence[Gate], wanted: ComplexArray) -> float:
    """The largest difference between the two."""
    actual, expected = probe(gates, wanted)
    return float(np.abs(actual - expected).max())
