"""Copying Cirq's and PennyLane's gates into Qiskit, one CX for each CNOT or CZ."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit
from qiskit.synthesis import OneQubitEulerDecomposer
from qiskit.transpiler.passes import Optimize1qGatesDecomposition

_CNOT, _CZ = np.eye(4)[[0, 1, 3, 2]], np.diag([1, 1, 1, -1])


def from_gates(
    gates: Iterable[tuple[NDArray[np.complex128], Sequence[int]]], width: int
) -> QuantumCircuit:
    """A circuit of matrices on wires, where wire 0 is the most significant, up to a phase."""
    circuit, euler = QuantumCircuit(width), OneQubitEulerDecomposer("U")
    for matrix, wires in gates:
        qubits = [width - 1 - wire for wire in wires]
        if len(qubits) == 1:
            circuit.u(*euler.angles(np.asarray(matrix, dtype=np.complex128)), *qubits)
        elif len(qubits) == 2 and np.allclose(matrix, _CNOT):
            circuit.cx(*qubits)
        elif len(qubits) == 2 and np.allclose(matrix, _CZ):
            circuit.h(qubits[1])
            circuit.cx(*qubits)
            circuit.h(qubits[1])
        elif qubits:
            raise ValueError(f"the gate on wires {wires} is neither a CNOT nor a CZ")
    return fuse_one_qubit_gates(circuit)


def fuse_one_qubit_gates(circuit: QuantumCircuit) -> QuantumCircuit:
    """One U gate for each run of one-qubit gates, as level 3 leaves them."""
    return Optimize1qGatesDecomposition(["u", "cx"])(circuit)
