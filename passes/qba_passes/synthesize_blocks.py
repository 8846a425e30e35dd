"""Turn the remaining operations into gates."""

from collections.abc import Iterator
from dataclasses import dataclass

from qba_ir.ir import Operation, Prepare, Program, Unitary, decompose
from qba_ir.pipeline.compiler import check_gate_limit
from qba_ir.synthesis.dense.synthesize import synthesize_unitary
from qba_ir.synthesis.phases.swaps import absorb_swaps


@dataclass(frozen=True)
class SynthesizeBlocks:
    """Synthesise state preparations, dense unitaries and swaps.

    With `on_line`, a unitary is fitted for a device that couples only neighbours in its register.
    With `unitaries_only`, the rest is left for a target that has a better way.
    """

    on_line: bool = False
    unitaries_only: bool = False

    def __call__(self, program: Program) -> Program:
        if self.unitaries_only:
            unitaries = (operation for operation in program if isinstance(operation, Unitary))
            check_gate_limit(Program(unitaries, program.num_qubits))
            return program.with_operations(self._expanded(program))
        check_gate_limit(program, truncated=False)
        return absorb_swaps(program.with_operations(self._expanded(program)))

    def _expanded(self, program: Program) -> Iterator[Operation]:
        ranges = program.input_ranges()
        remaining = sum(isinstance(operation, Unitary) for operation in program)
        for operation in program:
            if isinstance(operation, Prepare) and not self.unitaries_only:
                yield from decompose(operation)
            elif isinstance(operation, Unitary):
                # Columns that no declared input reaches are free, which saves gates.
                columns, remaining = ranges.largest(operation.qubits) + 1, remaining - 1
                yield from synthesize_unitary(
                    operation.matrix(), operation.qubits, columns, self.on_line
                )
            else:
                yield operation
            if remaining:
                ranges.apply(operation)
