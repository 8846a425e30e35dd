"""Clifford+T has the phases that are whole eighths of a turn. Any other is a *rotation*."""

import math
from fractions import Fraction
from functools import lru_cache

from qba_ir.ir import Gate

HALF, QUARTER, EIGHTH = Fraction(1, 2), Fraction(1, 4), Fraction(1, 8)


@lru_cache(maxsize=1 << 16)
def gate(name: str, qubit: int, eighths: int = 0) -> Gate:
    """A one-qubit Clifford+T gate. Circuits repeat the same few, so they share one object."""
    return Gate(name, [qubit], EIGHTH * eighths)


def global_phase(turns: Fraction) -> Gate:
    return Gate("gphase", [], turns)


def to_z_basis(name: str, qubit: int) -> list[Gate]:
    """The Cliffords that turn the axis of a `p`, `rx` or `ry` into Z."""
    hadamard = gate("h", qubit)
    return {"p": [], "rx": [hadamard], "ry": [gate("p", qubit, -2), hadamard]}[name]


def as_phase(rotation: Gate) -> list[Gate]:
    """A `p`, `rx` or `ry` as one `p` between Cliffords."""
    if rotation.name == "p":
        return [rotation]
    before = to_z_basis(rotation.name, *rotation.qubits)
    middle = [Gate("p", rotation.qubits, rotation.turns), global_phase(-rotation.turns / 2)]
    return [*before, *middle, *(step.inverse() for step in reversed(before))]


def split_eighths(turns: Fraction) -> tuple[int, Fraction]:
    """The nearest whole number of eighths, and the turns that are left."""
    eighths = round(8 * turns)
    return eighths, turns - EIGHTH * eighths


def skipping_error(turns: Fraction | float) -> float:
    """The error of replacing a `p` by half its angle as a global phase."""
    return math.pi * abs(float(turns))


def predict_rotation_t(turns: Fraction, tolerance: float) -> float:
    """The T gates in a rotation. The constants are fitted to gridsynth."""
    eighths, rest = split_eighths(turns)
    if skipping_error(rest) <= tolerance:
        return eighths % 2
    bits = -math.log2(2 * tolerance)
    # Few short circuits lie close to an eighth, so the angles nearest to one cost a third more.
    scarcity = -2 * math.log2(math.tau * abs(rest)) - bits - 2
    return 3 * bits + 2.5 + max(scarcity, 0.0)
