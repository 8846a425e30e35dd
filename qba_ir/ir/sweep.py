"""How k is read from a power-of-two QFT that is run after each of several offsets.

`docs/measured-bounds.md` proves the bounds.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir.domain import qubits_for
from qba_ir.ir.numbers import integer, tolerance

_HALVINGS = 50


@dataclass(frozen=True)
class Sweep:
    """The circuit is run with `parameter` at v/`offsets`, for each v below `offsets`.

    Its outcome u, of n bits, then stands for the frequency (u + v/`offsets`)/2ⁿ. With a `reach`, a
    shot gives the nearest k of N if it lies within about that many bins. Without one, all the shots
    are interpolated. A power of two takes one offset, and so no parameter.
    """

    parameter: str
    offsets: int
    reach: float | None = None

    def __post_init__(self) -> None:
        limits.check("offsets", integer(self.offsets, "the number of offsets", 1), limits.OFFSETS)
        if self.reach is not None and not 0 < tolerance(self.reach, "a reach") <= 0.5:
            raise QbaError(f"a reach is above 0 and at most 0.5, not {self.reach}")

    def check(self, size: int) -> None:
        if self.offsets == 1 and size.bit_count() > 1:
            raise QbaError("only a power of two can be read from one offset")
        if self.offsets > 1 and self.reach and self.reach + self.spacing(size) > 0.5:
            raise QbaError(f"a reach of {self.reach} needs more than {self.offsets} offsets")

    def points(self, size: int) -> int:
        """How many frequencies the outcomes of all the offsets stand for."""
        return self.offsets << qubits_for(size)

    def spacing(self, size: int) -> float:
        """From one of those frequencies to the next, in bins."""
        return size / self.points(size)

    @property
    def acceptance(self) -> float:
        return 2 * self.reach if self.reach else 1.0

    def error(self, size: int) -> float:
        """A bound on the total variation from |F·x|², if the circuit is exact."""
        if self.reach is None or self.offsets == 1:
            return 0.0
        sinc = math.sin(math.pi * self.reach) / (math.pi * self.reach)
        return 1 - sinc**2 + self.spacing_error(size)

    def spacing_error(self, size: int) -> float:
        """The part of `error` that endless offsets would remove."""
        spacing = self.spacing(size)
        return (math.pi * spacing / 2) ** 2 * (1 + spacing / self.reach) if self.reach else 0.0

    def gain(self, size: int) -> float:
        """How much the total variation grows for each unit by which the state moves."""
        if self.offsets == 1:
            return 1.0
        if self.reach is None:
            return 1.7 + 2 / math.pi * math.log(size)
        return 1 / math.sqrt(self.acceptance * max(1 - self.spacing_error(size), 0.5))

    def within(self, size: int, epsilon: float) -> Sweep | None:
        """These offsets with the widest reach whose `error` is at most `epsilon`, if one is."""
        low, high = self.spacing(size), 0.5 - self.spacing(size)
        if low > high or replace(self, reach=low).error(size) > epsilon:
            return None
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            fits = replace(self, reach=middle).error(size) <= epsilon
            low, high = (middle, high) if fits else (low, middle)
        return replace(self, reach=low)
