"""A user's input vector: checking it, its ideal transform, and the gates that prepare it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qba_ir.errors import QbaError
from qba_ir.ir import Gate, Operation, Prepare, Program
from qba_ir.ir.domain import axis_domains, grid_extent
from qba_ir.ir.notation import format_integer, format_qubits
from qba_ir.ir.operations import ComplexArray
from qba_ir.ir.ranges import extent

Indices = NDArray[np.int64]
_INDEX_BITS = 62
_ROUNDING = 1e-12


def as_numbers(values: ArrayLike) -> ComplexArray:
    """`values` as an array of finite complex numbers."""
    try:
        array = np.asarray(values, dtype=np.complex128)
    except (TypeError, ValueError, OverflowError):
        raise QbaError("the input must be a sequence of numbers") from None
    if array.ndim and not (finite := np.isfinite(array)).all():
        index = np.unravel_index(np.argmin(finite), array.shape)
        kind = "NaN" if np.isnan(array[index]) else "infinite"
        raise QbaError(f"input value {', '.join(map(str, index))} is {kind}")
    return array


def as_vector(values: ArrayLike) -> ComplexArray:
    vector = as_numbers(values)
    if vector.ndim != 1 or not len(vector):
        raise QbaError(f"the input must be a vector of numbers, but its shape is {vector.shape}")
    return vector


def input_state(program: Program, values: ArrayLike) -> ComplexArray:
    """The unit vector on the data qubits that `values` stands for, if `program` declares it.

    A grid takes an array of its shape, and a transform takes N values. Any other program also
    takes a vector that only adds or leaves out zeros beyond its declared inputs.
    """
    if program.shape:
        grid = as_numbers(values)
        if grid.shape != program.shape:
            raise QbaError(
                f"the input has shape {grid.shape}, but the program's is {program.shape}"
            )
        state = np.zeros(grid_extent(program.shape), dtype=np.complex128)
        state[grid_indices(program.shape)] = grid
    else:
        state = as_vector(values)
        least = extent(program.input_domains, program.data_qubits)
        is_padding = (
            least <= len(state) <= 1 << program.data_qubits and not state[program.size :].any()
        )
        if program.transform or not is_padding:
            return _declared(program, normalized(state, program.size))
    return _declared(program, normalized(state, len(state)))


def _declared(program: Program, state: ComplexArray) -> ComplexArray:
    occupied = np.flatnonzero(np.abs(state) > _ROUNDING)
    for domain in program.input_domains:
        if len(outside := occupied[register_values(occupied, domain.qubits) >= domain.bound]):
            raise QbaError(
                f"the input has weight at index {outside[0]}, but the program declares only inputs "
                f"with {format_qubits(domain.qubits)} < {format_integer(domain.bound)}"
            )
    return state


def register_values(indices: Indices, qubits: Sequence[int]) -> Indices:
    """What the register `qubits` holds in each of these basis states."""
    values = np.zeros_like(indices)
    for position, qubit in enumerate(qubits[:_INDEX_BITS]):
        values |= (indices >> min(qubit, _INDEX_BITS) & 1) << position
    return values


def grid_indices(shape: Sequence[int]) -> Indices:
    """The basis state of each point of a grid, as an array of its shape."""
    axes = [np.arange(axis.bound) << axis.qubits[0] for axis in axis_domains(shape)]
    return np.asarray(sum(np.ix_(*axes)))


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


def fourier(values: ComplexArray, sign: int, axes: Sequence[int] | None) -> ComplexArray:
    """numpy's unitary transform with this sign, along `axes` or along all."""
    return (np.fft.ifftn if sign > 0 else np.fft.fftn)(values, axes=axes, norm="ortho")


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
