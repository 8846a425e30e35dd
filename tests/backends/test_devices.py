"""Offline devices and mocks only: nothing here has an account or opens a connection."""

import json
import subprocess
import sys
from fractions import Fraction
from unittest.mock import Mock

import cirq
import networkx as nx
import numpy as np
import pennylane as qml
import pytest
from cirq_google import engine
from cirq_google.engine import (
    create_default_noisy_quantum_virtual_machine,
    create_device_from_processor_id,
)
from qiskit.primitives import BackendSamplerV2, StatevectorSampler
from qiskit.quantum_info import Statevector
from qiskit_aer import AerSimulator, primitives
from qiskit_aer.noise import NoiseModel
from qiskit_ibm_runtime import SamplerV2
from qiskit_ibm_runtime.fake_provider import FakeManilaV2
from scipy.stats import chi2_contingency, chisquare

import qba_ir as qba
from oracles import fourier, random_state
from qba_ir.runtime.devices import open_device, prepare_job

SPECTRUM = np.array([1, 2j, 5]) / np.sqrt(30)
X = fourier(SPECTRUM, 1)
PAPER, DEFAULT = qba.dft(3, "bluestein"), qba.dft(3)


class Coupled(cirq.Device):
    def __init__(self, edges):
        self.graph = nx.relabel_nodes(nx.Graph(edges), cirq.LineQubit)

    @property
    def metadata(self):
        return cirq.DeviceMetadata(self.graph, self.graph)


@pytest.fixture(autouse=True)
def service(monkeypatch):
    """Stands in for IBM's service in every test."""
    mock = Mock()
    mock.return_value.backend.return_value = FakeManilaV2()
    monkeypatch.setattr("qiskit_ibm_runtime.QiskitRuntimeService", mock)
    return mock


@pytest.fixture(autouse=True)
def fewer_routings(monkeypatch):
    """Two attempts take every path that eight do."""
    monkeypatch.setattr("qba_ir.adapter.routers._MOST_ROUTINGS", 2)


def assert_ideal(result, spectrum=SPECTRUM):
    observed = np.array([result.counts.get(k, 0) for k in range(len(spectrum))])
    weights = np.abs(spectrum) ** 2
    assert chisquare(observed, weights / weights.sum() * observed.sum()).pvalue > 1e-3
    assert result.out_of_range == result.dirty_ancilla == 0


def assert_peaked(result):
    assert max(result.counts, key=result.counts.get) == 2


@pytest.mark.parametrize(
    "program", [PAPER, qba.compile(PAPER), qba.dft(5)], ids=["paper", "compiled", "default"]
)
class TestRouting:
    @pytest.fixture
    def spectrum(self, program):
        return np.arange(1, program.size + 1) * np.exp(1j * np.arange(program.size) ** 2)

    def test_on_ibm(self, program, spectrum):
        job = prepare_job(program, fourier(spectrum, 1), device="FakeManilaV2")
        target, index = FakeManilaV2().target, job.circuit.qubits.index
        measured = {}
        for step in job.circuit:
            assert target.instruction_supported(step.name, tuple(map(index, step.qubits)))
            if step.name == "measure":
                measured[job.circuit.clbits.index(step.clbits[0])] = str(index(step.qubits[0]))
        assert measured == dict(enumerate(job.decoder.layout))
        ideal = AerSimulator().run(job.circuit, shots=20_000, seed_simulator=1)
        assert_ideal(job.decoder.decode(ideal.result().get_counts()), spectrum)

    def test_on_google(self, program, spectrum):
        job = prepare_job(program, fourier(spectrum, 1), device="willow_pink")
        create_device_from_processor_id("willow_pink").validate_circuit(job.circuit)
        (measurement,) = job.circuit[-1]
        assert job.decoder.layout == tuple(map(str, measurement.qubits))
        ideal = cirq.Simulator(seed=1).run(job.circuit, repetitions=20_000)
        assert_ideal(job.decoder.decode(ideal.measurements["c"]), spectrum)


