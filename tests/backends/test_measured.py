"""Measurements, conditions, layouts and Clifford+T mean on each SDK what they mean in the IR."""

import re
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import cirq
import numpy as np
import pennylane as qml
import pytest
from cirq.contrib.qasm_import import circuit_from_qasm
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.primitives import StatevectorSampler
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator
from qiskit_aer import AerSimulator
from scipy.stats import chisquare

import qba_cirq
import qba_ir as qba
import qba_pennylane
import qba_qiskit
from oracles import fourier, random_state
from qba_ir import Conditioned, Gate, Layout, Measure, Program, QbaError, Readout, Toffoli

SDKS = ["qiskit", "cirq", "pennylane"]
SHOTS = 600


def semiclassical(width):
    """Griffiths and Niu's QFT, whose first measurement is the lowest bit of k."""
    operations = []
    for bit, qubit in enumerate(reversed(range(width))):
        operations += [Gate("h", [qubit]), Measure([qubit], [bit])]
        turns = (Fraction(1, 2 << qubit - low) for low in range(qubit))
        operations += [Conditioned(bit, Gate("p", [low], t)) for low, t in enumerate(turns)]
    return Program(operations, width, readouts=[Readout.binary(range(width))])


def placed(program, wires):
    operations = tuple(operation.relabel(wires) for operation in program)
    return replace(program, operations=operations, layout=Layout(wires, wires))


FORMS = {"static": qba.compile(qba.qft(8).measured()), "dynamic": semiclassical(3)}
forms = pytest.mark.parametrize("form", FORMS)
X = random_state(8)


def assert_follows(counts, weights):
    observed = np.array([counts.get(k, 0) for k in range(len(weights))])
    assert chisquare(observed, weights * observed.sum()).pvalue > 1e-3


def sampled(program, backend, shots=SHOTS):
    """The raw result of the SDK's own simulator, or of both importers for OpenQASM."""
    name, _, reader = backend.partition(" in ")
    circuit = qba.lower(program, name, measure=True)
    if reader == "qiskit":
        circuit = qasm2.loads(circuit, strict=True) if name == "qasm2" else qasm3.loads(circuit)
    elif reader:
        circuit = circuit_from_qasm(circuit)
    if isinstance(circuit, QuantumCircuit):
        return AerSimulator().run(circuit, shots=shots, seed_simulator=1).result().get_counts()
    if isinstance(circuit, cirq.Circuit):
        return cirq.Simulator(seed=1).run(circuit, repetitions=shots)
    device = qml.device("default.qubit", seed=1)
    return qml.execute([circuit.copy(shots=shots)], device, mcm_method="tree-traversal")[0]


everywhere = pytest.mark.parametrize(
    "backend", [*SDKS, *(f"qasm{v} in {sdk}" for v in (2, 3) for sdk in ("qiskit", "cirq"))]
)


@forms
@pytest.mark.parametrize("backend", SDKS)
def test_run_gives_the_distribution(form, backend):
    ideal = np.abs(fourier(X, 1)) ** 2
    assert_follows(qba.run(FORMS[form], X, backend, shots=SHOTS, seed=1).counts, ideal)
    assert np.abs(qba.run(FORMS[form], X, backend).probabilities - ideal).max() < 1e-12


def with_frequency(program, k):
    """`program` behind the gates that prepare the input whose QFT is |k⟩."""
    hadamards = [Gate("h", [qubit]) for qubit in range(3)]
    phases = [Gate("p", [qubit], Fraction(-k << qubit, 8)) for qubit in range(3)]
    return program.with_operations([*hadamards, *phases, *program])


@forms
@everywhere
def test_a_placed_program_uses_the_graphs_wires(form, backend):
    program = placed(with_frequency(FORMS[form], 3), [4, 0, 2])
    assert qba.Decoder.of(program).decode(sampled(program, backend, 5)).counts == {3: 5}


@everywhere
def test_an_ir_qubit_is_measured_where_it_ends(backend):
    operations = [Gate("x", [5]), Gate("swap", [5, 1]), qba.Postselect([3])]
    program = Program(operations, 2, 1, layout=Layout([5, 1, 3], [1, 5, 3]))
    assert qba.Decoder.of(program).decode(sampled(program, backend, 2)).counts == {1: 2}


@everywhere
def test_bits_may_have_gaps_and_qubits_be_measured_again(backend):
    flip = Conditioned(3, Gate("x", [0]))
    operations = [Gate("x", [0]), Measure([0], [3]), flip, Conditioned(3, Gate("x", [1]))]
    operations += [Conditioned(3, Gate("gphase", [], Fraction(1, 3))), Measure([0, 1], [0, 1])]
    program = Program(operations, 2, readouts=[Readout.binary([0, 1, 3])])
    assert qba.Decoder.of(program).decode(sampled(program, backend, 2)).counts == {0b110: 2}


@pytest.mark.parametrize("backend", SDKS)
def test_a_reused_qubit_is_sampled_rightly(backend):
    operations = [Gate("h", [0]), Measure([0], [0]), Gate("h", [0]), Measure([0], [1])]
    counts = qba.run(Program(operations, 1), [1, 0], backend, shots=100, seed=1).counts
    assert_follows(counts, np.full(4, 0.25))


