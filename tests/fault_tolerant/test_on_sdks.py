"""Whole transforms in their final gates, on simulators that are not ours."""

import numpy as np
import pytest
from qiskit import qasm3
from qiskit_aer import AerSimulator

import qba_ir as qba
from oracles import fourier, random_state

CLIFFORD_T = {"h", "x", "z", "s", "sdg", "t", "tdg", "cx", "measure", "if_else"}


def on_aer(circuit, x, method, seed):
    """The amplitudes with every ancilla at zero, after one run of the exported text."""
    loaded = qasm3.loads(qba.lower(circuit, "qasm3"))
    assert set(loaded.count_ops()) <= CLIFFORD_T
    # A reflection that takes |0⟩ to x, whose first entry is real.
    mirror = np.pad(x, (0, (1 << circuit.data_qubits) - len(x)))
    mirror[0] -= 1
    reflection = np.eye(len(mirror)) - 2 * np.outer(mirror, mirror.conj()) / np.vdot(mirror, mirror)
    whole = loaded.copy_empty_like()
    whole.global_phase = 0
    whole.unitary(reflection, range(circuit.data_qubits))
    whole.compose(loaded, inplace=True)
    whole.save_amplitudes(list(range(len(x))))
    simulator = AerSimulator(method=method, max_parallel_threads=1)
    return simulator.run(whole, shots=1, seed_simulator=seed).result().data()["amplitudes"]


def with_real_start(size):
    x = random_state(size)
    return x * abs(x[0]) / x[0]


@pytest.fixture(scope="module")
def six():
    return qba.compile(qba.qft(6, epsilon=1e-2, target="clifford+t"))


def test_aer_gives_the_amplitudes_whatever_the_erasures_measure(six):
    x = with_real_start(6)
    assert six.num_bits > 0
    for seed in range(2):
        error = np.linalg.norm(on_aer(six, x, "statevector", seed) - fourier(x, 1))
        assert error <= six.error_bound


@pytest.mark.parametrize("backend", ["qiskit", "cirq", "pennylane"])
def test_each_sdk_finds_the_frequency(six, backend):
    wave = fourier(np.eye(6)[5], -1)
    assert qba.run(six, wave, backend, shots=3, seed=1).counts == {5: 3}


@pytest.mark.parametrize("backend", ["qiskit", "cirq", "pennylane"])
def test_each_sdk_runs_the_toffolis_without_measuring(backend):
    x, circuit = random_state(12), qba.compile(qba.qft(12, epsilon=1e-6, target="toffoli"))
    assert np.linalg.norm(qba.run(circuit, x, backend).amplitudes - fourier(x, 1)) < 1e-6


@pytest.mark.slow
def test_aer_runs_the_arithmetic_transform_with_its_gradient():
    program = qba.qft(3, "arithmetic", epsilon=0.2, target="clifford+t")
    assert qba.estimate(program).steps[0].name == "phase gradient"
    x, circuit = with_real_start(3), qba.compile(program)
    found = on_aer(circuit, x, "matrix_product_state", seed=1)
    # Far inside the bound, since most of that is for what leaks into the ancillas.
    assert np.linalg.norm(found - fourier(x, 1)) <= circuit.error_bound / 10
