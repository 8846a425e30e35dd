"""Kuo and Wong's five steps, with a kernel that wraps and with both postselections."""

from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from qba_ir import limits
from qba_ir.ir import (
    QFT,
    BlockEncodedDiag,
    Operation,
    PhasePoly,
    Postselect,
    Program,
    Register,
    Transform,
)
from qba_ir.ir.domain import qubits_for
from qba_ir.ir.operations import ComplexArray
from qba_ir.reference.states import as_vector


def bluestein(size: int, sign: int) -> Program:
    work = work_register(size)
    chirp = PhasePoly.term(Fraction(sign, 2 * size), work, work)
    spectrum = np.fft.fft(_wrapped_kernel(size, sign, 1 << len(work)))
    return five_steps(size, Transform(sign, "bluestein"), chirp, spectrum, chirp)


def classical_bluestein(values: ArrayLike, sign: int = -1) -> ComplexArray:
    """Σ_j values[j]·exp(sign·2πi·jk/N) by three power-of-two FFTs: `numpy.fft.fft` by default."""
    vector = as_vector(values)
    size = len(vector)
    length = 1 << len(work_register(size))
    kernel = _wrapped_kernel(size, Transform(sign, "bluestein").sign, length)
    chirp = kernel[:size].conj()
    convolution = np.fft.ifft(np.fft.fft(vector * chirp, length) * np.fft.fft(kernel))
    return np.asarray(convolution[:size] * chirp)


def work_register(size: int) -> Register:
    """The fewest qubits on which a cyclic convolution of `size` points does not wrap."""
    width = qubits_for(2 * size - 1)
    limits.check("qubits in Bluestein's table", width, limits.TABLE_QUBITS, "try periodic")
    return Register(range(width))


def kernel_values(size: int, sign: int) -> ComplexArray:
    """b_t = exp(−sign·πi·t²/N) for 0 ≤ t < N, reduced exactly before it becomes a float."""
    return np.exp(-sign * 1j * np.pi * (np.arange(size) ** 2 % (2 * size)) / size)


def five_steps(
    size: int, transform: Transform, chirp: PhasePoly, spectrum: ComplexArray, dechirp: PhasePoly
) -> Program:
    work = work_register(size).qubits
    ancilla = len(work)
    operations: list[Operation] = [
        chirp,
        QFT(work),
        BlockEncodedDiag(work, ancilla, spectrum),
        Postselect([ancilla]),
        QFT(work, -1),
        dechirp,
        Postselect(work, size),
    ]
    width = qubits_for(size)
    return Program(operations, width, ancilla + 1 - width, size=size, transform=transform)


def _wrapped_kernel(size: int, sign: int, length: int) -> ComplexArray:
    kernel = np.zeros(length, dtype=np.complex128)
    kernel[:size] = kernel[-np.arange(size)] = kernel_values(size, sign)
    return kernel
