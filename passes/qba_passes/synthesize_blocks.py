"""Turn the remaining operations into gates."""

from collections.abc import Iterator
from dataclasses import dataclass

from qba_ir.ir import Operation, Prepare, Program, Unitary, decompose
from qba_ir.pipeline.compiler import check_gate_limit
from qba_passes.synthesis.dense import synthesize_unitary
from qba_passes.synthesis.ranges import occupied_columns
from qba_passes.synthesis.swaps import absorb_swaps


@dataclass(frozen=True)
class SynthesizeBlocks:
    """Synthesise state preparations, dense unitaries and swaps.

    With `on_line`, a unitary is fitted for a device that couples only neighbours in its register.
    """

    on_line: bool = False

    def __call__(self, program: Program) -> Program:
        check_gate_limit(program, truncated=False)
        return absorb_swaps(program.with_operations(_expanded(program, self.on_line)))


def _expanded(program: Program, on_line: bool) -> Iterator[Operation]:
    columns = occupied_columns(program)
    for index, operation in enumerate(program):
        match operation:
            case Prepare():
                yield from decompose(operation)
            case Unitary(qubits):
                yield from synthesize_unitary(operation.matrix(), qubits, columns[index], on_line)
            case _:
                yield operation
