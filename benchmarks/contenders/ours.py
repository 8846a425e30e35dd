"""qba-ir, from N to a Qiskit circuit of gates."""

from qiskit import QuantumCircuit

import qba_ir as qba
from benchmarks.sizes import EPSILON


def program(size: int, method: str = "auto") -> qba.Program:
    return qba.qft(size, method, epsilon=EPSILON)


def circuit(size: int, method: str) -> QuantumCircuit:
    return qba.lower(qba.compile(program(size, method)), "qiskit")


def default_circuit(size: int) -> QuantumCircuit:
    """With no option given, and so at the default epsilon."""
    return qba.lower(qba.compile(qba.qft(size)), "qiskit")