def erased_and():
    """A CCZ by an AND that a measurement erases."""
    cz = [Gate("h", [1]), Gate("cx", [0, 1]), Gate("h", [1])]
    operations = [Toffoli(0, 1, 3, "compute"), Gate("h", [2]), Gate("cx", [3, 2]), Gate("h", [2])]
    operations += [Gate("h", [3]), Measure([3], [0])]
    operations += [Conditioned(0, gate) for gate in (*cz, Gate("x", [3]))]
    operations.append(Gate("gphase", [], Fraction(1, 7)))
    return Program(operations, 3, 1, coherent=True, target="clifford+t")


@pytest.mark.parametrize("backend", SDKS)
def test_a_coherent_program_gives_amplitudes_on_every_branch(backend):
    expected = X * np.exp(2j * np.pi / 7) * np.r_[np.ones(7), -1]
    for _ in range(8):
        assert np.abs(qba.run(erased_and(), X, backend).amplitudes - expected).max() < 1e-12
    assert_follows(qba.run(erased_and(), X, backend, shots=SHOTS, seed=1).counts, np.abs(X) ** 2)


@everywhere
def test_erasures_stay_out_of_the_outcome(backend):
    program = erased_and()
    program = program.with_operations([Gate("x", [0]), Gate("x", [1]), *program.operations[:-1]])
    assert qba.Decoder.of(program).decode(sampled(program, backend, 6)).counts == {3: 6}


@pytest.mark.parametrize("phase", [*(Fraction(n, 8) for n in range(8)), Fraction(1, 7)])
def test_clifford_t_is_written_by_name_with_its_global_phase(phase):
    eighths = [g for n in range(8) for g in (Gate("p", [0], Fraction(n, 8)), Gate("h", [0]))]
    program = Program([*eighths, Gate("gphase", [], phase)], 1, target="clifford+t")
    text, expected = qba.lower(program, "qasm3"), qba.operator(program)
    names = Counter(re.findall(r"^(\w+) q\[", text, re.MULTILINE))
    assert names.keys() <= {"h", "x", "z", "s", "sdg", "t", "tdg"}
    assert names["t"] + names["tdg"] == 4
    on_qiskit, on_cirq, script = (qba.lower(program, backend) for backend in SDKS)
    assert set(on_qiskit.count_ops()) == {"h", "z", "s", "sdg", "t", "tdg"}
    assert not any(step.name == "PhaseShift" for step in script.operations)
    matrices = [Operator(qasm3.loads(text)).data, Operator(on_qiskit).data]
    for matrix in (*matrices, on_cirq.unitary(), qml.matrix(script)):
        assert np.abs(matrix - expected).max() < 1e-12


def entangled_with_flag(hadamard, phase, controlled_phase):
    """Frequency 1 where a flag is 0, and 3 where it is 1. Qubits 0 to 2 are data, 3 is the flag."""
    for qubit in range(4):
        hadamard(qubit)
    for qubit in range(3):
        phase(-2 * np.pi * 2**qubit / 8, qubit)
        controlled_phase(-2 * np.pi * 2 * 2**qubit / 8, 3, qubit)


def beside_in_qiskit(program):
    circuit, wires = QuantumCircuit(5, 1), [4, 0, 2, 1]
    entangled_with_flag(
        lambda q: circuit.h(wires[q]),
        lambda angle, q: circuit.p(angle, wires[q]),
        lambda angle, c, q: circuit.cp(angle, wires[c], wires[q]),
    )
    decoder = qba_qiskit.append_measured(circuit, program, wires[:3])
    circuit.measure(wires[3], 0)
    result = AerSimulator().run(circuit, shots=20, memory=True, seed_simulator=1).result()
    return decoder, result, [int(row[-1]) for row in result.get_memory()]


def beside_in_cirq(program):
    circuit, qubits = cirq.Circuit(), cirq.GridQubit.square(2)
    entangled_with_flag(
        lambda q: circuit.append(cirq.H(qubits[q])),
        lambda angle, q: circuit.append(cirq.Z(qubits[q]) ** (angle / np.pi)),
        lambda angle, c, q: circuit.append(cirq.CZ(qubits[c], qubits[q]) ** (angle / np.pi)),
    )
    decoder = qba_cirq.append_measured(circuit, program, qubits[2::-1])
    circuit.append(cirq.measure(qubits[3], key="flag"))
    result = cirq.Simulator(seed=1).run(circuit, repetitions=20)
    return decoder, result, result.measurements["flag"][:, 0].tolist()


def beside_in_pennylane(program):
    @qml.set_shots(20)
    @qml.qnode(qml.device("default.qubit", seed=1), mcm_method="tree-traversal")
    def circuit():
        entangled_with_flag(qml.H, qml.PhaseShift, lambda angle, *wires: qml.CPhase(angle, wires))
        sample = qba_pennylane.append_measured(program, [2, 1, 0])
        return sample(), qml.sample(wires=[3])

    bits, flags = circuit()
    return qba.Decoder.of(program), bits, flags.ravel().tolist()


