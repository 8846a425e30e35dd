"""Shor's discrete logarithm in a group of prime order, with Qiskit.

2 has order 11 modulo 23. To solve 2^x = 13, compute 2^a·13^−b over every pair (a, b) and transform
both registers. The 11-point transform leaves only pairs (u, v) with u·x + v = 0 modulo 11.
"""

import numpy as np
from qiskit import QuantumCircuit, QuantumRegister
from qiskit.circuit.library import QFTGate, UnitaryGate
from qiskit.quantum_info import Statevector

from qba_qiskit import QFTNGate

MODULUS, GENERATOR, ORDER, TARGET = 23, 2, 11, 13


def controlled_multiplication(factor):
    """|c, y⟩ → |c, factor^c·y mod 23⟩, with the control as the lowest qubit."""
    images = np.arange(64)
    images[1 : 2 * MODULUS : 2] = 2 * (factor * np.arange(MODULUS) % MODULUS) + 1
    return UnitaryGate(np.eye(64)[:, images])


def success_probability(transform, points):
    """How often one run gives the logarithm, with a transform of this many points."""
    a, b, y = QuantumRegister(4, "a"), QuantumRegister(4, "b"), QuantumRegister(5, "y")
    circuit = QuantumCircuit(a, b, y)
    circuit.x(y[0])
    for register, base in [(a, GENERATOR), (b, pow(TARGET, -1, MODULUS))]:
        circuit.append(transform, register)  # From zero, the uniform superposition.
        for bit, control in enumerate(register):
            circuit.append(controlled_multiplication(pow(base, 2**bit, MODULUS)), [control, *y])
        circuit.append(transform, register)

    success = 0.0
    for outcome, probability in enumerate(Statevector(circuit).probabilities(range(8))):
        # The nearest frequencies of the group, which a padded transform can only approach.
        v, u = (round(k * ORDER / points) % ORDER for k in divmod(outcome, 16))
        if u and pow(GENERATOR, -v * pow(u, -1, ORDER) % ORDER, MODULUS) == TARGET:
            success += probability
    return success


exact = success_probability(QFTNGate(ORDER), ORDER)
padded = success_probability(QFTGate(4), 16)
print(f"11-point transform: {exact:.1%} of runs give the logarithm")
print(f"16-point transform: {padded:.1%}")

# Only u = 0, which says nothing about x, fails. Every other outcome is right.
assert abs(exact - (1 - 1 / ORDER)) < 1e-10
assert padded < 0.75