@pytest.mark.parametrize("angle", [1e-5, 1e-7, 1e-9])
def test_small_angles_survive_translation(angle):
    kick = qba.PhasePoly.term(Fraction(angle / 2 / np.pi), 0, 1)
    program = qba.Program([qba.Gate("h", [0]), kick, qba.Gate("h", [0])], 2)
    on_ibm = prepare_job(program, [1, 0, 1, 0], device="fake_manila").circuit
    on_google = [prepare_job(program, [1, 0, 1, 0], device=d) for d in ("willow_pink", "weber")]
    for state in (
        Statevector(on_ibm.remove_final_measurements(inplace=False)).data,
        *(job.circuit[:-1].final_state_vector(dtype=np.complex128) for job in on_google),
    ):
        assert sorted(np.abs(state))[-3] == pytest.approx(angle / np.sqrt(8), rel=1e-3)


@pytest.mark.parametrize(("qubits", "most_cx"), [(1, 0), (2, 1), (3, 4), (4, 9), (5, 26)])
def test_inputs_are_prepared_exactly_in_few_gates(qubits, most_cx):
    x = random_state(1 << qubits)
    job = prepare_job(qba.qft(len(x)).with_operations([]), x, device=StatevectorSampler())
    assert job.circuit.num_nonlocal_gates() <= most_cx
    job = prepare_job(qba.qft(len(x)), x, device=StatevectorSampler())
    final = Statevector(job.circuit.remove_final_measurements(inplace=False))
    assert np.abs(final.probabilities() - np.abs(fourier(x, 1)) ** 2).max() < 1e-12


def test_phases_that_no_measurement_sees_are_left_out():
    program = qba.Program([qba.Gate("h", [0]), qba.PhasePoly.term(Fraction(1, 7), 0, 1)], 2)
    assert (
        prepare_job(program, [0, 0, 1, 0], device="fake_manila").circuit.num_nonlocal_gates() == 0
    )


@pytest.mark.parametrize(
    "make",
    [
        lambda: AerSimulator(),
        lambda: AerSimulator(coupling_map=[[0, 1], [1, 0], [1, 2], [2, 3], [5, 4]]),
        lambda: StatevectorSampler(seed=1),
        lambda: BackendSamplerV2(backend=AerSimulator(), options={"seed_simulator": 1}),
        lambda: primitives.SamplerV2(seed=1),
        lambda: cirq.Simulator(seed=1),
        lambda: (cirq.Simulator(seed=1), create_device_from_processor_id("weber")),
        lambda: qml.device("default.qubit", wires=["d", 0, "a", 7, "idle"], seed=1),
        lambda: "lightning.qubit",
        lambda: "default.mixed",
    ],
)
def test_noiseless_devices_are_recognised_and_right(make):
    assert_ideal(qba.run(PAPER, X, shots=4000, seed=1, device=make()))


@pytest.mark.parametrize("name", ["fake_manila", "willow_pink"])
def test_noisy_devices_by_name(name):
    ids = []
    first, second = (
        qba.run(DEFAULT, X, shots=2000, seed=2**80, device=name, on_submit=ids.append)
        for _ in range(2)
    )
    assert_peaked(first)
    assert first.counts == second.counts
    assert first.out_of_range == 2000 - sum(first.counts.values()) > 0
    assert [type(job_id) for job_id in ids] == [str, str]


def test_a_noisy_pennylane_device():
    model = qml.NoiseModel({qml.noise.op_eq(qml.CNOT): qml.noise.partial_wires(qml.BitFlip, 0.02)})
    device = qml.add_noise(qml.device("default.mixed", wires=2, seed=1), model)
    result = qba.run(DEFAULT, X, shots=2000, device=device)
    assert_peaked(result)
    assert result.out_of_range > 0


def test_ibms_sampler_is_routed_for_its_backend():
    sampler = SamplerV2(mode=FakeManilaV2(), options={"simulator": {"seed_simulator": 7}})
    job = prepare_job(DEFAULT, X, "qiskit", sampler)
    assert job.circuit.num_qubits == 5
    assert_peaked(job.decoder.decode(job.submit(500)))


