"""A few basis states that between them probe every qubit and every pair of qubits."""

import math
import random
from collections.abc import Iterator, Sequence
from itertools import combinations, count, islice

from qba_ir.ir import Operation, Postselect, Program
from qba_ir.ir.notation import format_integer
from qba_ir.verification.criterion import Criterion, Finding, UndecidedError
from qba_ir.verification.declared import brought_inside, encode
from qba_ir.verification.excerpt import shared_ending
from qba_ir.verification.simulation.product_states import Branch, ProductSimulator
from qba_ir.verification.symbolic.exact_form import exact_turn

# A construction has a few operations for each qubit at most. Compiled gates have many more.
_OPERATIONS_PER_QUBIT = 32
# The overlaps are scaled by √2 for each qubit, which a double must hold.
MOST_QUBITS = 2000
_OVERLAP_ROUNDING = 1e-10


def covering_values(bounds: Sequence[int]) -> list[tuple[int, ...]]:
    """Tuples of values below `bounds`, in which any two bits take each setting that they can.

    Each bit is set in a different half of the rows, and none in the first. Any two such halves
    overlap, and neither holds the other (Kleitman and Spencer, 1973). One random mask on all rows
    keeps that, and makes the values generic.
    """
    widths = [(bound - 1).bit_length() for bound in bounds]
    rows = next(n for n in count(4, 2) if math.comb(n - 1, n // 2) >= sum(widths))
    halves = combinations(range(1, rows), rows // 2)
    columns: list[list[tuple[int, int]]] = []
    for bound, width in zip(bounds, widths, strict=True):
        values = [random.Random(len(columns)).getrandbits(width)] * rows
        for bit, half in enumerate(islice(halves, width)):
            for row in half:
                values[row] ^= 1 << bit
        columns.append([_brought_below(bound, value) for value in values])
    # A value past its bound was cut in two ways, and each must meet both of every other's.
    choices = [[0] * len(bounds), [1] * len(bounds)]
    choices += [[int(i == j) for i in range(len(bounds))] for j in range(len(bounds))]
    found = [
        tuple(cuts[way] for cuts, way in zip(row, ways, strict=True))
        for row in zip(*columns, strict=True)
        for ways in choices
    ]
    return list(dict.fromkeys([tuple(bound - 1 for bound in bounds), *found]))


def _brought_below(bound: int, value: int) -> tuple[int, int]:
    """`value` twice if it is below `bound`. Else it without its top bit, and it with what fits."""
    if value < bound:
        return value, value
    top = 1 << (bound - 1).bit_length() - 1
    spare = bound - 1 - top
    kept = value & (1 << spare.bit_length()) - 1
    return value ^ top, top | (kept if kept <= spare else kept ^ 1 << spare.bit_length() - 1)


def is_worth_running(operations: Sequence[Operation], width: int) -> bool:
    """Whether product states might get through these operations, and quickly."""
    return len(operations) <= _OPERATIONS_PER_QUBIT * width and not any(
        isinstance(operation, Postselect) for operation in operations
    )


def probe(first: Program, second: Program, criterion: Criterion) -> Iterator[Finding]:
    """Run the probes through both programs, as far as they differ. That can prove a difference."""
    widest = max(first, second, key=lambda program: program.num_qubits)
    if widest.num_qubits > MOST_QUBITS or not all(
        is_worth_running(program.operations, widest.num_qubits) for program in (first, second)
    ):
        return
    shared = shared_ending(first.operations, second.operations)
    try:
        simulator = ProductSimulator(widest, exact_turn([*first, *second]))
    except UndecidedError:
        return
    distances = []
    for point in covering_values([axis.bound for axis in first.axes]):
        placed = (encode(j, axis.qubits) for j, axis in zip(point, first.axes, strict=True))
        value = brought_inside(first, sum(placed))
        states = []
        for program in (first, second):
            stop = len(program) - shared
            state, done = simulator.run(program.operations[:stop], [Branch(1, value, {})])
            if done < stop:
                return
            states.append(state)
        overlap = simulator.overlaps(*states).sum() / math.sqrt(2) ** widest.data_qubits
        alike = overlap.real if criterion.global_phase else abs(overlap)
        distances.append((math.sqrt(max(2 - 2 * alike - _OVERLAP_ROUNDING, 0.0)), value))
    distance, value = max(distances)
    witness = f"the outputs from input |{format_integer(value)}> are {distance:.2g} apart"
    yield Finding(f"ran {len(distances)} basis states", lower=distance, witness=witness)
