"""Trade two-qubit gates for feed-forward."""

from dataclasses import dataclass

from qba_ir.ir import Program
from qba_ir.synthesis.feed_forward import semiclassical


@dataclass(frozen=True)
class Semiclassical:
    """Measure early and condition gates on the bits, so a QFT before a measurement needs no CX."""

    def __call__(self, program: Program) -> Program:
        return semiclassical(program)
