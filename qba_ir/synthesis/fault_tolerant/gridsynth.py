"""One rotation in Clifford+T, by Ross and Selinger's algorithm (arXiv:1403.2975), and checked."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np

from qba_ir.errors import QbaError
from qba_ir.extras import require

_EXTRA = "clifford-t"
# The library aims for half of the epsilon that it is given, and can miss by a little.
_REQUESTS = (1.98, 1.8, 1.0)

#: Each letter's gate, and its angle in eighths of a turn.
LETTERS = {"H": ("h", 0), "X": ("x", 0), "S": ("p", 2), "T": ("p", 1)}


@dataclass(frozen=True)
class Word:
    """Gates that, times the global `phase`, are within `error` of a `p` gate in spectral norm."""

    letters: str
    phase: Fraction
    error: float


@lru_cache(maxsize=1 << 14)
def synthesize(turns: Fraction, tolerance: float) -> Word:
    for request in _REQUESTS:
        word = checked(_letters(turns, request * tolerance), turns)
        if word.error <= tolerance:
            return word
    raise QbaError(
        f"gridsynth missed a rotation of {float(turns):.6g} turns by {word.error:.1e}, where "
        f"{tolerance:.1e} is allowed"
    )


def checked(letters: Iterable[str], turns: Fraction) -> Word:
    """Multiply the gates out, to far more digits than the error has."""
    kept = "".join(letter for letter in letters if letter != "W")  # W is a global phase.
    mp = require("mpmath", _EXTRA)
    with mp.workprec(80 + len(kept)):
        half_root = mp.sqrt(0.5)
        factors = {"S": mp.mpc(0, 1), "T": mp.mpc(half_root, half_root)}
        top, bottom = np.array([[mp.mpc(1), mp.mpc(0)], [mp.mpc(0), mp.mpc(1)]])
        for letter in kept:
            if letter == "H":
                top, bottom = (top + bottom) * half_root, (top - bottom) * half_root
            else:
                top, bottom = (bottom, top) if letter == "X" else (top, bottom * factors[letter])
        # The gates have a determinant that is an eighth root of unity, which fixes the phase.
        sixteenths = round(16 * float(-mp.arg(top[0]) / math.tau - _real(mp, turns) / 2))
        phase = turns / 2 + Fraction(sixteenths, 16)
        wanted = np.diag([_unit(mp, -phase), _unit(mp, turns - phase)])
        difference = (np.array([top, bottom]) - wanted).astype(complex)
    return Word(kept, phase, float(np.linalg.norm(difference, 2)))


def _letters(turns: Fraction, epsilon: float) -> str:
    """Qiskit's `gridsynth_rz` is faster, but its answer depends on the calls before it."""
    library, mp = require("pygridsynth.gridsynth", _EXTRA), require("mpmath", _EXTRA)
    with mp.workprec(60 - 2 * math.floor(math.log2(min(epsilon, 1)))):
        angle = 2 * mp.pi * _real(mp, turns)
        return str(library.gridsynth_gates(angle, mp.mpf(epsilon), seed=0, up_to_phase=True))


def _real(mp: Any, turns: Fraction) -> Any:
    return mp.mpf(turns.numerator) / turns.denominator


def _unit(mp: Any, turns: Fraction) -> Any:
    return mp.expjpi(2 * _real(mp, turns))
