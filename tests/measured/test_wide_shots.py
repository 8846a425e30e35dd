"""Shots of compiled dynamic circuits far too wide for a state vector."""

from fractions import Fraction

import numpy as np
import pytest

import qba_ir as qba


def shot(gates, qubits, rng):
    """An outcome from one-qubit states, of which only those that a CX joins are held together."""
    joined, state, outcome = [], np.ones(()), 0
    for operation in gates:
        if isinstance(operation, qba.Conditioned):
            if not outcome >> operation.bit & 1:
                continue
            operation = operation.gate
        is_measure = isinstance(operation, qba.Measure)
        for qubit in operation.qubits if is_measure or len(operation.qubits) > 1 else ():
            if qubit not in joined:
                joined, state = [*joined, qubit], np.multiply.outer(state, qubits.pop(qubit))
        if is_measure:
            for qubit, bit in zip(operation.qubits, operation.bits, strict=True):
                zero, one = np.moveaxis(state, joined.index(qubit), 0)
                value = rng.random() * np.linalg.norm(state) ** 2 < np.linalg.norm(one) ** 2
                state, outcome = one if value else zero, outcome | int(value) << bit
                state = state / np.linalg.norm(state)
                joined.remove(qubit)
        elif operation.qubits and operation.qubits[0] in qubits:
            qubits[operation.qubits[0]] = matrix(operation) @ qubits[operation.qubits[0]]
        elif operation.qubits:
            axes = [joined.index(qubit) for qubit in operation.qubits]
            front = np.moveaxis(state, axes, range(len(axes)))
            front = (matrix(operation) @ front.reshape(1 << len(axes), -1)).reshape(front.shape)
            state = np.moveaxis(front, range(len(axes)), axes)
    return outcome


def matrix(gate):
    cos, sin = np.cos(gate.radians / 2), np.sin(gate.radians / 2)
    rows = {
        "p": [[1, 0], [0, (cos + 1j * sin) ** 2]],
        "rx": [[cos, -1j * sin], [-1j * sin, cos]],
        "ry": [[cos, -sin], [sin, cos]],
        "h": [[0.5**0.5, 0.5**0.5], [0.5**0.5, -(0.5**0.5)]],
        "cx": [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0]],
    }
    return np.array(rows[gate.name])


@pytest.mark.parametrize("size", [2**64 - 60, 2**255 - 19], ids=["64 bits", "255 bits"])
def test_a_wave_gives_its_frequency(size):
    """N is so near 2^n that the wave on j < N is as good as a product state."""
    gates = qba.compile(qba.measured_qft(size, "heralded", 1e-2, dynamic=True))
    decoder, rng = qba.Decoder.of(gates), np.random.default_rng(0)
    for k in 0, size - 1, pow(7, 1000, size):
        turns = [Fraction(-k << qubit, size) % 1 for qubit in range(gates.data_qubits)]
        states = [np.array([1, np.exp(2j * np.pi * float(turn))]) for turn in turns]
        states += [np.array([1, 0])] * gates.ancillas
        shots = (decoder.read(shot(gates, dict(enumerate(states)), rng)) for _ in range(20))
        assert next(found for found in shots if found is not None) == k
