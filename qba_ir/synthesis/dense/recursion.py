"""Any unitary from scratch: peel off unentangled qubits, split what is wide, and fit the rest."""

import numpy as np

from qba_ir.ir import Gate
from qba_ir.ir.numbers import turns_from_radians
from qba_ir.ir.operations import ComplexArray
from qba_ir.synthesis.dense.block_zxz import block_zxz_circuit, split
from qba_ir.synthesis.dense.circuit import (
    CX,
    ROUNDING,
    DenseGate,
    Local,
    factor_qubit,
    reunitarized,
    width_of,
)
from qba_ir.synthesis.dense.cost import BLOCK_QUBITS, FITTED_QUBITS
from qba_ir.synthesis.dense.euler import to_gates
from qba_ir.synthesis.dense.probe import probe
from qba_ir.synthesis.dense.template_search import Search


def fitted_gates(matrix: ComplexArray, columns: int, search: Search) -> list[Gate]:
    """Gates that reproduce the first `columns` columns of `matrix`, phase included."""
    gates = to_gates(_circuit(reunitarized(matrix), columns, search), width_of(matrix))
    radians = float(np.angle(np.vdot(*probe(gates, matrix[:, :columns]))))
    if abs(radians) >= ROUNDING:
        gates.append(Gate("gphase", [], turns_from_radians(radians)))
    return gates


def _circuit(matrix: ComplexArray, columns: int, search: Search) -> list[DenseGate]:
    width = width_of(matrix)
    if width == 1:
        return [Local(0, matrix)]
    for qubit in range(width):
        single, others, distance = factor_qubit(matrix, qubit)
        if distance < ROUNDING:
            wanted = len({column & ~(1 << qubit) for column in range(columns)})
            return [Local(qubit, single), *_skipping(qubit, _circuit(others, wanted, search))]
    if width <= FITTED_QUBITS:
        return search.shorten(block_zxz_circuit(matrix), matrix[:, :columns])
    steps: list[DenseGate] = []
    for piece in split(matrix, BLOCK_QUBITS):
        steps += _circuit(piece, len(piece), search) if isinstance(piece, np.ndarray) else [piece]
    return steps


def _skipping(qubit: int, steps: list[DenseGate]) -> list[DenseGate]:
    """`steps`, moved up where necessary to leave `qubit` alone."""

    def moved(wire: int) -> int:
        return wire + (wire >= qubit)

    return [
        CX(*map(moved, step)) if isinstance(step, CX) else Local(moved(step.qubit), step.matrix)
        for step in steps
    ]
