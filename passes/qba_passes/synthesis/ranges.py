"""Which inputs of a dense unitary can occur."""

from qba_ir.ir import Program, Unitary
from qba_ir.ir.operations import changed_qubits


def occupied_columns(program: Program) -> dict[int, int]:
    """For the position of each `Unitary`, how many of its first columns can see any amplitude.

    The declared inputs are below the program's size, which bounds each run of top data qubits.
    A bound lasts until something other than a unitary on just those qubits changes them.
    """
    blocks = {index: op for index, op in enumerate(program) if isinstance(op, Unitary)}
    columns = {index: 1 << len(block.qubits) for index, block in blocks.items()}
    for qubits in {block.qubits for block in blocks.values()}:
        if qubits != tuple(range(qubits[0], program.data_qubits)):
            continue
        bound = ((program.size - 1) >> qubits[0]) + 1
        for index, operation in enumerate(program):
            if index in blocks and operation.qubits == qubits:
                columns[index], bound = bound, max(bound, len(blocks[index].rows))
            elif not set(qubits).isdisjoint(changed_qubits(operation)):
                break
    return columns
