"""Shor's discrete logarithm in a group of prime order, with Qiskit.

2 has order 11 modulo 23. To solve 2^x = 13, compute 2^a·13^−b over every pair (a, b), and transform
and measure both registers. The 11-point transform leaves only pairs (u, v) with u·x + v = 0 mod 11.
"""

from collections import Counter

import numpy as np
from qiskit import QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit.library import UnitaryGate
from qiskit_aer import AerSimulator

import qba_ir as qba
from qba_qiskit import QFTNGate, append_measured

MODULUS, GENERATOR, ORDER, TARGET = 23, 2, 11, 13


def controlled_multiplication(factor):
    """|c, y⟩ → |c, factor^c·y mod 23⟩, with the control as the lowest qubit."""
    images = np.arange(64)
    images[1 : 2 * MODULUS : 2] = 2 * (factor * np.arange(MODULUS) % MODULUS) + 1
    return UnitaryGate(np.eye(64)[:, images])


def logarithms(transform):
    """How often each x comes out, with this measured transform on both registers."""
    a, b, y = QuantumRegister(4, "a"), QuantumRegister(4, "b"), QuantumRegister(5, "y")
    circuit = QuantumCircuit(a, b, y)
    circuit.x(y[0])
    for register, base in [(a, GENERATOR), (b, pow(TARGET, -1, MODULUS))]:
        circuit.append(QFTNGate(ORDER), register)  # From zero, the uniform superposition.
        for bit, control in enumerate(register):
            circuit.append(controlled_multiplication(pow(base, 2**bit, MODULUS)), [control, *y])
    decoders = [append_measured(circuit, transform, register) for register in (a, b)]

    simulator = AerSimulator(seed_simulator=1)
    gates = transpile(circuit, simulator, optimization_level=0)
    result = simulator.run(gates, shots=2000, memory=True).result()
    pairs = zip(*(decoder.decode_shots(result) for decoder in decoders), strict=True)
    # A rejected shot reads None, and u = 0 says nothing about x.
    return Counter(-v * pow(u, -1, ORDER) % ORDER for u, v in pairs if u and v is not None)


found = {
    method: logarithms(qba.measured_qft(ORDER, method, epsilon=1e-2))
    for method in ("heralded", "padded")
}
[(x, _)] = found["heralded"].most_common(1)
right = {method: answers[x] / answers.total() for method, answers in found.items()}
print(f"{GENERATOR}^{x} = {TARGET} modulo {MODULUS}")
for method, share in right.items():
    print(f"{method}: {share:.0%} of {found[method].total():,} answers are right")

assert pow(GENERATOR, x, MODULUS) == TARGET
assert right["heralded"] > 0.97
assert right["padded"] < 0.8
