"""Windows that slide with the data: the states in which the measured methods put their ancillas.

The numbers in `WINDOWS` come from `python -m benchmarks.window_search`. No bound rests on their
being the best: `variation.py` works the error out from the window's own operations.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from qba_ir.ir import QFT, Gate, Operation, PhasePoly, Prepare, Program, Register
from qba_ir.ir.gate import cx
from qba_ir.ir.operations import ComplexArray, RealArray
from qba_ir.reference.simulator import operator

_QUARTER = Fraction(1, 4)


@dataclass(frozen=True, eq=False)
class SlidingWindow:
    """A smooth bump on the values of a register, which moves down by `span` as s goes from −½ to ½.

    It is `before`, then the phase s·Σ slopes[i]·(bit i − ½), then `after`, on qubits 0, 1, ….
    """

    before: tuple[Operation, ...]
    slopes: tuple[Fraction, ...]
    after: tuple[Operation, ...]

    @property
    def width(self) -> int:
        return len(self.slopes)

    @property
    def span(self) -> int:
        """Half of the register's values."""
        return 1 << max(self.width - 1, 0)

    def operations(self, size: int, bits: int, ancillas: Register) -> list[Operation]:
        """Leave `ancillas` in the window at s = (j − (N − 1)/2)/N, read from j's top `bits`."""
        unseen = (size - 1).bit_length() - bits
        seen, step = Register(range(unseen, unseen + bits)), 1 << unseen
        # The unseen bits count as their mean.
        scale, offset = Fraction(step, size), Fraction(step - size, 2 * size)
        slide = [PhasePoly.term(-sum(self.slopes) * scale / 2, seen)]
        for slope, qubit in zip(self.slopes, ancillas.qubits, strict=True):
            slide += [
                PhasePoly.term(slope * scale, qubit, seen),
                PhasePoly.term(slope * offset, qubit),
            ]
        return [
            *(operation.relabel(ancillas.qubits) for operation in self.before),
            PhasePoly.sum(slide),
            *(operation.relabel(ancillas.qubits) for operation in self.after),
        ]

    def amplitudes(self, positions: RealArray) -> ComplexArray:
        """A row of the register's amplitudes for each s."""
        bits = np.arange(1 << self.width)[:, None] >> np.arange(self.width) & 1
        frequencies = (bits - 0.5) @ np.array(self.slopes, dtype=np.float64)
        return np.exp(2j * np.pi * np.outer(positions, frequencies)) @ self._waves

    @cached_property
    def _waves(self) -> ComplexArray:
        """What each frequency of the slide adds to the amplitudes."""
        if not self.slopes:
            return np.ones((1, 1), dtype=np.complex128)
        start = operator(Program(self.before, self.width))[:, :1]
        return start * operator(Program(self.after, self.width)).T


def sine_window(slope: float) -> SlidingWindow:
    """One qubit, which turns from 1 towards 0."""
    return SlidingWindow((Gate("h", [0]),), (_exact(slope),), (Gate("rx", [0], _QUARTER),))


def bell_window(spread: float, slopes: Iterable[float], tilts: Iterable[float]) -> SlidingWindow:
    """Two qubits in two CX: a Bell pair, turned on each side and read in the magic basis.

    That reaches every symmetric rotation of a real state, and leaks under half what `sinh_window`
    does on two qubits.
    """
    before = Gate("h", [1]), cx(1, 0), Gate("ry", [0], _exact(spread))
    tilted = (Gate("ry", [qubit], _exact(tilt)) for qubit, tilt in enumerate(tilts))
    magic = Gate("rx", [0], _QUARTER), Gate("p", [1], _QUARTER), cx(1, 0), Gate("h", [1])
    real = (Gate("p", [qubit], _QUARTER) for qubit in (0, 1))
    return SlidingWindow(before, tuple(map(_exact, slopes)), (*tilted, *magic, *real))


def sinh_window(qubits: int, beta: float) -> SlidingWindow:
    """The Fourier transform of sinh(πβ·√(1 − 4μ²)), |μ| < ½, which a phase on μ slides."""
    register, length = Register(range(qubits)), 1 << qubits
    *low, top = register.qubits
    half = np.sinh(np.pi * beta * np.sqrt(1 - (np.arange(1 - length, 0, 2) / length) ** 2))
    mirrored = Gate("h", [top]), *(cx(top, qubit) for qubit in low)
    centring = PhasePoly.term(Fraction(1 - length, 2 * length), register)
    return SlidingWindow(
        before=(Prepare(low, half / np.linalg.norm(half)), *mirrored),
        slopes=tuple(Fraction(1 << qubit, 2) for qubit in register.qubits),
        after=(centring, QFT(register.qubits), centring),
    )


def _exact(turns: float) -> Fraction:
    return Fraction(round(turns * 4096), 4096)


#: No window at all, as in plain zero padding.
FLAT = SlidingWindow((), (), ())
#: One window for each number of qubits.
WINDOWS = (
    sine_window(0.2912),
    bell_window(-0.3199, (0.7179, 0.368), (-0.3321, 0.1234)),
    sinh_window(3, 2.2775),
    sinh_window(4, 4.38),
    sinh_window(5, 8.4),
)
