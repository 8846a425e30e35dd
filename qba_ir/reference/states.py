"""A user's input vector: checking it, its ideal transform, and the gates that prepare it."""

import numpy as np
from numpy.typing import ArrayLike

from qba_ir.errors import QbaError
from qba_ir.ir import Gate, Operation, Prepare
from qba_ir.ir.operations import ComplexArray
from qba_ir.ir.printer import format_integer


def as_vector(values: ArrayLike) -> ComplexArray:
    """`values` as a non-empty vector of finite complex numbers."""
    try:
        vector = np.asarray(values, dtype=np.complex128)
    except (TypeError, ValueError, OverflowError):
        raise QbaError("the input must be a sequence of numbers") from None
    if vector.ndim != 1 or not len(vector):
        raise QbaError(f"the input must be a vector of numbers, but its shape is {vector.shape}")
    if not np.isfinite(vector).all():
        index = int(np.argmin(np.isfinite(vector)))
        raise QbaError(f"input value {index} is {'NaN' if np.isnan(vector[index]) else 'infinite'}")
    return vector


def normalized(values: ArrayLike, size: int) -> ComplexArray:
    """`values` scaled to norm 1, after checking that it suits a program of this size."""
    vector = as_vector(values)
    if len(vector) != size:
        raise QbaError(
            f"the input has length {len(vector)}, but the program's size is {format_integer(size)}"
        )
    parts = np.stack([vector.real, vector.imag])
    if not parts.any():
        raise QbaError("the input is all zero, so it cannot be normalised")
    # Scaling first keeps the squares of very large or very small values in range.
    parts /= np.abs(parts).max()
    real, imaginary = parts / np.linalg.norm(parts)
    return np.asarray(real + 1j * imaginary)


def fourier(states: ComplexArray, sign: int) -> ComplexArray:
    """numpy's unitary transform with this sign, of a vector or of each column."""
    return (np.fft.ifft if sign > 0 else np.fft.fft)(states, axis=0, norm="ortho")


def preparation(state: ComplexArray, qubits: int) -> list[Operation]:
    """Operations that take |0⟩ to the unit vector `state`, up to a global phase."""
    occupied = np.flatnonzero(state)
    if len(occupied) == 1:
        return [Gate("x", [qubit]) for qubit in range(qubits) if occupied[0] >> qubit & 1]
    width = int(occupied[-1]).bit_length()
    amplitudes = np.zeros(1 << width, dtype=np.complex128)
    amplitudes[occupied] = state[occupied]
    return [Prepare(range(width), amplitudes)]


def draw(state: ComplexArray, shots: int, seed: int | None) -> dict[int, int]:
    """How often measuring `state` gives each outcome."""
    probabilities = np.abs(state) ** 2
    counts = np.random.default_rng(seed).multinomial(shots, probabilities / probabilities.sum())
    return {int(outcome): int(counts[outcome]) for outcome in np.flatnonzero(counts)}
