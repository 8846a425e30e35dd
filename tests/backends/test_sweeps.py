"""A sweep is one circuit and one job on each SDK, alone or inside a wider circuit."""

import json

import cirq
import numpy as np
import pennylane as qml
import pytest
from qiskit import QuantumCircuit
from qiskit.primitives import StatevectorSampler
from qiskit_aer import AerSimulator

import qba_cirq
import qba_ir as qba
import qba_pennylane
import qba_qiskit
from oracles import fourier

WAVES = [np.pad(fourier(np.eye(5)[k], -1), (0, 3)) for k in (1, 3)]
#: The top qubit says which of two tones the other three hold.
ENTANGLED = np.concatenate(WAVES) / np.sqrt(2)
DEVICES = {
    "aer": AerSimulator,
    "sampler": lambda: StatevectorSampler(seed=np.random.default_rng(1)),
    "cirq": lambda: cirq.Simulator(seed=1),
    "default.qubit": lambda: "default.qubit",
    "fake_manila": lambda: "fake_manila",
    "willow_pink": lambda: "willow_pink",
}


@pytest.mark.parametrize(
    ("device", "method", "dynamic"),
    [
        *((device, "interpolated", False) for device in DEVICES),
        *((device, "dithered", False) for device in ("sampler", "cirq", "default.qubit")),
        *((device, "interpolated", True) for device in ("aer", "default.qubit", "fake_manila")),
    ],
)
def test_on_a_device(device, method, dynamic):
    program, jobs = qba.measured_qft(5, method, 0.1 * (method == "dithered"), dynamic), []
    options = {"shots": 1001, "seed": 1, "on_submit": jobs.append}
    result = qba.run(program, WAVES[1][:5], device=DEVICES[device](), **options)
    assert result.shots == 1001
    assert len(jobs) <= 1
    assert result.probability_of(3)[0] > 0.7


def in_qiskit(program):
    circuit = QuantumCircuit(4, 1)
    circuit.prepare_state(ENTANGLED)
    decoder = qba_qiskit.append_measured(circuit, program, range(3))
    circuit.measure(3, 0)
    sampler = StatevectorSampler(seed=np.random.default_rng(1))
    result = sampler.run([(circuit, decoder.sweep)], shots=400).result()
    rows = result[0].data[decoder.key].to_bool_array(order="little")
    return decoder, result, rows, result[0].data.c.array[..., 0]


def in_cirq(program):
    qubits = cirq.LineQubit.range(4)
    circuit = cirq.Circuit(cirq.StatePreparationChannel(ENTANGLED).on(*qubits))
    circuit += cirq.measure(qubits[0], key="own")
    decoder = qba_cirq.append_measured(circuit, program, qubits[1:])
    sweep = list(cirq.dict_to_zip_sweep(decoder.sweep))[::-1]  # They are read by name.
    results = cirq.Simulator(seed=1).run_sweep(circuit, sweep, 60)
    rows = [run.measurements[decoder.key] for run in results[::-1]]
    return decoder, results, rows, [run.measurements["own"][:, 0] for run in results]


def in_pennylane(program):
    @qml.set_shots(400)
    @qml.qnode(qml.device("default.qubit", seed=1))
    def node(offset):
        qml.StatePrep(ENTANGLED, range(4))
        sample = qba_pennylane.append_measured(program, [1, 2, 3], values={"offset": offset})
        return sample(), qml.sample(wires=[0])

    decoder = qba.Decoder.of(program)
    rows, own = node(np.array(decoder.sweep["offset"]))
    return decoder, rows, rows, np.reshape(own, (len(rows), -1))


@pytest.mark.parametrize("sdk", [in_qiskit, in_cirq, in_pennylane])
def test_beside_another_measurement(sdk):
    decoder, result, _, own = sdk(qba.measured_qft(5, "dithered", 0.2))
    shots = decoder.decode_shots(result)
    kept = [(k, bit) for k, bit in zip(shots, np.ravel(own), strict=True) if k is not None]
    assert np.mean([k == 1 + 2 * bit for k, bit in kept]) > 0.8
    assert decoder.decode(result).counts == dict(enumerate(np.bincount([k for k, _ in kept])))

    decoder, result, rows, own = sdk(qba.measured_qft(5, "interpolated"))
    assert decoder.decode(result).probabilities == pytest.approx([0, 0.5, 0, 0.5, 0], abs=0.15)
    own = own[::-1] if sdk is in_cirq else own
    chosen = [run[bits == 1] for run, bits in zip(rows, own, strict=True)]
    assert decoder.decode(chosen).probabilities[3] > 0.85


def test_two_transforms_in_one_circuit_have_their_own_offsets():
    circuit, program = QuantumCircuit(6), qba.measured_qft(5, "interpolated")
    circuit.prepare_state(np.kron(*WAVES))
    low, high = (qba_qiskit.append_measured(circuit, program, range(q, q + 3)) for q in (0, 3))
    result = StatevectorSampler(seed=1).run([(circuit, low.sweep | high.sweep)]).result()
    assert circuit.num_parameters == 2
    assert [d.decode(result).probabilities.argmax() for d in (low, high)] == [3, 1]


def test_circuits_bound_one_at_a_time_and_saved_as_json():
    program = qba.compile(qba.measured_qft(5, "interpolated"))
    decoder, circuits = qba.Decoder.of(program), []
    assert "input float" in qba.lower(program, "qasm3")
    for offset in decoder.sweep["offset"]:
        circuits.append(
            QuantumCircuit.from_qasm_str(qba.lower(program.bind(offset=offset), "qasm2"))
        )
        loading = QuantumCircuit(3)
        loading.initialize(WAVES[1])
        circuits[-1].compose(loading, front=True, inplace=True)
    result = AerSimulator().run(circuits, seed_simulator=1).result()
    saved = json.loads(json.dumps(result.to_dict(), default=str))
    for raw in (result, result.get_counts(), saved):
        assert decoder.decode(raw).probabilities[3] > 0.95


@pytest.mark.parametrize("times", [[0.1, 0.35], [0.1, 0.2, 0.7]])
def test_a_batch_of_values_keeps_each_global_phase_in_pennylane(times):
    t = qba.Parameter("t")
    template = qba.lower(qba.Program([qba.Gate("h", [0]), qba.Gate("p", [0], t)], 1), "pennylane")

    @qml.qnode(qml.device("default.qubit"))
    def node(values):
        template(values)
        return qml.state()

    expected = np.exp(2j * np.pi * np.outer(times, [0, 1])) / np.sqrt(2)
    np.testing.assert_allclose(node(np.array(times)), expected, atol=1e-12)
