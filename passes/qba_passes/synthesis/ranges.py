"""Which inputs of a dense unitary can occur."""

from itertools import count

from qba_ir.ir import Gate, Program, Unitary
from qba_ir.ir.operations import changed_qubits


def occupied_columns(program: Program) -> dict[int, int]:
    """For the position of each `Unitary`, how many of its first columns can see any amplitude.

    The declared inputs are below the program's size, which bounds each run of top data qubits,
    and a unitary keeps a bound that covers its rows. Each wire is followed as an XOR of unknown
    bits, so that a bound survives a parity network that puts its wires back.
    """
    blocks = {index: op for index, op in enumerate(program) if isinstance(op, Unitary)}
    if not blocks:
        return {}
    unknowns = (frozenset([number]) for number in count())
    wires = [next(unknowns) for _ in range(program.num_qubits)]
    top = program.data_qubits
    starts = {max(top - len(block.qubits), 0) for block in blocks.values()}
    bounds = {tuple(wires[start:top]): ((program.size - 1) >> start) + 1 for start in starts}
    columns = {}
    for index, operation in enumerate(program.operations[: max(blocks) + 1]):
        qubits = operation.qubits
        if isinstance(operation, Gate) and operation.name == "cx":
            wires[qubits[1]] ^= wires[qubits[0]]
            continue
        if index in blocks:
            columns[index] = bounds.get(tuple(wires[q] for q in qubits), 1 << len(qubits))
        for qubit in changed_qubits(operation):
            wires[qubit] = next(unknowns)
        if index in blocks:
            bounds[tuple(wires[q] for q in qubits)] = max(columns[index], len(blocks[index].rows))
    return columns
