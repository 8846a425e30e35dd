"""`qba_qiskit.transpile` in place of `qiskit.transpile`, with Qiskit's own tools as the oracle."""

import math
import random
from itertools import combinations

import numpy as np
import pytest
import qiskit
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import Gate, Parameter, library
from qiskit.circuit.classical import expr
from qiskit.primitives import StatevectorEstimator
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator, SparsePauliOp, Statevector
from qiskit.transpiler import CouplingMap, InstructionProperties, Target, TranspilerError
from qiskit_aer import AerSimulator

import qba_ir as qba
from qba_qiskit import STAGES, QFTNGate, transpile

BASIS = ["cz", "rz", "sx", "x"]
LINE = {"coupling_map": CouplingMap.from_line(6), "basis_gates": BASIS}
RING = GenericBackendV2(7, coupling_map=CouplingMap.from_ring(7), control_flow=True, seed=1)
MACHINES = {
    "all-to-all": {"basis_gates": BASIS},
    "line": LINE,
    "one-way line": {"coupling_map": [[i, i + 1] for i in range(5)], "basis_gates": ["ecr", "u"]},
    "pinned": LINE | {"initial_layout": [5, 4, 3, 2, 0]},
    "backend": {"backend": RING},
    "target": {"target": RING.target, "scheduling_method": "alap"},
}


def pairs(circuit):
    return circuit.size(lambda step: len(step.qubits) == 2 and step.name != "barrier")


def level_3(circuit, **options):
    return qiskit.transpile(circuit, optimization_level=3, seed_transpiler=0, **options)


def fourier(width=5):
    circuit = QuantumCircuit(width, global_phase=0.4)
    circuit.append(library.QFTGate(width), range(width))
    return circuit


def distance(transpiled, circuit):
    """On every input, of the device's spare qubits too, and with the global phase."""
    wide = QuantumCircuit(transpiled.num_qubits).compose(circuit, range(circuit.num_qubits))
    return np.linalg.norm(Operator.from_circuit(transpiled).data - Operator(wide).data, 2)


def random_circuit(seed, width=5):
    draw, circuit = random.Random(seed), fourier(width)
    for _ in range(8):
        angle = draw.choice([draw.uniform(-3, 3), math.pi / 4, 1e-6, math.pi - 1e-5])
        gate = draw.choice(
            [
                library.QFTGate(4).inverse(),
                library.CPhaseGate(angle),
                library.RXXGate(angle),
                library.UGate(angle, 1, 2),
                library.MCXGate(3),
                library.SwapGate(),
                library.Barrier(draw.randint(1, width)),
            ]
        )
        circuit.append(gate, draw.sample(range(width), gate.num_qubits))
    return circuit


def counts(circuit):
    found = AerSimulator().run(circuit, shots=20, seed_simulator=0).result().get_counts()
    return set(found)


@pytest.mark.parametrize("machine", MACHINES)
def test_a_qft_takes_fewer_gates_than_at_level_3_and_keeps_its_operator(machine):
    options = MACHINES[machine]
    ours = transpile(fourier(), seed_transpiler=0, **options)
    assert pairs(ours) < pairs(level_3(fourier(), **options))
    assert distance(ours, fourier()) < 1e-10
    if "initial_layout" in options:
        assert ours.layout.initial_index_layout(True) == options["initial_layout"]


@pytest.mark.parametrize("seed", range(12))
def test_any_circuit_keeps_its_operator_and_its_barriers(seed):
    circuit, options = random_circuit(seed), list(MACHINES.values())[seed % 5]
    ours = transpile(circuit, seed_transpiler=0, **options)
    assert distance(ours, circuit) < 1e-9
    assert ours.count_ops().get("barrier") == circuit.count_ops().get("barrier")
    if "backend" in options:
        for step in ours.data:
            qubits = tuple(ours.find_bit(qubit).index for qubit in step.qubits)
            assert step.name == "barrier" or RING.target.instruction_supported(step.name, qubits)


def test_qiskits_result_is_kept_where_it_is_better():
    circuit = library.quantum_volume(4, seed=0).decompose().repeat(2)
    assert transpile(circuit, seed_transpiler=0, **LINE) == level_3(circuit, **LINE)


