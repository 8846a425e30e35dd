"""Cirq's own decomposition of the dense matrix."""

import cirq
from qiskit import QuantumCircuit

from benchmarks.contenders.matrix import padded_fourier
from benchmarks.contenders.translation import from_gates
from benchmarks.sizes import width


def dense(size: int) -> cirq.Circuit:
    """The Shannon decomposition, with its partial CZs made whole so that each is one CX."""
    qubits: list[cirq.Qid] = list(cirq.LineQubit.range(width(size)))
    circuit = cirq.Circuit(cirq.quantum_shannon_decomposition(qubits, padded_fourier(size)))
    return cirq.optimize_for_target_gateset(circuit, gateset=cirq.CZTargetGateset())


def to_qiskit(circuit: cirq.Circuit) -> QuantumCircuit:
    index = {qubit: position for position, qubit in enumerate(sorted(circuit.all_qubits()))}
    gates = (
        (cirq.unitary(operation), [index[qubit] for qubit in operation.qubits])
        for operation in circuit.all_operations()
    )
    return from_gates(gates, len(index))
