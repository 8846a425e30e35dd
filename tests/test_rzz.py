"""The target "rzz": its gate, its circuits, and what meets them."""

from fractions import Fraction

import cirq
import networkx as nx
import numpy as np
import pennylane as qml
import pytest
from cirq.contrib.qasm_import import circuit_from_qasm
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit import Parameter
from qiskit.circuit.library import RZZGate
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator
from qiskit.transpiler import InstructionProperties

import qba_ir as qba
import qba_qiskit
from oracles import fourier_matrix, spectral_error
from qba_ir import Gate, PhasePoly, Program
from qba_ir.cli import main
from qba_ir.verification.suite import verify

QUARTER = Fraction(1, 4)


def pairs(program):
    bare = (getattr(operation, "gate", operation) for operation in program)
    return [gate for gate in bare if isinstance(gate, Gate) and len(gate.qubits) == 2]


def compiled(program, **options):
    gates = qba.compile(program, target="rzz", **options)
    assert all(gate.name == "rzz" and 0 < gate.turns <= QUARTER for gate in pairs(gates))
    return gates


def random_program(seed, width=4):
    rng = np.random.default_rng(seed)

    def operation():
        a, b, c = rng.permutation(width)[:3].tolist()
        turns = Fraction(int(rng.integers(-24, 24)), int(rng.choice([4, 8, 13])))
        options = [
            *(Gate(name, [a, b]) for name in ("cx", "cx", "swap")),
            *(Gate(name, [a], turns) for name in ("p", "p", "ry")),
            *(Gate("rzz", [a, b], turns), Gate("h", [a]), qba.Toffoli(a, b, c)),
            *(PhasePoly.term(turns, a, b), PhasePoly.term(turns, a, b, c)),
        ]
        return options[rng.integers(len(options))]

    return Program([operation() for _ in range(12)], width)


@pytest.mark.parametrize("turns", [Fraction(1, 7), Fraction(-1, 7), Fraction(9, 10), 1])
def test_the_gate_is_a_zz_rotation_everywhere(turns):
    program = Program([Gate("rzz", [0, 1], turns)], 2)
    ideal = np.diag(np.exp(-1j * np.pi * float(turns) * np.array([1, -1, -1, 1])))
    tape, text = qba.lower(program, "pennylane"), qba.lower(program, "qasm2")
    matrices = [
        qba.operator(program),
        qba.operator(program.controlled())[1::2, 1::2],
        qba.operator(qba.compile(program)),
        qba.operator(qba.compile(program, target="toffoli"))[:4],
        Operator(qba.lower(program, "qiskit")).data,
        cirq.unitary(qba.lower(program, "cirq")),
        qml.matrix(tape, [0, 1]),
        Operator(qasm2.loads(text)).data,
        Operator(QuantumCircuit.from_qasm_str(text)).data,
        cirq.unitary(circuit_from_qasm(qba.lower(program, "qasm3"))),
    ]
    for matrix in matrices:
        np.testing.assert_allclose(matrix, ideal, atol=1e-9)
    assert str(program).startswith("qba 2\n")
    assert qba.parse(str(program)) == program


@pytest.mark.parametrize("backend", ["qiskit", "cirq", "pennylane", "qasm2", "qasm3", "braket"])
def test_lift_undoes_lower(backend):
    circuit = qba.lower(qba.qft(12, target="rzz"), backend)
    assert "zz" in str(getattr(circuit, "operations", circuit)).lower()
    assert spectral_error(qba.operator(qba.lift(circuit))[:, :12], fourier_matrix(12, 1)) < 1e-10


@pytest.mark.parametrize("seed", range(40))
def test_random_programs_keep_their_operator(seed):
    program = random_program(seed)
    gates = compiled(program)
    again = compiled(gates)
    assert len(pairs(again)) <= len(pairs(gates))
    for form in (
        gates,
        again,
        qba.compile(gates, ["simplify-gates"]),
        compiled(gates.inverse()).inverse(),
    ):
        np.testing.assert_allclose(qba.operator(form), qba.operator(program), atol=1e-12)


