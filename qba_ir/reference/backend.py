"""The reference simulator as a backend. It uses only what any plugin can."""

from collections import Counter

from qba_ir.ir import Operation, Program
from qba_ir.ir.operations import ComplexArray
from qba_ir.reference.outcomes import defer_measurements
from qba_ir.reference.simulator import before_postselection, simulate
from qba_ir.reference.sparse import evolve_sparse
from qba_ir.reference.states import Indices, draw


class ReferenceBackend:
    """Its native form is the `Program` itself."""

    interface = 2
    takes_any_program = True

    def supports(self, operation: Operation) -> bool:
        return True

    def lower(self, program: Program, *, measure: bool = False) -> Program:
        return program

    def statevector(self, circuit: Program, state: ComplexArray) -> ComplexArray:
        return simulate(before_postselection(circuit), state)

    def sparse_statevector(
        self, circuit: Program, indices: Indices, amplitudes: ComplexArray
    ) -> tuple[Indices, ComplexArray]:
        return evolve_sparse(before_postselection(circuit), indices, amplitudes)

    def sample(self, circuit: Program, shots: int, seed: int | None) -> dict[int, int]:
        if not circuit.is_measured:
            return draw(simulate(before_postselection(circuit), [1]), shots, seed)
        unitary, holders = defer_measurements(circuit)
        outcomes = Counter[int]()
        for state, times in self.sample(unitary, shots, seed).items():
            outcomes[sum((state >> qubit & 1) << bit for bit, qubit in holders.items())] += times
        return dict(outcomes)
