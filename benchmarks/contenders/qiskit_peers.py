"""What a Qiskit user can build without qba-ir. Nothing here uses it."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import DiagonalGate, QFTGate, RYGate, UCRYGate, UnitaryGate

from benchmarks.contenders.matrix import padded_fourier
from benchmarks.sizes import width

Angles = NDArray[np.float64]


def optimised(construct: Callable[[int], QuantumCircuit], size: int) -> QuantumCircuit:
    return to_gates(construct(size))


def to_gates(circuit: QuantumCircuit, level: int = 3, **options: object) -> QuantumCircuit:
    """CX and U gates, for any input: by default, Qiskit may assume that the qubits are zero."""
    options = {"seed_transpiler": 0, "qubits_initially_zero": False, **options}
    return transpile(circuit, basis_gates=["cx", "u"], optimization_level=level, **options)


def authors(size: int) -> QuantumCircuit:
    """The paper's circuit with tables for chirps, and a controlled RY for each frequency."""
    return _five_steps(size, _chirp_as_table, _rotations_one_by_one)


def expert(size: int) -> QuantumCircuit:
    """The paper's circuit with controlled phases for chirps, and one multiplexed RY."""
    return _five_steps(size, _chirp_as_phases, _rotations_multiplexed)


def dense(size: int) -> QuantumCircuit:
    circuit = QuantumCircuit(width(size))
    circuit.append(UnitaryGate(padded_fourier(size)), circuit.qubits)
    return circuit


def radix2(size: int) -> QuantumCircuit:
    circuit = QuantumCircuit(width(size))
    circuit.append(QFTGate(width(size)), circuit.qubits)
    return circuit


def _five_steps(
    size: int,
    chirp: Callable[[QuantumCircuit, range, int], None],
    rotations: Callable[[QuantumCircuit, range, Angles], None],
) -> QuantumCircuit:
    work = range(width(2 * size - 1))
    kernel = np.zeros(1 << len(work), dtype=np.complex128)
    kernel[:size] = kernel[-np.arange(size)] = _chirp_values(size, size).conj()
    spectrum = np.fft.fft(kernel)
    magnitudes = np.abs(spectrum)

    circuit = QuantumCircuit(len(work) + 1)
    chirp(circuit, work, size)
    circuit.append(QFTGate(len(work)), work)
    circuit.append(DiagonalGate(np.exp(1j * np.angle(spectrum)).tolist()), work)
    rotations(circuit, work, 2 * np.arccos(magnitudes / magnitudes.max()))
    circuit.append(QFTGate(len(work)).inverse(), work)
    chirp(circuit, work, size)
    return circuit


def _chirp_values(size: int, length: int) -> NDArray[np.complex128]:
    return np.exp(1j * np.pi * (np.arange(length) ** 2 % (2 * size)) / size)


def _chirp_as_table(circuit: QuantumCircuit, work: range, size: int) -> None:
    circuit.append(DiagonalGate(_chirp_values(size, 1 << len(work)).tolist()), work)


def _chirp_as_phases(circuit: QuantumCircuit, work: range, size: int) -> None:
    for high in work:
        circuit.p(np.pi * pow(2, 2 * high, 2 * size) / size, high)
        for low in range(high):
            circuit.cp(np.pi * pow(2, high + low + 1, 2 * size) / size, high, low)


def _rotations_one_by_one(circuit: QuantumCircuit, work: range, angles: Angles) -> None:
    for frequency, angle in enumerate(angles):
        gate = RYGate(angle).control(len(work), ctrl_state=frequency, annotated=True)
        circuit.append(gate, [*work, len(work)])


def _rotations_multiplexed(circuit: QuantumCircuit, work: range, angles: Angles) -> None:
    circuit.append(UCRYGate(angles.tolist()), [len(work), *work])
