"""What is compared by simulation, a program or the DFT, as a map that runs both ways."""

from dataclasses import dataclass

import numpy as np

from qba_ir.ir import Postselect, Program, Transform
from qba_ir.ir.operations import ComplexArray
from qba_ir.reference.simulator import simulate
from qba_ir.reference.states import fourier
from qba_ir.verification.simulation import work_for


@dataclass(frozen=True)
class ProgramMap:
    program: Program

    def work(self, states: int) -> float:
        return work_for(states, self.program)

    def forwards(self, states: ComplexArray) -> ComplexArray:
        return simulate(self.program, states)

    def backwards(self, states: ComplexArray) -> ComplexArray:
        """The adjoint. A postselection is a projector, so it is its own."""
        steps = [op if isinstance(op, Postselect) else op.inverse() for op in self.program]
        adjoint = Program(steps[::-1], self.program.num_qubits)
        return simulate(adjoint, states[: 1 << adjoint.num_qubits])


@dataclass(frozen=True)
class FourierMap:
    """numpy's transform, on the inputs that `program` declares."""

    program: Program
    claim: Transform

    def work(self, states: int) -> float:
        return 0.0

    def forwards(self, states: ComplexArray) -> ComplexArray:
        return self._apply(states, self.claim.sign)

    def backwards(self, states: ComplexArray) -> ComplexArray:
        return self._apply(states, -self.claim.sign)

    def _apply(self, states: ComplexArray, sign: int) -> ComplexArray:
        return np.asarray(fourier(states[: self.program.size], sign))


LinearMap = ProgramMap | FourierMap
