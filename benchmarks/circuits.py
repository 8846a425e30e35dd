"""Whole algorithms as a Qiskit user would write them, each measured at its end."""

import math
import random
from collections.abc import Callable
from functools import partial
from itertools import combinations

import qiskit
from qiskit import QuantumCircuit
from qiskit.circuit import library


def qft(width: int) -> QuantumCircuit:
    circuit = QuantumCircuit(width)
    circuit.append(library.QFTGate(width), range(width))
    return _measured(circuit)


def spelled_qft(width: int) -> QuantumCircuit:
    """In CX and rotations, as benchmark suites publish it."""
    return qiskit.transpile(qft(width), basis_gates=["cx", "rx", "ry", "rz"], optimization_level=0)


def phase_estimation(bits: int, turns: float = 0.3) -> QuantumCircuit:
    circuit = QuantumCircuit(bits + 1, bits)
    circuit.x(bits)
    circuit.h(range(bits))
    for bit in range(bits):
        circuit.cp(math.tau * (turns * 2**bit % 1), bit, bits)
    circuit.append(library.QFTGate(bits).inverse(), range(bits))
    circuit.measure(range(bits), range(bits))
    return circuit


def draper_adder(bits: int) -> QuantumCircuit:
    return _measured(qiskit.synthesis.adder_qft_d00(bits, kind="fixed"))


def fourier_multiplier(bits: int) -> QuantumCircuit:
    return _measured(qiskit.synthesis.multiplier_qft_r17(bits))


def split_operator(width: int, steps: int = 3) -> QuantumCircuit:
    """A harmonic oscillator: a quadratic phase in position, and another in momentum."""
    circuit, transform = QuantumCircuit(width), library.QFTGate(width)
    for _ in range(steps):
        for strength, gate in (0.011, transform), (0.007, transform.inverse()):
            for bit in range(width):
                circuit.p(strength * 4**bit, bit)
            for low, high in combinations(range(width), 2):
                circuit.cp(2 * strength * 2 ** (low + high), low, high)
            circuit.append(gate, range(width))
    return _measured(circuit)


def qaoa(width: int, layers: int = 2) -> QuantumCircuit:
    """On a complete graph with random weights."""
    circuit, draw = QuantumCircuit(width), random.Random(0)
    weights = {pair: draw.uniform(0.5, 1.5) for pair in combinations(range(width), 2)}
    circuit.h(range(width))
    for layer in range(1, layers + 1):
        for pair, weight in weights.items():
            circuit.rzz(0.3 * layer * weight, *pair)
        circuit.rx(0.8 / layer, range(width))
    return _measured(circuit)


def _measured(circuit: QuantumCircuit) -> QuantumCircuit:
    return circuit.measure_all(inplace=False)


def _bound(circuit: QuantumCircuit) -> QuantumCircuit:
    draw = random.Random(0)
    return _measured(circuit.assign_parameters([draw.uniform(0, 3) for _ in circuit.parameters]))


#: The circuits that are mostly Fourier transforms and dense phases.
FAMILY: dict[str, Callable[[], QuantumCircuit]] = {
    "QFT, 16 qubits": partial(qft, 16),
    "phase estimation, 12 bits": partial(phase_estimation, 12),
    "Draper's adder, 8 + 8 bits": partial(draper_adder, 8),
    "Fourier multiplier, 3 × 3 bits": partial(fourier_multiplier, 3),
    "3 split-operator steps, 8 qubits": partial(split_operator, 8),
    "2 QAOA layers, complete graph of 14": partial(qaoa, 14),
    "QFT in CX and rotations, 25 qubits": partial(spelled_qft, 25),
}
#: Other sizes, and circuits from Qiskit's library that have little of that structure.
OTHERS: dict[str, Callable[[], QuantumCircuit]] = {
    "QFT, 6 qubits": partial(qft, 6),
    "QFT, 40 qubits": partial(qft, 40),
    "Draper's adder, 4 + 4 bits": partial(draper_adder, 4),
    "`zz_feature_map(10)`": lambda: _bound(library.zz_feature_map(10)),
    "`efficient_su2(12)`, circular": lambda: _bound(library.efficient_su2(12, None, "circular")),
    "`quantum_volume(8)`": lambda: _measured(library.quantum_volume(8, seed=0)),
    "ripple-carry adder, 6 + 6 bits": lambda: _measured(qiskit.synthesis.adder_ripple_c04(6)),
}
