"""Turn swaps into a change of names."""

from dataclasses import dataclass

from qba_ir.kit import AdaptivePass, Program, swaps_home, without_swaps


@dataclass(frozen=True)
class RelabelSwaps(AdaptivePass):
    """Replace swaps, such as a QFT's bit reversal, by relabelling the operations after them."""

    def __call__(self, program: Program) -> Program:
        body, ending = program.split_ending()
        result, wire = without_swaps(body, program.num_qubits)
        if program.is_measured:  # Only its bits count, so its qubits may end anywhere.
            return program.with_operations([*result, *(op.relabel(wire) for op in ending)])
        return program.with_operations([*result, *swaps_home(wire), *ending])