@pytest.mark.parametrize(
    ("program", "count"),
    [
        (qba.measured_qft(2**10), 45),
        (qba.qft(2**10), 45 + 2 * 5),  # A swap and its pair's phase take three.
        (qba.qft(1009, epsilon=1e-7), 753),
        (qba.qft(1009, epsilon=1e-7, defer=True), 753),
        (Program([Gate("cx", [0, 1])], 2), 1),
        (Program([Gate("cx", [0, 1]), PhasePoly.term(0.1, 0, 1)], 2), 1),
        (Program([PhasePoly.term(0.1, 0, 1), Gate("cx", [0, 2]), Gate("rzz", [1, 0], 0.3)], 3), 2),
        (Program([qba.Toffoli(0, 1, 2)], 3), 5),
    ],
)
def test_counts(program, count):
    assert len(pairs(compiled(program))) == qba.estimate(program, target="rzz").cx == count


@pytest.mark.parametrize(
    "program", [qba.qft(3**20, epsilon=1e-7), qba.qft(2**30), qba.qft(3**9, controlled=True)]
)
def test_the_prediction_is_close(program, monkeypatch):
    counted = len(pairs(compiled(program)))
    monkeypatch.setattr("qba_ir.pipeline.estimation._COUNTED_CX", 0)
    predicted = qba.estimate(program, target="rzz")
    assert not predicted.exact
    assert predicted.cx == pytest.approx(counted, rel=0.08)


def test_a_wide_circuit_is_proved_and_a_wrong_one_is_not():
    program = qba.qft(2**21 - 9, epsilon=1e-7, target="rzz")
    verdict = verify(program)[1]
    assert (verdict.outcome, verdict.proved) == ("equal", True)
    gates = compiled(program)
    wrong = gates.with_operations(g.inverse() if g is pairs(gates)[500] else g for g in gates)
    assert verify(wrong)[0].outcome != "equal"


@pytest.mark.parametrize("program", [qba.qft(12), qba.measured_qft(37, epsilon=1e-3)])
def test_a_graph_keeps_the_decoder_and_costs_little(program):
    gates = compiled(program, coupling="line")
    assert all(abs(a - b) == 1 for a, b in (gate.qubits for gate in pairs(gates)))
    assert len(pairs(gates)) <= 1.1 * qba.estimate(program, coupling="line").cx
    assert gates.readouts == compiled(program).readouts == compiled(gates).readouts


@pytest.mark.parametrize("coupling", [None, "line"])
def test_conditioned_gates(coupling):
    tilts = [Gate("ry", [qubit], Fraction(qubit + 1, 9)) for qubit in range(3)]
    branch = [Gate("rzz", [1, 2], -0.4), Gate("h", [1]), Gate("cx", [1, 2])]
    middle = [qba.Measure([0], [0]), *(qba.Conditioned(0, gate) for gate in branch)]
    program = Program([*tilts, *middle, *tilts[1:], qba.Measure([1, 2], [1, 2])], 3)
    gates, x = compiled(program, coupling=coupling), np.arange(8)
    np.testing.assert_allclose(qba.run(gates, x).probabilities, qba.run(program, x).probabilities)


@pytest.mark.parametrize("backend", ["reference", "qiskit", "cirq", "pennylane"])
@pytest.mark.parametrize("qubits", [(0, 1), (1, 0)])
def test_a_conditioned_gate_on_the_measured_qubit_acts_in_one_branch(qubits, backend):
    x, turns = np.array([0.1, 0.7j, 0.5, 0.5]), 0.15
    middle = [qba.Measure([0], [0]), qba.Conditioned(0, Gate("rzz", qubits, turns))]
    program = Program([*middle, Gate("h", [1]), qba.Measure([1], [1])], 2)
    turned = x * np.exp(1j * np.pi * turns * np.array([0, 1, 0, -1]))
    expected = abs(np.kron([[1, 1], [1, -1]], np.eye(2)) @ turned) ** 2 / 2
    np.testing.assert_allclose(qba.run(program, x, backend).probabilities, expected)


