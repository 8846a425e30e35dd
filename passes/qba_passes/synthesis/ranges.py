"""Which inputs of a dense unitary can occur."""

from collections.abc import Iterator

from qba_ir.ir import Operation, Program, Unitary
from qba_ir.ir.operations import changed_qubits


def with_columns(program: Program) -> Iterator[tuple[Operation, int]]:
    """Each operation; for a `Unitary`, with how many of its first columns can see any amplitude.

    The declared inputs are below the program's size, which bounds each run of top data qubits.
    A bound lasts until something other than a unitary within it changes those qubits.
    """
    registers = {operation.qubits for operation in program if isinstance(operation, Unitary)}
    data = tuple(range(program.data_qubits))
    bounds = {
        qubits: ((program.size - 1) >> qubits[0]) + 1
        for qubits in registers
        if qubits == data[qubits[0] :]
    }
    for operation in program:
        changed = set(changed_qubits(operation)) if bounds else set()
        columns = 0
        if isinstance(operation, Unitary):
            columns = bounds.get(operation.qubits, 1 << len(operation.qubits))
        known = operation.qubits in bounds
        bounds = {qubits: bound for qubits, bound in bounds.items() if changed.isdisjoint(qubits)}
        if isinstance(operation, Unitary) and known:
            bounds[operation.qubits] = max(columns, len(operation.rows))
        yield operation, columns
