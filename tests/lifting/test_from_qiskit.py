"""Qiskit's circuits mean what Qiskit's own `Operator` says, global phase included."""

import math
from fractions import Fraction

import numpy as np
import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import Gate, Parameter, library
from qiskit.circuit.classical import expr
from qiskit.quantum_info import Operator, SparsePauliOp, random_clifford, random_unitary
from qiskit.synthesis import synth_qft_full

import qba_ir as qba

ANGLES = (0.3, -4.1, 7.7, 1.9)
STANDARD = {
    name: gate.base_class(*ANGLES[: len(gate.params)])
    for name, gate in library.get_standard_gate_name_mapping().items()
    if isinstance(gate, Gate)
}


def holding(gate):
    """The gate on shuffled qubits, beside an idle one."""
    circuit = QuantumCircuit(gate.num_qubits + 1, global_phase=0.4)
    order = np.random.default_rng(gate.num_qubits).permutation(circuit.num_qubits)
    circuit.append(gate, order[1:].tolist())
    return circuit


def assert_lifts(gate):
    circuit = holding(gate)
    assert np.allclose(qba.operator(qba.lift(circuit)), Operator(circuit).data, atol=1e-10, rtol=0)


def own_gate(angle=0.7, name="own"):
    body = QuantumCircuit(2, global_phase=1.1, name=name)
    body.ry(angle, 0)
    body.cx(0, 1)
    body.rz(5.0, 1)
    return body.to_gate()


@pytest.mark.parametrize("name", STANDARD)
def test_a_standard_gate_alone_inverted_and_controlled(name):
    gate = STANDARD[name]
    assert_lifts(gate)
    assert_lifts(gate.inverse(annotated=True))
    assert_lifts(gate.control(2, ctrl_state=1, annotated=True))
    if gate.num_qubits < 3:
        assert_lifts(gate.control(1, ctrl_state=0, annotated=False))


@pytest.mark.parametrize(
    "gate",
    [
        own_gate(name="cx"),
        own_gate().control(2, ctrl_state=2, annotated=False),
        own_gate().power(3, annotated=True),
        own_gate().power(-0.3, annotated=True).control(1, annotated=True),
        library.XGate().power(0.5, annotated=True),
        library.CUGate(*ANGLES).control(1, annotated=False),
        library.MCXGate(4, ctrl_state=5),
        library.MCPhaseGate(0.3, 3),
        library.MCMTGate(library.HGate(), 2, 2),
        library.UnitaryGate(random_unitary(8, seed=1)),
        library.UnitaryGate(random_unitary(4, seed=1)).control(1, annotated=False),
        library.DiagonalGate(np.exp(1j * np.arange(8) ** 3)),
        library.PermutationGate([2, 0, 3, 1]),
        library.PauliEvolutionGate(SparsePauliOp(["XYZ", "ZZZ"], [0.3, 0.4]), 1.2),
        library.PauliGate("XYZ"),
        library.StatePreparation(np.arange(4), normalize=True),
        library.UCRYGate(list(ANGLES)),
        library.QFTGate(3).control(1, annotated=True),
        library.ModularAdderGate(2),
        library.LinearFunction([[1, 1], [0, 1]]),
    ],
    ids=lambda gate: gate.name,
)
@pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")
def test_a_library_gate(gate):
    assert_lifts(gate)


def test_a_clifford():
    assert_lifts(random_clifford(3, seed=2))


def test_a_controlled_gate_whose_parameter_is_bound_afterwards():
    theta = Parameter("theta")
    circuit = holding(own_gate(theta).control(1, annotated=False)).assign_parameters([0.9])
    assert np.allclose(qba.operator(qba.lift(circuit)), Operator(circuit).data)