def test_a_real_ibm_name_goes_through_the_saved_account(service):
    ids = []
    assert_peaked(qba.run(DEFAULT, X, shots=500, device="ibm_example", on_submit=ids.append))
    service.assert_called_once_with()
    service.return_value.backend.assert_called_once_with("ibm_example")
    assert len(ids) == 1


def test_a_real_ibm_backend_object_is_driven_through_a_sampler(monkeypatch):
    backend = type("IBMBackend", (FakeManilaV2,), {})()
    sampler = Mock(return_value=StatevectorSampler(seed=1))
    monkeypatch.setattr("qiskit_ibm_runtime.SamplerV2", sampler)
    assert_ideal(qba.run(DEFAULT, X, shots=500, device=backend))
    sampler.assert_called_once_with(mode=backend)


def test_no_saved_account(service):
    service.side_effect = RuntimeError("Unable to find account")
    with pytest.raises(qba.QbaError, match=r"save_account.*Unable to find account"):
        qba.run(DEFAULT, X, shots=1, device="ibm_example")


def test_the_id_comes_before_the_wait_and_a_failure_is_not_retried():
    sampler, events = Mock(StatevectorSampler), []

    def fail():
        events.append("waited")
        raise TimeoutError("the queue is closed")

    sampler.run.return_value = Mock(job_id=lambda: "job-17", result=fail)
    job = prepare_job(DEFAULT, X, "qiskit", sampler)
    with pytest.raises(qba.QbaError, match="shots must be at least 1"):
        job.submit(0)
    sampler.run.assert_not_called()
    with pytest.raises(qba.QbaError, match=r"job-17 .* not resubmitted .*the queue is closed"):
        job.submit(10, on_submit=events.append)
    assert events == ["job-17", "waited"]
    sampler.run.assert_called_once()


def test_decoding_in_another_process(tmp_path):
    job = prepare_job(PAPER, X, device="fake_manila")
    raw = AerSimulator().run(job.circuit, seed_simulator=1).result().get_counts()
    (tmp_path / "decoder.json").write_text(job.decoder.to_json())
    (tmp_path / "counts.json").write_text(json.dumps(raw))
    script = """
import json, sys, qba_ir as qba
decoder = qba.Decoder.from_json(open("decoder.json").read())
print(decoder.decode(json.load(open("counts.json"))).counts, "qiskit" in sys.modules)
"""
    output = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert output == f"{job.decoder.decode(raw).counts} False\n"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"device": "toaster"}, "unknown device 'toaster'.*fake_manila"),
        ({"device": "fake_toaster"}, "unknown IBM device.*fake_manila"),
        ({"device": "willow_blue"}, "unknown Google device.*willow_pink"),
        ({"device": "default.toaster"}, "unknown PennyLane device"),
        ({"device": 7}, "cannot tell which SDK"),
        ({"device": 7, "backend": "qiskit"}, "a Qiskit device is"),
        ({"device": 7, "backend": "pennylane"}, "not a PennyLane device"),
        ({"device": cirq.UNCONSTRAINED_DEVICE}, r"a pair \(sampler, device\)"),
        ({"device": "fake_manila", "backend": "qasm2"}, "cannot drive a device"),
        ({"device": "fake_manila", "shots": None}, "how many shots"),
        ({"device": "fake_armonk"}, "needs 4 qubits, but the device has 1"),
        ({"device": "fake_kyoto"}, "every coupler among the device's 127 qubits is dead"),
        ({"device": qml.device("default.qubit", wires=2)}, "needs 4 qubits, but the device has 2"),
        ({"device": AerSimulator(coupling_map=[[0, 1], [1, 0]])}, "needs 4 .* has 2"),
        ({"device": AerSimulator(coupling_map=[[0, 1], [2, 3], [3, 4]])}, "needs 4 .* has 3"),
        ({"device": (cirq.Simulator(), Coupled([(0, 1), (2, 3), (3, 4)]))}, "needs 4 .* has 3"),
        ({"device": "default.qubit", "on_submit": "print"}, "on_submit must be a function"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"shots": 10**12}, "too many shots"),
    ],
)
def test_bad_requests(options, cause):
    with pytest.raises(qba.QbaError, match=cause):
        qba.run(PAPER, X, **{"shots": 10} | options)


