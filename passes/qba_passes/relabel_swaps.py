"""Turn swaps into a change of names."""

from dataclasses import dataclass

from qba_ir.ir import Gate, Operation, Program
from qba_ir.ir.decompose import swaps_home


@dataclass(frozen=True)
class RelabelSwaps:
    """Replace swaps, such as a QFT's bit reversal, by relabelling the operations after them."""

    def __call__(self, program: Program) -> Program:
        body, ending = program.split_ending()
        wire = list(range(program.num_qubits))
        result: list[Operation] = []
        for operation in body:
            if isinstance(operation, Gate) and operation.name == "swap":
                a, b = operation.qubits
                wire[a], wire[b] = wire[b], wire[a]
            else:
                moved = any(wire[qubit] != qubit for qubit in operation.qubits)
                result.append(operation.relabel(wire) if moved else operation)
        if program.is_measured:  # Only its bits count, so its qubits may end anywhere.
            return program.with_operations([*result, *(op.relabel(wire) for op in ending)])
        return program.with_operations([*result, *swaps_home(wire), *ending])
