"""The smooth window of the periodic method, and the proved bound on the error it causes.

The window is sinh(β·√(1 − 4μ²)) for |μ| ≤ 1/2. Its Fourier transform is a Bessel function, whose
tail has a known envelope, so one bound holds for every size. `docs/mathematics.md` has the proof.
"""

import math
from functools import cache

import numpy as np

from qba_ir.ir.operations import RealArray

ANCILLAS = range(2, 7)
# The window's samples are doubles, so a smaller error would be an empty promise.
MIN_EPSILON = 1e-15
# The largest value of √z·|J₁(z)|, rounded up.
_BESSEL_ENVELOPE = 0.826
_SUMMED_BLOCKS = 16


def window(ancillas: int) -> RealArray:
    """The window's 2^ancillas samples, with norm 1."""
    samples = _samples(1 << ancillas)
    return samples / math.hypot(*samples)


@cache
def window_error(ancillas: int) -> float:
    """A bound on the spectral-norm error of the periodic transform, whatever its size."""
    length = 1 << ancillas
    beta = _beta(length)
    # The transform is (πβ/2)·J₁(z)/z at z = √(π²t² − β²), from t = β/π on.
    offsets = np.pi * np.arange(_SUMMED_BLOCKS * length)
    z = np.sqrt(offsets * (offsets + 2 * beta))
    envelope = np.minimum(0.5, _BESSEL_ENVELOPE * np.maximum(z, 1) ** -1.5)
    near = np.linalg.norm(envelope.reshape(_SUMMED_BLOCKS, length), axis=1).sum()
    # Block m has z ≥ π·m·length, and Σ m^(−3/2) over the rest is below 2/√(blocks − 1).
    far = _BESSEL_ENVELOPE * np.pi**-1.5 / length * 2 / math.sqrt(_SUMMED_BLOCKS - 1)
    scale = (np.pi * beta / 2) * math.sqrt(length) / math.hypot(*_samples(length))
    # Two tails, each both cut off and aliased, on the way into the Fourier basis and out.
    return max(float(8 * scale * (near + far)), MIN_EPSILON)


def _beta(length: int) -> float:
    """The widest main lobe that still fits in the ancillas after any slide."""
    return math.pi * (length / 2 + 1) / 2


def _samples(length: int) -> RealArray:
    positions = (2 * np.arange(length) + 1 - length) / length
    return np.sinh(_beta(length) * np.sqrt(1 - positions**2))