def test_feed_forward_on_a_cirq_device_with_a_graph():
    program = qba.measured_qft(5, "heralded", 0.1, dynamic=True)
    device = (cirq.Simulator(seed=1), Coupled(nx.path_graph(7).edges))
    job = prepare_job(program, fourier(np.eye(5)[3], -1), device=device)
    coupled = [op.qubits for op in job.circuit.all_operations() if len(op.qubits) == 2]
    assert {abs(a.x - b.x) for a, b in coupled} == {1}
    result = job.decoder.decode(job.submit(40))
    assert result.counts[3] > 0.8 * sum(result.counts.values())
    twice = qba.Program([qba.Measure([0], [0]), qba.Gate("x", [0]), qba.Measure([0], [1])], 1)
    assert qba.run(twice, [1, 0], shots=2, device=device).counts == {0b10: 2}


def noisy_aer(**options):
    return AerSimulator(noise_model=NoiseModel.from_backend(FakeManilaV2()), **options)


@pytest.mark.parametrize(
    "make",
    [
        lambda: "fake_manila",
        lambda: AerSimulator.from_backend(FakeManilaV2()),
        lambda: AerSimulator.from_backend(FakeManilaV2(), shot_branching_enable=True),
        noisy_aer,
    ],
    ids=["name", "from_backend", "asked to branch", "noise_model"],
)
def test_noisy_dynamic_shots_are_independent(make):
    program = qba.measured_qft(5, "heralded", 0.25, dynamic=True)
    job = prepare_job(program, fourier(np.eye(5)[3], -1), device=make())
    results = [job.decoder.decode(job.submit(150, seed=seed)).counts for seed in range(12)]
    table = [(counts[3], sum(counts.values()) - counts[3]) for counts in results]
    assert chi2_contingency(table).pvalue > 1e-3
    assert np.divide(*np.sum(table, axis=0)) > 3


@pytest.mark.parametrize(
    "make",
    [
        lambda: BackendSamplerV2(backend=noisy_aer(shot_branching_enable=True)),
        lambda: primitives.SamplerV2.from_backend(
            FakeManilaV2(), options={"run_options": {"shot_branching_enable": True}}
        ),
    ],
)
def test_a_sampler_that_branches_under_noise_is_refused(make):
    with pytest.raises(qba.QbaError, match="wrong statistics under noise"):
        qba.run(DEFAULT, X, shots=10, device=make())


@pytest.mark.parametrize("name", ["weber", "rainbow", "willow_pink"])
def test_googles_models_charge_for_every_two_qubit_gate(name):
    job = prepare_job(DEFAULT, X, device=name)
    charged = {
        (kind.gate_type, kind.qubits)
        for kind in engine.load_device_noise_properties(name).gate_pauli_errors
    }
    coupled = [op for op in job.circuit[:-1].all_operations() if len(op.qubits) == 2]
    assert coupled
    assert {(type(op.gate), op.qubits) for op in coupled} <= charged
    assert_ideal(job.decoder.decode(cirq.Simulator(seed=1).run(job.circuit, repetitions=4000)))


@pytest.mark.parametrize(
    ("device", "limit"),
    [("fake_lima", 8192), ("ibm_example", 100_000), ("rainbow", 5_000_000)],
)
def test_too_many_shots_for_a_device_are_never_submitted(device, limit):
    submitted = Mock()
    with pytest.raises(qba.QbaError, match=f"too many shots .* the limit is {limit:,}"):
        qba.run(DEFAULT, X, shots=limit + 1, device=device, on_submit=submitted)
    submitted.assert_not_called()


def test_the_limit_itself_runs_and_aer_has_none():
    assert qba.run(DEFAULT, X, shots=8192, device="fake_lima").shots == 8192
    assert open_device(AerSimulator.from_backend(FakeManilaV2())).max_shots is None


def test_googles_own_sampler_brings_its_calibration():
    machine = create_default_noisy_quantum_virtual_machine("weber", cirq.Simulator)
    assert open_device(machine.get_sampler("weber")).chip() == open_device("weber").chip()
