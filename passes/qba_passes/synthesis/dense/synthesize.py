"""Choosing the cheapest circuit for a unitary, checking it and remembering it."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from qba_ir.cost.dense_cost import BLOCK_QUBITS, FITTED_QUBITS
from qba_ir.errors import QbaError
from qba_ir.ir import Gate, Program
from qba_ir.ir.numbers import turns_from_radians
from qba_ir.ir.operations import ComplexArray
from qba_ir.reference.simulator import simulate
from qba_passes.synthesis.dense.block_zxz import block_zxz_circuit, split
from qba_passes.synthesis.dense.circuit import (
    CX,
    ROUNDING,
    Local,
    Step,
    factor_qubit,
    reunitarized,
    width_of,
)
from qba_passes.synthesis.dense.euler import to_gates
from qba_passes.synthesis.dense.search import shorten

# Far above the rounding of the largest circuit, and of a matrix that the IR accepts as unitary.
_FAILURE = 1e-10


def synthesize_unitary(matrix: ComplexArray, qubits: Sequence[int], columns: int) -> list[Gate]:
    """Gates on `qubits` that reproduce the first `columns` columns of `matrix`, phase included."""
    matrix = np.asarray(matrix, dtype=np.complex128)
    # A matrix shares its circuit with its conjugate and, if the wanted columns stay among
    # themselves, with its inverse. The same relative is synthesised whichever is asked for first.
    relatives = {(False, False): matrix, (True, False): matrix.conj()}
    if not matrix[columns:, :columns].any():
        relatives |= {(False, True): matrix.conj().T, (True, True): matrix.T}
    # Adding zero turns −0.0 into 0.0.
    entries, (conjugate, invert) = min(((m + 0).tobytes(), how) for how, m in relatives.items())
    gates = [gate.relabel(qubits) for gate in _gates(entries, len(qubits), columns)]
    if conjugate:
        gates = [gate if gate.name == "ry" else gate.inverse() for gate in gates]
    return [gate.inverse() for gate in reversed(gates)] if invert else gates


@lru_cache(maxsize=64)
def _gates(entries: bytes, width: int, columns: int) -> tuple[Gate, ...]:
    matrix = np.frombuffer(entries, dtype=np.complex128).reshape(1 << width, 1 << width)
    gates = to_gates(_circuit(reunitarized(matrix), columns), width)
    return (*gates, *_global_phase(gates, matrix[:, :columns]))


def _circuit(matrix: ComplexArray, columns: int) -> list[Step]:
    width = width_of(matrix)
    if width == 1:
        return [Local(0, matrix)]
    for qubit in range(width):
        single, others, distance = factor_qubit(matrix, qubit)
        if distance < ROUNDING:
            wanted = len({column & ~(1 << qubit) for column in range(columns)})
            return [Local(qubit, single), *_skipping(qubit, _circuit(others, wanted))]
    if width <= FITTED_QUBITS:
        return shorten(block_zxz_circuit(matrix), matrix[:, :columns])
    steps: list[Step] = []
    for piece in split(matrix, BLOCK_QUBITS):
        steps += _circuit(piece, len(piece)) if isinstance(piece, np.ndarray) else [piece]
    return steps


def _skipping(qubit: int, steps: list[Step]) -> list[Step]:
    """`steps`, moved up where necessary to leave `qubit` alone."""

    def moved(wire: int) -> int:
        return wire + (wire >= qubit)

    return [
        CX(*map(moved, step)) if isinstance(step, CX) else Local(moved(step.qubit), step.matrix)
        for step in steps
    ]


def _global_phase(gates: list[Gate], wanted: ComplexArray) -> list[Gate]:
    """The phase that `gates` lack, read from one random input, which also checks them."""
    probe = np.exp(2j * np.pi * np.random.default_rng(0).random(wanted.shape[1]))
    actual, expected = simulate(Program(gates, width_of(wanted)), probe), wanted @ probe
    radians = float(np.angle(np.vdot(actual, expected)))
    error = np.abs(actual * np.exp(1j * radians) - expected).max()
    if not error < _FAILURE:
        raise QbaError(f"synthesis missed a dense matrix by {error:.1e}; is it unitary?")
    return [Gate("gphase", [], turns_from_radians(radians))] if abs(radians) >= ROUNDING else []
