"""PennyLane's own decomposition of the dense matrix."""

import pennylane as qml
from pennylane.tape import QuantumScript
from qiskit import QuantumCircuit

from benchmarks.contenders.matrix import padded_fourier
from benchmarks.contenders.translation import from_gates
from benchmarks.sizes import width


def dense(size: int) -> QuantumScript:
    tape = QuantumScript([qml.QubitUnitary(padded_fourier(size), wires=range(width(size)))])
    (gates,), _ = qml.transforms.decompose(tape, gate_set={"CNOT", "RX", "RY", "RZ", "GlobalPhase"})
    return gates


def to_qiskit(tape: QuantumScript) -> QuantumCircuit:
    gates = ((op.matrix(), op.wires.tolist()) for op in tape.operations if op.name != "GlobalPhase")
    return from_gates(gates, tape.num_wires)
