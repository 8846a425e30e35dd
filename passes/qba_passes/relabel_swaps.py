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
            match operation:
                case Gate("swap", (a, b)):
                    wire[a], wire[b] = wire[b], wire[a]
                case _:
                    moved = any(wire[qubit] != qubit for qubit in operation.qubits)
                    result.append(operation.relabel(wire) if moved else operation)
        return program.with_operations([*result, *swaps_home(wire), *ending])
