"""Turn the remaining operations into gates."""

from collections.abc import Iterator

from qba_ir.ir import Operation, Prepare, Program, Unitary, decompose
from qba_ir.synthesis.dense.synthesize import synthesize_unitary
from qba_ir.synthesis.gate_bound import check_gate_limit
from qba_ir.synthesis.phases.swaps import absorb_swaps


def synthesize_blocks(
    program: Program, on_line: bool = False, unitaries_only: bool = False
) -> Program:
    """Synthesise state preparations, dense unitaries and swaps."""
    if unitaries_only:
        unitaries = (operation for operation in program if isinstance(operation, Unitary))
        check_gate_limit(Program(unitaries, program.num_qubits))
        return program.with_operations(_expanded(program, on_line, unitaries_only))
    check_gate_limit(program, truncated=False)
    return absorb_swaps(program.with_operations(_expanded(program, on_line, unitaries_only)))


def _expanded(program: Program, on_line: bool, unitaries_only: bool) -> Iterator[Operation]:
    ranges = program.input_ranges()
    remaining = sum(isinstance(operation, Unitary) for operation in program)
    for operation in program:
        if isinstance(operation, Prepare) and not unitaries_only:
            yield from decompose(operation)
        elif isinstance(operation, Unitary):
            # Columns that no declared input reaches are free, which saves gates.
            columns, remaining = ranges.largest(operation.qubits) + 1, remaining - 1
            yield from synthesize_unitary(operation.matrix(), operation.qubits, columns, on_line)
        else:
            yield operation
        if remaining:
            ranges.apply(operation)
