"""Tidy a circuit of gates."""

from dataclasses import dataclass

from qba_ir.ir import Program


@dataclass(frozen=True)
class SimplifyGates:
    """Merge neighbouring gates."""

    def __call__(self, program: Program) -> Program:
        return program