@forms
@pytest.mark.parametrize("beside", [beside_in_qiskit, beside_in_cirq, beside_in_pennylane])
def test_each_shot_lines_up_with_the_other_measurements(form, beside):
    decoder, raw, flags = beside(replace(FORMS[form], ancillas=1))
    assert set(flags) == {0, 1}
    assert decoder.decode_shots(raw) == [1 + 2 * flag for flag in flags]
    assert decoder.decode(raw).counts == Counter(1 + 2 * flag for flag in flags)


@forms
def test_two_transforms_in_one_circuit_get_a_register_each(form):
    program = replace(with_frequency(FORMS[form], 5), ancillas=1)
    on_qiskit, on_cirq, line = QuantumCircuit(6), cirq.Circuit(), cirq.LineQubit.range(6)
    on_qiskit.x(3)
    on_cirq.append(cirq.X(line[5]))
    halves = (slice(0, 3), slice(3, 6))
    decoders = [qba_qiskit.append_measured(on_qiskit, program, range(6)[h]) for h in halves]
    assert decoders == [qba_cirq.append_measured(on_cirq, program, line[h]) for h in halves]
    for raw in (
        AerSimulator().run(on_qiskit, shots=2).result(),
        cirq.sample(on_cirq, repetitions=2),
    ):
        assert [decoder.decode(raw).counts for decoder in decoders] == [{5: 2}, {1: 2}]
    assert qba.Decoder.from_json(decoders[1].to_json()) == decoders[1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"qubits": [0, 1]}, "3 data qubit"),
        ({"qubits": [0, 1, 1]}, "repeated"),
        ({"qubits": [0, 1, 9]}, "the circuit's qubits"),
        ({"qubits": 3}, "the circuit's qubits"),
        ({"ancillas": []}, "needs 1 ancilla"),
        ({"ancillas": [2]}, "repeated"),
        ({"key": "c"}, "already measures into 'c'"),
        ({"key": "a b"}, "a key is"),
    ],
)
def test_a_bad_append_leaves_the_circuit_alone(arguments, cause):
    circuit, program = QuantumCircuit(4, 1), replace(FORMS["static"], ancillas=1)
    with pytest.raises(QbaError, match=cause):
        qba_qiskit.append_measured(circuit, program, **{"qubits": range(3)} | arguments)
    assert circuit == QuantumCircuit(4, 1)


@pytest.mark.parametrize("backend", ["qiskit", "cirq", "qasm2 in qiskit", "qasm3 in cirq"])
def test_results_of_another_program_of_the_same_width(backend):
    raw = sampled(qba.qft(8).measured(), backend, 2)
    for other in (qba.dft(8).measured(), qba.qft(7).measured(), qba.qft(8)):
        with pytest.raises(QbaError, match="results of another program"):
            qba.Decoder.of(other).decode(raw)


def test_composing_onto_the_users_own_bits():
    program = with_frequency(FORMS["dynamic"], 6)
    circuit = QuantumCircuit(3, 3).compose(qba.lower(program, "qiskit"))
    counts = AerSimulator().run(circuit, shots=2).result().get_counts()
    assert qba.Decoder.of(program).decode(counts).counts == {6: 2}


@pytest.mark.parametrize(
    "device", [GenericBackendV2(3), "weber", StatevectorSampler(), "default.mixed"]
)
def test_a_device_without_feed_forward(device):
    with pytest.raises(QbaError, match=r"no feed-forward.*dynamic=False"):
        qba.prepare_job(FORMS["dynamic"], X, device=device)


@forms
@pytest.mark.parametrize(
    "device",
    ["fake_manila", cirq.Simulator(seed=1), "default.qubit", "lightning.qubit"],
)
def test_measured_programs_on_devices(form, device):
    x = fourier(np.eye(8)[3], -1)
    assert qba.run(FORMS[form], x, shots=40, seed=1, device=device).counts[3] > 25


class Released:
    """A plugin from before measurement, which would skip in silence what it does not know."""

    def supports(self, operation):
        return True

    def lower(self, program, *, measure=False):
        assert (program.layout, program.num_bits) == (None, 0)
        assert not any(isinstance(operation, Toffoli) for operation in program)
        return program

    def statevector(self, circuit, state):
        return qba.simulate(circuit, state)

    def sample(self, circuit, shots, seed):
        raise AssertionError("it cannot sample a measured program")


def test_a_released_plugin_is_given_only_what_it_knows():
    counts = qba.run(FORMS["dynamic"], X, Released(), shots=SHOTS, seed=1).counts
    assert_follows(counts, np.abs(fourier(X, 1)) ** 2)
    routed = placed(Program([Gate("cx", [0, 1])], 2), [3, 1])
    assert qba.lower(routed, Released()).operations == (Gate("cx", [3, 1]),)
    for program in (FORMS["static"], routed):
        with pytest.raises(QbaError, match="interface = 2"):
            qba.lower(program, Released(), measure=True)
