"""The noisy benchmark's simulator agrees with Aer, and with closed forms where Aer has no model."""

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.providers import QubitProperties
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap, InstructionProperties
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel
from scipy.stats import chisquare

import qba_ir as qba
from benchmarks.noisy_chip import FEED_FORWARD, distributions
from benchmarks.sections.noise import on_chip
from oracles import fourier, random_state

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
    x = random_state(11)
    noisy = on_chip(qba.measured_qft(11, "interpolated", dynamic=dynamic), device(), x[None])
    runs = [dict(enumerate(np.rint(run[0] * 1e7).astype(int).tolist())) for run in noisy.runs]
    ideal = abs(fourier(x, 1)) ** 2
    assert noisy.decoder.decode(runs).probabilities == pytest.approx(ideal, abs=1e-5)


def test_gate_and_readout_errors_are_aers():
    backend = device(cz=0.03, sx=0.01, measure=0.05)
    circuit = qba.prepare_job(qba.qft(8), np.ones(8), device=backend).circuit
    (ours,) = distributions(circuit, [], backend.target, np.ones((1, 1)))
    aer = AerSimulator(noise_model=NoiseModel.from_backend(backend, thermal_relaxation=False))
    theirs = aer.run(circuit, shots=20_000, seed_simulator=0).result().get_counts().int_outcomes()
    assert chisquare([theirs[k] for k in range(8)], 20_000 * ours).pvalue > 1e-3


def test_a_qubit_dephases_while_it_waits_for_a_bit():
    circuit, lifetime = QuantumCircuit(2, 2), 4e-6
    circuit.measure(1, 1)
    with circuit.if_test((1, 1)):
        circuit.rz(0, 0)
    circuit.rz(np.pi / 2, 0)
    circuit.sx(0)
    circuit.measure(0, 0)
    (found,) = distributions(circuit, [0], device(lifetime).target, np.full((1, 2), 0.5**0.5))
    coherence = found[0] - found[1]
    assert coherence == pytest.approx(np.exp(-(DURATION + FEED_FORWARD) / lifetime), abs=1e-5)
