"""What is compared by simulation, a program or the DFT, as a map that runs both ways."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qba_ir.errors import LimitError
from qba_ir.ir import Arithmetic, Postselect, Program, Readout, Transform
from qba_ir.ir.operations import ComplexArray
from qba_ir.ir.readout import Rules
from qba_ir.pipeline.lowering import legalize
from qba_ir.pipeline.plugins import Backend
from qba_ir.reference.outcomes import purified
from qba_ir.reference.simulator import check_fits, simulate
from qba_ir.reference.sparse import simulate_columns, step_work
from qba_ir.reference.states import fourier, grid_indices
from qba_ir.runtime.decoder import Decoder
from qba_ir.verification.criterion import UndecidedError
from qba_ir.verification.simulation.inputs import PROOF_WORK, QUICK_WORK, work_for

_FEW_ANCILLAS = 6
_SPARSE_AMPLITUDES = 1 << 16


class Outputs(NamedTuple):
    """A row of `amplitudes` for each of the basis states in `rows`, and a column for each input."""

    rows: NDArray[Any]
    amplitudes: ComplexArray

    @classmethod
    def of(cls, states: ComplexArray) -> "Outputs":
        rows = np.flatnonzero(states.any(axis=1))
        return cls(rows, states[rows])


@dataclass(frozen=True)
class ProgramMap:
    """A program with each bit kept in a qubit, so that one run holds every branch."""

    program: Program

    @cached_property
    def _purified(self) -> tuple[Program, Rules, Rules]:
        program = self.program
        return purified(program) if program.num_bits else (program.unplaced(), (), ())

    @property
    def unitary(self) -> Program:
        return self._purified[0]

    def rules(self) -> Sequence[Sequence[Readout]]:
        """The readouts and the heralds, on the qubits of the outputs."""
        return self._purified[1:]

    @cached_property
    def is_sparse(self) -> bool:
        """Whether to hold only the basis states that occur, as ancillas are likely few of them."""
        computes = self.program.coherent or any(isinstance(op, Arithmetic) for op in self.program)
        spare = self.program.ancillas + self.program.num_bits * self.program.coherent
        return (computes and spare > _FEW_ANCILLAS) or work_for(1, self.program) == math.inf

    @cached_property
    def dense_work(self) -> float:
        """Of one run `forwards`."""
        return work_for(1, self.unitary)

    def work(self, states: int) -> float:
        """If it is sparse, only the least work that it might take."""
        if not self.is_sparse:
            return work_for(states, self.unitary)
        if states * self.program.size > _SPARSE_AMPLITUDES:
            return math.inf
        width = self.program.num_qubits + self.program.num_bits
        return QUICK_WORK + len(self.program) * step_work(states * self.program.size, width)

    def outputs(self, states: ComplexArray) -> Outputs:
        if not self.is_sparse:
            return Outputs.of(self.forwards(states))
        try:
            return Outputs(*simulate_columns(self.unitary, states, PROOF_WORK))
        except LimitError:
            raise UndecidedError("too many basis states occur for them to be simulated") from None

    def forwards(self, states: ComplexArray) -> ComplexArray:
        return simulate(self.unitary, states)

    def backwards(self, states: ComplexArray) -> ComplexArray:
        """The adjoint. A postselection is a projector, so it is its own."""
        steps = [op if isinstance(op, Postselect) else op.inverse() for op in self.unitary]
        adjoint = Program(steps[::-1], self.unitary.num_qubits)
        return simulate(adjoint, states[: 1 << adjoint.num_qubits])


@dataclass(frozen=True)
class BackendMap(ProgramMap):
    """The same map, computed by `evolve` from the backend's own circuit."""

    backend: Backend
    evolve: Callable[[Any, ComplexArray], ComplexArray]

    def outputs(self, states: ComplexArray) -> Outputs:
        legal = legalize(self.unitary, self.backend)
        check_fits(legal.num_qubits, states.shape[1])
        circuit = self.backend.lower(legal)
        padded = np.pad(states, [(0, (1 << legal.num_qubits) - len(states)), (0, 0)])
        outputs = [self.evolve(circuit, state.copy()) for state in padded.T]
        return Outputs.of(Decoder.of_lowered(legal).project(np.stack(outputs, axis=1)))


@dataclass(frozen=True)
class FourierMap:
    """numpy's transform, on the inputs that `program` declares."""

    program: Program
    claim: Transform
    dense_work = 0.0

    def rules(self) -> Sequence[Sequence[Readout]]:
        return [Readout.binary(axis.qubits, axis.bound) for axis in self.program.axes], []

    def work(self, states: int) -> float:
        return 0.0

    def outputs(self, states: ComplexArray) -> Outputs:
        return Outputs.of(self.forwards(states))

    def forwards(self, states: ComplexArray) -> ComplexArray:
        return self._apply(states, self.claim.sign)

    def backwards(self, states: ComplexArray) -> ComplexArray:
        return self._apply(states, -self.claim.sign)

    def _apply(self, states: ComplexArray, sign: int) -> ComplexArray:
        points = grid_indices([axis.bound for axis in self.program.axes])
        padded = np.pad(states, [(0, max(points.max() + 1 - len(states), 0)), (0, 0)])
        result = np.zeros((points.max() + 1, states.shape[1]), dtype=np.complex128)
        result[points] = fourier(padded[points], sign, self.claim.axes or range(points.ndim))
        return result


LinearMap = ProgramMap | FourierMap