def test_a_complete_graph_costs_nothing():
    gates = compiled(qba.measured_qft(64), coupling=nx.complete_graph(6))
    assert sum(gate.turns for gate in pairs(gates)) < 5 * QUARTER


def test_a_parameter_takes_one_gate_and_is_in_range_once_compiled_again():
    t = qba.Parameter("t")
    program = Program([PhasePoly.term(t, 0, 1), Gate("h", [2]), Gate("rzz", [0, 1], t + 0.1)], 3)
    gates = qba.compile(program, target="rzz")
    assert gates.is_compiled
    assert len(pairs(gates)) == 1
    ideal = qba.operator(program.bind({t: 1.7}))
    circuit = qba.lower(gates, "qiskit").assign_parameters([1.7])
    np.testing.assert_allclose(Operator(circuit).data, ideal, atol=1e-12)
    circuit = qba.lower(gates, "cirq")
    assert "ZZ" in str(circuit)
    bound = cirq.resolve_parameters(circuit, {"t": 1.7})
    np.testing.assert_allclose(bound.unitary(cirq.LineQubit.range(3)[::-1]), ideal, atol=1e-12)
    np.testing.assert_allclose(qba.operator(compiled(gates.bind({t: 1.7}))), ideal, atol=1e-12)


def test_released_plugins_never_meet_the_gate():
    gates, seen = compiled(qba.qft(12)), []

    class Old:
        def supports(self, operation):
            return isinstance(operation, Gate)

        def lower(self, program, *, measure=False):
            return program

    def look(program):
        seen.append({gate.name for gate in pairs(program)})
        return program.with_operations([Gate("h", [0]), Gate("h", [0]), *program])

    lowered = qba.lower(gates, Old())
    assert {gate.name for gate in pairs(lowered)} == {"cx"}
    np.testing.assert_allclose(qba.operator(lowered), qba.operator(gates), atol=1e-12)
    assert qba.compile(gates, [look]).is_compiled
    look.takes_rzz = True
    qba.compile(gates, [look])
    assert seen == [{"cx"}, {"rzz"}]


@pytest.mark.filterwarnings("ignore:Qiskit backend")
@pytest.mark.parametrize("is_fractional", [True, False])
@pytest.mark.parametrize("target", ["rzz", "cx"])
def test_an_ibm_device_gets_only_angles_that_it_takes(is_fractional, target):
    edges = [[a, b] for a, b in nx.DiGraph(nx.path_graph(5)).edges]
    backend = GenericBackendV2(5, ["cz", "rz", "sx", "x"], coupling_map=edges, noise_info=False)
    if is_fractional:
        couplers = {tuple(edge): InstructionProperties() for edge in edges}
        backend.target.add_instruction(RZZGate(Parameter("a")), couplers)
    x = np.arange(12) % 3
    job = qba.prepare_job(qba.measured_qft(12, target=target), x, device=backend)
    angles = [step.params[0] for step in job.circuit.data if step.name == "rzz"]
    assert is_fractional or not angles
    assert angles or not is_fractional or target == "cx"
    assert all(0 < angle <= np.pi / 2 for angle in angles)
    assert set(job.decoder.decode(job.submit(200, seed=1)).counts) == {0, 4, 8}


def test_a_native_gate_takes_the_target():
    gate = qba_qiskit.QFTNGate(12, target="rzz")
    for form in (gate, gate.inverse(), gate.control()):
        steps = [step for step in form.definition.data if len(step.qubits) == 2]
        assert all(step.name == "rzz" and 0 < step.params[0] <= np.pi / 2 for step in steps)
        assert Operator(form.definition) == Operator(form)


def test_the_command_line(capsys):
    assert not main(["compile", "qft:8", "--target", "rzz", "--to", "qasm3"])
    assert capsys.readouterr().out.count("\nrzz(") == 5
    assert not main(["draw", "qft:8", "--target", "rzz", "--compiled"])
    assert "Rzz" in capsys.readouterr().out