@pytest.mark.parametrize(
    "gates",
    [
        [library.CPhaseGate(1e-5)],
        [library.CPhaseGate(math.pi - 1e-5), library.CZGate()],
        [library.RZZGate(0.3), library.RZZGate(1e-6 - 0.3)],
        [library.RXGate(1e-7)],
        [library.MCPhaseGate(1e-4, 2)],
    ],
)
def test_no_small_rotation_is_dropped(gates):
    """Level 3 of Qiskit 2.6 loses each of these."""
    circuit = QuantumCircuit(3)
    for gate in gates:
        circuit.append(gate, range(gate.num_qubits))
    assert distance(transpile(circuit, **LINE), circuit) < 1e-12


def test_nothing_cancels_across_a_barrier_even_inside_a_sub_circuit():
    echo = fourier()
    echo.barrier()
    echo.compose(fourier().inverse(), inplace=True)
    circuit = QuantumCircuit(5)
    circuit.append(echo, range(5))
    ours = transpile(circuit, basis_gates=BASIS, seed_transpiler=0)
    cut = [step.name for step in ours.data].index("barrier")
    halves = [sum(step.name == "cz" for step in half) for half in (ours[:cut], ours[cut:])]
    assert min(halves) >= 10
    assert pairs(ours) < pairs(level_3(circuit, basis_gates=BASIS))


def estimating(value, width=4):
    """Ends in the state `value`."""
    circuit = QuantumCircuit(width)
    circuit.h(range(width))
    for bit in range(width):
        circuit.p(math.tau * value * 2**bit / 2**width, bit)
    return circuit.compose(library.QFTGate(width).inverse())


@pytest.mark.parametrize("options", [{"backend": RING}, {"basis_gates": BASIS}])
def test_a_dynamic_circuit_keeps_its_registers_and_its_meaning(options):
    qubits, first, second = QuantumRegister(5, "a"), *(ClassicalRegister(4, n) for n in "bc")
    circuit = QuantumCircuit(qubits, first, second, name="twice", metadata={"run": 7})
    circuit.reset(qubits)
    circuit.compose(estimating(11), range(4), inplace=True)
    circuit.measure(range(4), first)
    circuit.reset(range(4))
    circuit.delay(16, 2)
    with circuit.if_test((first, 11)):
        circuit.x(4)
    with circuit.for_loop(range(3)):
        circuit.x(0)
    circuit.x(0)
    circuit.compose(estimating(6), range(4), inplace=True)
    circuit.cx(4, 0)
    circuit.measure(range(4), second)
    ours = transpile(circuit, seed_transpiler=0, **options)
    assert pairs(ours) < pairs(level_3(circuit, **options))
    assert (ours.name, ours.metadata, ours.cregs) == ("twice", {"run": 7}, [first, second])
    assert counts(ours) == {"0111 1011"}


def test_a_variable_is_written_before_it_is_read():
    circuit = fourier()
    circuit.add_register(bits := ClassicalRegister(1))
    circuit.measure(4, 0)
    flag = circuit.add_var("flag", expr.lift(bits[0]))
    with circuit.if_test(flag):
        circuit.x(2)
    circuit.compose(fourier(), inplace=True)
    ours = transpile(circuit, **LINE, seed_transpiler=0)
    kept = [step.name for step in ours.data if step.name not in BASIS]
    assert kept == ["measure", "store", "if_else"]
    assert pairs(ours) < pairs(level_3(circuit, **LINE))


def test_a_gate_of_the_devices_own_is_left_in_place():
    pulse, target = Gate("pulse", 2, []), Target.from_configuration(BASIS, 6, LINE["coupling_map"])
    pulse.definition = library.iSwapGate().definition
    target.add_instruction(pulse, dict.fromkeys(LINE["coupling_map"].get_edges()))
    circuit = fourier(6)
    circuit.append(pulse, [0, 3])
    circuit.compose(fourier(6), inplace=True)
    ours = transpile(circuit, target=target, seed_transpiler=0)
    (step,) = ours.get_instructions("pulse")
    assert target.instruction_supported("pulse", tuple(ours.find_bit(q).index for q in step.qubits))
    assert pairs(ours) <= pairs(level_3(circuit, target=target))


def test_parameters_pass_through_to_the_estimator():
    angle, circuit = Parameter("angle"), QuantumCircuit(5)
    circuit.ry(angle, range(5))
    for pair in combinations(range(5), 2):
        circuit.rzz(2 * angle, *pair)
    circuit.rx(angle.sin(), 2)
    circuit.compose(fourier(), inplace=True)
    observable = SparsePauliOp(["IZXYI", "ZIIIX"], [1, 0.5])
    ours = transpile(circuit, RING, seed_transpiler=0)
    assert list(ours.parameters) == [angle]
    assert pairs(ours) < 0.75 * pairs(level_3(circuit, backend=RING))
    found = StatevectorEstimator().run([(ours, observable.apply_layout(ours.layout), [0.3])])
    wanted = Statevector(circuit.assign_parameters([0.3])).expectation_value(observable)
    assert found.result()[0].data.evs == pytest.approx(wanted.real)


