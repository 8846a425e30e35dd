"""The noisy benchmark's simulator agrees with Aer, and with closed forms where Aer has no model."""

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.providers import QubitProperties
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap, InstructionProperties
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel
from scipy.stats import chi2_contingency

import qba_ir as qba
from benchmarks.noisy_chip import FEED_FORWARD, fourier_shots
from benchmarks.sections.noise import scorer

DURATION = 1e-6


def device(lifetime=1e9, **errors):
    gates, line = ["cz", "rz", "sx", "x"], CouplingMap.from_line(4)
    backend = GenericBackendV2(4, gates, coupling_map=line, control_flow=True, seed=0)
    for name in ("cz", "sx", "x", "measure"):
        for qubits in list(backend.target[name]):
            known = InstructionProperties(duration=DURATION, error=errors.get(name, 0.0))
            backend.target.update_instruction_properties(name, qubits, known)
    backend.target.qubit_properties = [QubitProperties(t1=lifetime, t2=lifetime)] * 4
    return backend


@pytest.mark.parametrize("dynamic", [False, True])
def test_without_noise_an_exact_transform_is_always_right(dynamic):
    assert scorer(qba.measured_qft(12, dynamic=dynamic), device())(100, 0)["right"] == 1


def test_gate_and_readout_errors_are_aers():
    backend = device(cz=0.03, sx=0.01, measure=0.05)
    circuit = qba.prepare_job(qba.qft(8), np.ones(8), device=backend).circuit
    ours = [outcome for _, outcome in fourier_shots(circuit, [], backend.target, 1, 20_000, 0)]
    aer = AerSimulator(noise_model=NoiseModel.from_backend(backend, thermal_relaxation=False))
    theirs = aer.run(circuit, shots=20_000, seed_simulator=0).result().get_counts().int_outcomes()
    assert chi2_contingency([np.bincount(ours), [theirs[k] for k in range(8)]]).pvalue > 1e-3


def test_a_qubit_dephases_while_it_waits_for_a_bit():
    circuit, lifetime = QuantumCircuit(2, 2), 4e-6
    circuit.measure(1, 1)
    with circuit.if_test((1, 1)):
        circuit.rz(0, 0)
    circuit.rz(np.pi / 2, 0)
    circuit.sx(0)
    circuit.measure(0, 0)
    shots = fourier_shots(circuit, [0], device(lifetime).target, 2, 20_000, 0)
    coherence = np.mean([1 if k == outcome else -1 for k, outcome in shots])
    assert coherence == pytest.approx(np.exp(-(DURATION + FEED_FORWARD) / lifetime), abs=0.02)
