"""A Gaussian window that slides with a register, and the proved bound on its error."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from qba_ir.ir import QFT, Gate, Operation, PhasePoly, Prepare, Register
from qba_ir.ir.gate import cx
from qba_ir.ir.operations import RealArray

# The samples and the angles that prepare them are doubles.
_ROUNDING = 1e-15


@dataclass(frozen=True)
class Gaussian:
    """g(u) ∝ exp(−π·u²/width²), with ∫g² = 1, sampled on a register of `qubits` qubits."""

    qubits: int
    width: float

    def slid(
        self, register: Register, centre: int, unit: Fraction, slide: Register
    ) -> list[Operation]:
        """Take `register` from zero to the amplitudes g(register − centre − unit·slide).

        A slide is a phase on the spectrum, whose frequencies are the half-integers around zero.
        """
        *low, top = register.qubits
        step = Fraction(1, self._length)
        middle = Fraction(self._length - 1, 2)
        spectrum = self._spectrum[: self._length // 2]
        # −(register − middle)·(centre + unit·slide)/length
        phase = PhasePoly(
            (-step * a * b, [*frequency, *position])
            for a, frequency in [(Fraction(1), [register]), (-middle, [])]
            for b, position in [(unit, [slide]), (Fraction(centre), [])]
        )
        return [
            # The spectrum is symmetric, so mirroring one half costs less than preparing both.
            Prepare(low, spectrum / math.hypot(*spectrum)),
            Gate("h", [top]),
            *(cx(top, qubit) for qubit in low),
            phase,
            QFT(register.qubits),
            PhasePoly.term(-middle * step, register),
        ]

    def error(self, reach: float) -> float:
        """The window's share of the transform's error, if it is cut off at `reach` each side."""
        spectrum_tails = 2 * _tail(self._length / self.width, (self._length + 1) / 2)
        normalisation = abs(1 - math.hypot(*self._spectrum))
        # Each tail is both missing from where it belongs and folded into the register.
        return 4 * _tail(self.width, reach) + spectrum_tails + normalisation + _ROUNDING

    @property
    def slope(self) -> float:
        """The most that the state moves for each unit of error in the slide."""
        spread = math.hypot(*self._frequencies * self._spectrum) / math.hypot(*self._spectrum)
        return math.tau * spread / self._length

    @property
    def _length(self) -> int:
        return 1 << self.qubits

    @property
    def _frequencies(self) -> RealArray:
        return np.arange(self._length, dtype=np.float64) - (self._length - 1) / 2

    @property
    def _spectrum(self) -> RealArray:
        return _gaussian(self._length / self.width, self._frequencies)


def _gaussian(width: float, points: RealArray) -> RealArray:
    return math.sqrt(math.sqrt(2) / width) * np.exp(-np.pi * (points / width) ** 2)


def _tail(width: float, start: float) -> float:
    """A bound on g(start) + g(start + 1) + …, by the geometric series of its first ratio."""
    if start <= 0:
        return math.inf
    first = float(_gaussian(width, np.array(start)))
    return first / -math.expm1(-math.pi * (2 * start + 1) / width**2)
