"""Dense unitaries, which have no exact form, as gates that are checked numerically."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from qba_ir.ir import Gate, Program, Unitary
from qba_ir.ir.operations import changed_qubits
from qba_ir.pipeline.compiler import compile
from qba_ir.reference.simulator import operator
from qba_ir.verification.criterion import UndecidedError
from qba_ir.verification.exact_form import Steps
from qba_ir.verification.simulation import PATIENT_WORK, affordable


def without_unitaries(program: Program, other: Program) -> tuple[Steps, float]:
    """The program's steps with gates for each `Unitary`, and how far that moves the program.

    The compiler proposes the gates, but is not trusted: their matrix is measured here.
    """
    steps: Steps = []
    error = 0.0
    for place, operation in enumerate(program):
        if not isinstance(operation, Unitary):
            steps.append((place, operation))
            continue
        width, columns = len(operation.qubits), _reachable_values(program, place)
        block = Program([Unitary(range(width), operation.rows)], width, size=columns)
        gates = _proposal(block, other)
        if not affordable(columns, PATIENT_WORK, gates):
            raise UndecidedError(f"a dense unitary on {width} qubits is too large to check")
        error += float(np.linalg.norm(operator(gates) - operator(block), 2))
        steps += [(place, gate.relabel(operation.qubits)) for gate in gates]
    return steps, error


def _proposal(block: Program, other: Program) -> Program:
    """Gates fitted to the block's inputs or to every column: whichever `other` seems to hold."""
    present = _tilts(other)
    fits = (
        compile(replace(block, size=size), ["synthesize-blocks"])
        for size in sorted({block.size, 1 << block.num_qubits})
    )
    return replace(min(fits, key=lambda fit: len(_tilts(fit) - present)), size=block.size)


def _tilts(program: Program) -> set[Fraction]:
    return {op.turns for op in program if isinstance(op, Gate) and op.name in ("rx", "ry")}


def _reachable_values(program: Program, place: int) -> int:
    """A bound on the register of the unitary at `place`, as that unitary starts."""
    qubits = program.operations[place].qubits
    bound = 1
    for earlier in reversed(program.operations[:place]):
        if isinstance(earlier, Unitary) and earlier.qubits == qubits:
            bound = max(bound, len(earlier.rows))
        elif not set(qubits).isdisjoint(changed_qubits(earlier)):
            return 1 << len(qubits)
    if qubits != tuple(range(qubits[0], program.data_qubits)):
        return 1 << len(qubits)
    return max(bound, -(-program.size >> qubits[0]))
