"""Arithmetic for machines that charge for CX gates."""

from dataclasses import dataclass

from qba_ir.ir import Program
from qba_ir.synthesis.arithmetic import expand_for_cx


@dataclass(frozen=True)
class ExpandArithmetic:
    """Expand additions, lookups and Toffolis into gates, phases and QFTs.

    A short addition is a phase between two QFTs. Others ripple, on scratch qubits that they share.
    """

    def __call__(self, program: Program) -> Program:
        return expand_for_cx(program)
