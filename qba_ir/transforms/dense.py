"""The transform as one matrix: exact and without ancillas, but Θ(N²) gates."""

from collections.abc import Iterable

import numpy as np

from qba_ir import limits
from qba_ir.ir import Program, Transform, Unitary
from qba_ir.ir.domain import qubits_for


def dense(size: int, sign: int) -> Program:
    limits.check("points for the dense method", size, 1 << limits.UNITARY_QUBITS, "try periodic")
    width = qubits_for(size)
    operation = fourier_matrix(range(width), size, sign)
    return Program([operation], width, size=size, transform=Transform(sign, "dense"))


def fourier_matrix(qubits: Iterable[int], size: int, sign: int) -> Unitary:
    exponents = np.outer(np.arange(size), np.arange(size)) % size
    return Unitary(qubits, np.exp(sign * 2j * np.pi * exponents / size) / np.sqrt(size))