def test_a_parameter_that_cancels_can_still_be_bound():
    angle, circuit = Parameter("angle"), fourier()
    circuit.crz(angle, 0, 1)
    circuit.crz(-angle, 0, 1)
    assert transpile(circuit, **LINE).parameters == level_3(circuit, **LINE).parameters


def test_epsilon_buys_gates_and_the_bound_is_reported():
    circuit = fourier(8)
    exact, rough = (transpile(circuit, basis_gates=BASIS, epsilon=e) for e in (None, 0.1))
    assert "error_bound" not in exact.metadata | circuit.metadata
    assert 1e-3 < distance(rough, circuit) <= rough.metadata["error_bound"] <= 0.1
    assert pairs(rough) < pairs(exact)


def test_a_shallow_form_can_be_asked_for():
    options = {"coupling_map": CouplingMap.from_line(24), "basis_gates": BASIS, "epsilon": 0.3}
    few, shallow = (transpile(fourier(24), shallow=flag, **options) for flag in (False, True))
    assert pairs(few) < pairs(shallow)
    assert shallow.depth() < few.depth()


def test_a_native_gate_keeps_its_own_ancillas_across_a_barrier():
    gate = QFTNGate(37, epsilon=1e-2, method="periodic")
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.h([0, 2])
    circuit.barrier()
    circuit.append(gate, circuit.qubits)
    options = {"coupling_map": CouplingMap.from_line(gate.num_qubits), "basis_gates": BASIS}
    ours = transpile(circuit, epsilon=1e-2, seed_transpiler=0, **options)
    assert pairs(ours) < pairs(level_3(circuit, **options))
    wires = ours.layout.final_index_layout()
    indices = [sum((k >> bit & 1) << wire for bit, wire in enumerate(wires)) for k in range(37)]
    wanted = np.fft.ifft(np.isin(range(37), [0, 1, 4, 5]) / 2, norm="ortho")
    error = np.linalg.norm(Statevector(ours).data[indices] - wanted)
    assert error <= ours.metadata["error_bound"] <= 1e-2


def test_dead_couplers_are_avoided():
    backend = GenericBackendV2(7, coupling_map=CouplingMap.from_ring(7), seed=1)
    for pair in (2, 3), (3, 2):
        backend.target.update_instruction_properties("cx", pair, InstructionProperties(1e-7, 1.0))
    ours = transpile(fourier(7), backend, seed_transpiler=0)
    used = {frozenset(ours.find_bit(q).index for q in step.qubits) for step in ours.data}
    assert {2, 3} not in used


def test_a_list_gives_a_list_and_qiskits_other_keywords_are_passed_on():
    found = transpile([fourier(3), fourier(4)], RING, output_name=["a", "b"], layout_method="dense")
    assert [circuit.name for circuit in found] == ["a", "b"]
    assert transpile([]) == []
    unchanged = qiskit.transpile(fourier(), basis_gates=BASIS, optimization_level=0)
    assert transpile(fourier(), basis_gates=BASIS, optimization_level=0) == unchanged


@pytest.mark.parametrize(
    ("circuit", "options", "error"),
    [
        ("OPENQASM 2.0;", {}, qba.QbaError),
        (fourier(), {"epsilon": -1}, qba.QbaError),
        (fourier(), {"seed": 1}, TypeError),
        (fourier(8), LINE, TranspilerError),
    ],
)
def test_bad_arguments_are_refused(circuit, options, error):
    with pytest.raises(error):
        transpile(circuit, **options)


@pytest.mark.parametrize("machine", MACHINES)
def test_the_preset_pass_manager_gives_the_same(machine):
    options = MACHINES[machine] | {"seed_transpiler": 0}
    staged = qiskit.generate_preset_pass_manager(**STAGES, **options).run(fourier())
    assert pairs(staged) == pairs(transpile(fourier(), **options))
    assert distance(staged, fourier()) < 1e-10
    assert len(staged.layout.final_index_layout()) == 5


def test_a_stage_alone_says_what_it_needs():
    with pytest.raises(TranspilerError, match="STAGES"):
        qiskit.generate_preset_pass_manager(backend=RING, init_method="qba")
