"""Turn the remaining operations into gates."""

from collections.abc import Iterator
from dataclasses import dataclass

from qba_ir.ir import Operation, Prepare, Program, Unitary, decompose
from qba_passes.synthesis.ranges import occupied_columns
from qba_passes.synthesis.swaps import absorb_swaps


@dataclass(frozen=True)
class SynthesizeBlocks:
    """Synthesise state preparations, dense unitaries and swaps."""

    def __call__(self, program: Program) -> Program:
        return absorb_swaps(program.with_operations(_expanded(program)))


def _expanded(program: Program) -> Iterator[Operation]:
    columns = occupied_columns(program)
    for index, operation in enumerate(program):
        match operation:
            case Prepare():
                yield from decompose(operation)
            case Unitary(qubits):
                # Loaded on demand, as it needs scipy.
                from qba_passes.synthesis.dense import synthesize_unitary

                yield from synthesize_unitary(operation.matrix(), qubits, columns[index])
            case _:
                yield operation