@pytest.mark.parametrize("inverse", [False, True])
@pytest.mark.parametrize("swaps", [False, True])
@pytest.mark.parametrize("width", [2, 5])
def test_every_form_of_the_qft_is_one(width, swaps, inverse):
    gate = synth_qft_full(width, do_swaps=swaps, inverse=inverse).to_gate()
    assert_lifts(gate)
    others = [op for op in qba.lift(holding(gate)) if not isinstance(op, qba.QFT)]
    assert [op.name for op in others] == ["gphase"] + ["swap"] * (0 if swaps else width // 2)


def test_an_approximate_qft_is_not_taken_for_the_exact_one():
    assert_lifts(synth_qft_full(4, approximation_degree=1, name="qft").to_gate())


def test_a_wide_inverse_qft():
    circuit = QuantumCircuit(50)
    circuit.append(library.QFTGate(50).inverse(), range(50))
    assert qba.lift(circuit).operations == (qba.QFT(range(50), -1),)


@pytest.mark.parametrize(
    "gate",
    [STANDARD[name] for name in ("cp", "cz", "crz", "rzz", "ccz")] + [library.MCPhaseGate(1, 3)],
    ids=lambda gate: gate.name,
)
def test_a_diagonal_gate_is_a_phase(gate):
    assert [type(op) for op in qba.lift(holding(gate)) if op.qubits] == [qba.PhasePoly]


def test_a_quadratic_table_is_a_quadratic_phase():
    table = library.DiagonalGate(np.exp(0.013j * (np.arange(256) - 128) ** 2))
    (phase,) = (op for op in qba.lift(holding(table)) if op.qubits)
    assert max(map(len, phase.bit_terms())) == 2


@pytest.mark.parametrize(
    ("radians", "turns"),
    [
        (math.pi / 2**49, Fraction(1, 2**50)),
        (math.pi / 2**900, Fraction(1, 2**901)),
        (2 * math.pi * 500 / 1009, Fraction(500, 1009)),
        (0.785398163397448, Fraction(1, 8)),
        (math.pi - math.pi / 2**40, Fraction(1, 2) - Fraction(1, 2**41)),
    ],
)
def test_an_angle_becomes_exact(radians, turns):
    assert qba.lift(holding(library.PhaseGate(radians))).operations[-1].turns == turns


def test_an_angle_that_is_only_near_a_simple_one_stays_as_it_is():
    gate = qba.lift(holding(library.PhaseGate(0.785398163))).operations[-1]
    assert gate.radians == pytest.approx(0.785398163, rel=1e-15, abs=0)


CONDITIONS = {
    "bit": (lambda c: (c[0], 1), {1, 3}),
    "zero": (lambda c: (c[1], 0), {0, 1}),
    "register": (lambda c: (c, 2), {2}),
    "unmeasured": (lambda c: (c, 5), set()),
    "not": (lambda c: expr.logic_not(c[0]), {0, 2}),
    "unequal": (lambda c: expr.not_equal(c, 1), {0, 2, 3}),
}


@pytest.mark.parametrize("name", CONDITIONS)
def test_a_condition(name):
    condition, holds = CONDITIONS[name]
    circuit = QuantumCircuit(QuantumRegister(4), bits := ClassicalRegister(3), ClassicalRegister(2))
    circuit.h([0, 1])
    circuit.measure([0, 1], [0, 1])
    with circuit.if_test(condition(bits)) as otherwise:
        circuit.x(2)
    with otherwise:
        circuit.x(2)
        circuit.swap(2, 3)
    circuit.measure([2, 3], [3, 4])
    counts = qba.run(qba.lift(circuit), [1] + [0] * 15, shots=200, seed=1).counts
    assert set(counts) == {value + (8 if value in holds else 16) for value in range(4)}


def measured_twice(circuit):
    circuit.measure(0, 0)
    circuit.measure(1, 0)


@pytest.mark.parametrize(
    ("add", "message"),
    [
        (lambda c: c.reset(0), r"reset \(instruction 1\)"),
        (lambda c: c.delay(10, 0), r"delay \(instruction 1\)"),
        (lambda c: c.append(Gate("opaque", 1, []), [0]), r"opaque \(instruction 1\)"),
        (lambda c: c.rx(math.nan, 0), r"rx \(instruction 1\): an angle must be a finite"),
        (lambda c: c.initialize([0, 1], 0), r"initialize \(instruction 1\).*reset"),
        (lambda c: c.for_loop(range(2), None, QuantumCircuit(1), [0], []), "for_loop"),
        (lambda c: c.append(library.HGate().power(10**12, annotated=True), [0]), "too many gates"),
        (measured_twice, r"measure \(instruction 2\): its bit was measured before"),
    ],
)
def test_a_refusal_names_the_instruction_and_its_place(add, message):
    circuit = QuantumCircuit(2, 1)
    circuit.h(0)
    add(circuit)
    with pytest.raises(qba.QbaError, match=message):
        qba.lift(circuit)
