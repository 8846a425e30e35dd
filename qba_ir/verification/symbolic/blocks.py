"""Dense unitaries and arithmetic, which have no exact form, as gates checked numerically."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from itertools import product

import numpy as np

from qba_ir.ir import Arithmetic, Gate, Operation, Prepare, Program, Unitary
from qba_ir.ir.decompose import decompose, with_cx_restored
from qba_ir.ir.operations import localized
from qba_ir.ir.ranges import Ranges
from qba_ir.reference.simulator import operator
from qba_ir.reference.sparse import simulate_sparse
from qba_ir.synthesis.arithmetic import expand_for_cx
from qba_ir.synthesis.dense.synthesize import synthesize_unitary
from qba_ir.synthesis.preparation import from_zero
from qba_ir.verification.criterion import UndecidedError
from qba_ir.verification.simulation.inputs import PATIENT_WORK, affordable
from qba_ir.verification.simulation.integers import expandable, sample_values
from qba_ir.verification.symbolic.exact_form import Steps

_TOFFOLIS = 4_000


def without_blocks(program: Program, other: Program) -> tuple[Steps, float]:
    """The program's steps with gates for each block, and how far that moves the program.

    Synthesis proposes the gates, but is not trusted: they are run here.
    """
    arithmetic = expandable(program)
    if sum(operation.toffolis for operation in arithmetic) > _TOFFOLIS:
        raise UndecidedError(f"a symbolic check reaches arithmetic of {_TOFFOLIS:,} Toffolis")
    steps: Steps = []
    gates: Program | None
    error, ranges = 0.0, program.input_ranges()
    remaining = sum(isinstance(operation, Unitary | Prepare) for operation in program)
    for place, operation in with_cx_restored(program.operations):
        remaining -= isinstance(operation, Unitary | Prepare)
        if isinstance(operation, Unitary):
            gates, distance = _as_gates(operation, ranges.largest(operation.qubits) + 1, other)
        elif isinstance(operation, Prepare) and (gates := _shorter(operation, ranges, other)):
            distance = float(np.linalg.norm(operator(gates)[:, 0] - operation.amplitudes))
        elif arithmetic and operation is arithmetic[0]:
            gates, distance = _expanded(localized(arithmetic.pop(0)))
        else:
            gates, distance = None, 0.0
            steps.append((place, operation))
        if gates is not None:
            scratch = range(program.num_qubits, program.num_qubits + gates.ancillas)
            steps += [(place, gate.relabel([*operation.qubits, *scratch])) for gate in gates]
        error += distance
        if remaining:
            ranges.apply(operation)
    return steps, error


@lru_cache(maxsize=256)
def _expanded(local: Arithmetic) -> tuple[Program, float]:
    """Gates for an operation, and their distance from it on one state of a few values."""
    gates = expand_for_cx(Program([local], len(local.qubits)))
    state = {value: float(weight) for weight, value in enumerate(sample_values(local), 1)}
    difference = simulate_sparse(gates, state)
    for value, weight in state.items():
        difference[local.apply(value)] = difference.get(local.apply(value), 0) - weight
    return gates, float(np.linalg.norm(list(difference.values())) / math.hypot(*state.values()))


def _shorter(prepare: Prepare, ranges: Ranges, other: Program) -> Program | None:
    """The form that the target "rzz" may give it, if `other` seems to hold that."""
    if not (other.body.has_rzz and (gates := from_zero(prepare, ranges))):
        return None
    own = _tilts(gates) - _tilts(decompose(prepare))
    return gates if 2 * len(own & _tilts(other)) > len(own) else None


def _as_gates(unitary: Unitary, columns: int, other: Program) -> tuple[Program, float]:
    width = len(unitary.qubits)
    block = Program([Unitary(range(width), unitary.rows)], width, size=columns)
    gates = block.with_operations(_proposal(unitary, columns, other))
    if not affordable(columns, PATIENT_WORK, gates):
        raise UndecidedError(f"a dense unitary on {width} qubits is too large to check")
    return gates, float(np.linalg.norm(operator(gates) - operator(block), 2))


def _proposal(unitary: Unitary, columns: int, other: Program) -> list[Gate]:
    """Gates for the block's inputs or all columns, on a line or not, as `other` seems to hold."""
    present, fits, width = _tilts(other), [], len(unitary.qubits)
    for size, on_line in product(sorted({columns, 1 << width}), (False, True)):
        fits.append(synthesize_unitary(unitary.matrix(), range(width), size, on_line))
        if _tilts(fits[-1]) <= present:
            return fits[-1]
    return min(fits, key=lambda fit: len(_tilts(fit) - present))


def _tilts(gates: Iterable[Operation]) -> set[Fraction]:
    return {op.turns for op in gates if isinstance(op, Gate) and op.name in ("rx", "ry")}
