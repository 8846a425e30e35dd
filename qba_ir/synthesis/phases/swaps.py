"""Paying one CX for a swap instead of three."""

from collections.abc import Sequence

from qba_ir.ir import Gate, Operation, Program
from qba_ir.ir.decompose import swaps_home
from qba_ir.ir.gate import cx, is_swap


def absorb_swaps(program: Program) -> Program:
    """`program` without swaps. Those at the end join earlier CX gates where they can.

    A CX and a swap on the same wires are two CX. So each CX between two wires in one cycle of the
    closing permutation takes a swap out of that cycle, and later gates are relabelled.
    """
    body, swaps, ending = split_closing_swaps(program)
    operations = [*_permuted(body, swaps, program.num_qubits), *ending] if swaps else program
    return program.with_operations(gate for op in operations for gate in _without_swap(op))


def split_closing_swaps(program: Program) -> tuple[Sequence[Operation], ...]:
    """The body, the swaps that close it, and the postselections after those."""
    body, ending = program.split_ending()
    start = len(body)
    while start and is_swap(body[start - 1]):
        start -= 1
    return body[:start], body[start:], ending


def _permuted(body: Sequence[Operation], swaps: Sequence[Operation], width: int) -> list[Operation]:
    wire = list(range(width))
    source = list(range(width))  # The final value of wire w is what wire source[w] holds now.
    for swap in swaps:
        a, b = swap.qubits
        source[a], source[b] = source[b], source[a]
    cycle = _cycles(source)
    result: list[Operation] = []
    for operation in body:
        placed = operation.relabel(wire)
        is_cx = isinstance(operation, Gate) and operation.name == "cx"
        if is_cx and cycle[placed.qubits[0]] == cycle[placed.qubits[1]]:
            (control, target), (a, b) = operation.qubits, placed.qubits
            result += [cx(b, a), cx(a, b)]
            wire[control], wire[target] = b, a
            source = [b if place == a else a if place == b else place for place in source]
            cycle = _cycles(source)
        else:
            result.append(placed)
    return [*result, *swaps_home(source)]


def _cycles(permutation: list[int]) -> dict[int, int]:
    """For each element, the first element of its cycle."""
    cycle: dict[int, int] = {}
    for first in range(len(permutation)):
        element = first
        while element not in cycle:
            cycle[element], element = first, permutation[element]
    return cycle


def _without_swap(operation: Operation) -> list[Operation]:
    if not is_swap(operation):
        return [operation]
    a, b = operation.qubits
    return [cx(a, b), cx(b, a), cx(a, b)]
