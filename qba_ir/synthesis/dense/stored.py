"""Circuits for the small Fourier matrices, fitted in advance: quick, and the same everywhere.

Each is an array with a row for each gate: its kind, its first qubit, and its second qubit or its
angle. `python -m qba_ir.synthesis.dense.refit` writes them.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from qba_ir.errors import QbaError
from qba_ir.ir import Gate
from qba_ir.ir.domain import qubits_for
from qba_ir.ir.fourier import fourier_matrix
from qba_ir.ir.gate import cx
from qba_ir.ir.operations import ComplexArray
from qba_ir.synthesis.dense.cost import predict_dense_cx
from qba_ir.synthesis.dense.probe import miss

PATH = Path(__file__).with_name("fourier_circuits.npz")
SIZES = range(3, 33)

_KINDS = ("cx", "gphase", "p", "rx", "ry")
_STEPS_PER_TURN = 10**18
# How far two ways of working out the same matrix differ, and how far its circuit may be from it.
_SAME_MATRIX, _INTACT = 4e-15, 1e-12
# A circuit also serves fewer columns than its own, until it costs this many times a fit to those.
_WORTH_A_FIT = 1.05


def stored_gates(matrix: ComplexArray, columns: int, on_line: bool) -> Sequence[Gate] | None:
    """The circuit for the first `columns` columns of `matrix`, if a good one is stored."""
    size = int(np.count_nonzero(matrix[0]))
    if size not in SIZES or len(matrix) != 1 << qubits_for(size):
        return None
    if np.abs(matrix - padded_fourier(size)).max() > _SAME_MATRIX:
        return None
    covering = size if columns <= size else len(matrix)
    gates = _load(size, covering, on_line) or _load(size, covering, on_line=False)
    if gates and columns < covering:
        fitted_cx = predict_dense_cx(qubits_for(size), columns)
        if sum(gate.name == "cx" for gate in gates) > _WORTH_A_FIT * fitted_cx:
            return None
    return gates


@cache
def padded_fourier(size: int) -> ComplexArray:
    return fourier_matrix(range(qubits_for(size)), size, 1).matrix()


def entry_name(size: int, columns: int, on_line: bool) -> str:
    return f"{size}-{columns}{'-line' * on_line}"


def encode(gates: Iterable[Gate]) -> NDArray[np.int64]:
    def row(gate: Gate) -> tuple[int, ...]:
        if gate.name == "cx":
            return _KINDS.index("cx"), *gate.qubits
        return _KINDS.index(gate.name), *(gate.qubits or [0]), int(gate.turns * _STEPS_PER_TURN)

    return np.array([row(gate) for gate in gates], dtype=np.int64)


def _decode(kind: int, qubit: int, value: int) -> Gate:
    name = _KINDS[kind]
    if name == "cx":
        return cx(qubit, value)
    return Gate(name, () if name == "gphase" else (qubit,), Fraction(value, _STEPS_PER_TURN))


@cache
def _load(size: int, columns: int, on_line: bool) -> tuple[Gate, ...] | None:
    name = entry_name(size, columns, on_line)
    try:
        with np.load(PATH) as archive:
            if name not in archive:
                return None
            gates = tuple(_decode(*row) for row in archive[name].tolist())
        if not (error := miss(gates, padded_fourier(size)[:, :columns])) < _INTACT:
            raise ValueError(f"the circuit of size {size} is off by {error:.1e}")
    except Exception as cause:  # Damage can fail in zipfile, zlib, numpy or a gate's own checks.
        raise QbaError(f"{PATH.name} is damaged ({cause}); reinstall qba-ir") from cause
    return gates
