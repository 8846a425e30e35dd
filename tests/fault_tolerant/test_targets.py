"""`compile`, `estimate` and the choice of method, for the targets that count T gates."""

import sys
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given

import qba_ir as qba
from oracles import fourier, fourier_matrix, random_state, spectral_error
from qba_ir.errors import LimitError, MissingDependencyError, QbaError
from qba_ir.ir import Conditioned, Gate, Measure, Program, Toffoli
from qba_ir.reference.simulator import operator
from qba_ir.testing.strategies import programs

CLIFFORD_T = "clifford+t"
ROTATION = Program([Gate("p", [0], Fraction(1, 7))], 1)


def gates(circuit):
    inner = (op.gate if isinstance(op, Conditioned) else op for op in circuit)
    return [gate for gate in inner if isinstance(gate, Gate)]


def t_count(circuit):
    """It checks too that no other gate is outside the Clifford group."""
    assert not any(isinstance(operation, Toffoli) for operation in circuit)
    assert {gate.name for gate in gates(circuit)} <= {"gphase", "p", "h", "x", "cx"}
    eighths = [8 * gate.turns for gate in gates(circuit) if gate.name == "p"]
    assert all(angle.denominator == 1 for angle in eighths)
    return sum(angle % 2 for angle in eighths)


@given(programs(max_qubits=3, max_operations=4))
def test_any_program_keeps_its_operator_and_costs_what_was_estimated(program):
    circuit = qba.compile(program, target=CLIFFORD_T, epsilon=0.05)
    cost = qba.estimate(program, target=CLIFFORD_T, epsilon=0.05)
    assert cost.qubits == circuit.num_qubits
    assert cost.t == pytest.approx(t_count(circuit), rel=0.02)
    assert circuit.error_bound <= 0.05
    if circuit.num_qubits <= 10:
        assert spectral_error(operator(circuit), operator(program)) <= circuit.error_bound + 1e-9


@pytest.mark.parametrize("target", ["toffoli", CLIFFORD_T])
@pytest.mark.parametrize(("size", "epsilon"), [(1, 0), (3, 1e-3), (4, 0), (6, 1e-4), (16, 1e-12)])
def test_a_small_transform_is_within_its_bound(size, epsilon, target):
    circuit = qba.compile(qba.dft(size, epsilon=epsilon, target=target))
    assert (circuit.target, circuit.is_compiled) == (target, True)
    assert circuit.error_bound <= epsilon
    error = spectral_error(operator(circuit), fourier_matrix(size, -1))
    assert error <= circuit.error_bound + 1e-14


def test_the_papers_circuit_compiles():
    x = random_state(3)
    circuit = qba.compile(qba.dft(3, "bluestein"), target=CLIFFORD_T)
    assert t_count(circuit) > 0
    assert 0 < circuit.error_bound <= 1e-10
    np.testing.assert_allclose(qba.run(circuit, x).amplitudes, fourier(x, -1), atol=1e-9)


@pytest.mark.parametrize("dynamic", [False, True])
def test_a_measured_transform_keeps_its_distribution(dynamic):
    x, program = random_state(3), qba.measured_qft(3, "heralded", 0.1, dynamic)
    circuit = qba.compile(program, target="toffoli")
    found = qba.run(circuit, x).probabilities
    assert np.abs(found - np.abs(fourier(x, 1)) ** 2).sum() / 2 <= circuit.error_bound <= 0.1
    final = qba.compile(program, target=CLIFFORD_T)
    assert t_count(final) > 0
    assert (final.readouts, final.heralds) == (program.readouts, program.heralds)


def test_toffolis_stop_short_of_measurement_and_can_be_finished_later():
    program = qba.qft(2**12, epsilon=1e-3, target="toffoli")
    circuit, cost = qba.compile(program), qba.estimate(program)
    assert not any(isinstance(operation, Measure) for operation in circuit)
    assert cost.toffoli == sum(isinstance(operation, Toffoli) for operation in circuit)
    assert qba.estimate(circuit).toffoli == cost.toffoli
    finished = qba.compile(circuit, target=CLIFFORD_T)
    assert finished.error_bound <= 1e-3
    assert t_count(finished) == pytest.approx(cost.t, rel=0.02)
    assert finished.num_bits == qba.estimate(program, target=CLIFFORD_T).toffoli == cost.toffoli / 2
    assert qba.compile(finished).error_bound == finished.error_bound


def test_a_gradient_is_used_only_where_it_saves_t_gates():
    few, many = (qba.estimate(qba.qft(2**n, epsilon=1e-7, target=CLIFFORD_T)) for n in (5, 12))
    assert [step.name for step in few.steps] == ["QFT"]
    assert [step.name for step in many.steps] == ["phase gradient", "QFT"]
    assert many.t < qba.estimate(qba.compile(qba.qft(2**12, epsilon=1e-7)), target=CLIFFORD_T).t


# From Qualtran 0.7's ApproximateQFT.from_epsilon(n, 1e-7).
@pytest.mark.parametrize(
    ("bits", "theirs"), [(2, 0), (3, 2), (5, 12), (8, 42), (61, 2670), (256, 15264)]
)
def test_powers_of_two_take_no_more_toffolis_than_qualtran(bits, theirs):
    assert qba.estimate(qba.qft(2**bits, epsilon=1e-7, target=CLIFFORD_T)).toffoli <= theirs


def test_a_transform_built_for_cx_may_spend_the_epsilon_that_it_was_asked_for():
    for epsilon in (1e-2, 1e-13):
        circuit = qba.compile(qba.qft(16, epsilon=epsilon).inverse(), target=CLIFFORD_T)
        assert epsilon / 10 < circuit.error_bound <= epsilon


def test_the_targets_passes_stand_in_for_the_default_ones():
    seen = []
    for passes in (["merge-phases", *qba.DEFAULT_PASSES], ["merge-phases"]):
        seen.clear()
        circuit = qba.compile(
            ROTATION, passes, target=CLIFFORD_T, after_each=lambda name, *_: seen.append(name)
        )
        assert t_count(circuit) > 0
        assert seen[0] == "merge-phases"
        assert "synthesize-phases" not in seen


def test_running_a_program_does_not_need_its_targets_qubits():
    x, program = random_state(1009), qba.qft(1009, "periodic", epsilon=1e-2, target=CLIFFORD_T)
    assert np.linalg.norm(qba.run(program, x).amplitudes - fourier(x, 1)) < 1e-2


def test_the_axes_of_a_grid_share_one_gradient_and_one_epsilon():
    cost = qba.estimate(qba.qft((2**20, 2**20), epsilon=1e-4, target=CLIFFORD_T))
    single = qba.estimate(qba.qft(2**20, epsilon=5e-5, target=CLIFFORD_T))
    assert cost.error_bound <= 1e-4
    assert cost.t < 1.8 * single.t


MISTAKES = {
    "unknown target 'surface'": lambda: qba.qft(5, target="surface"),
    "unknown target 7": lambda: qba.compile(ROTATION, target=7),
    "unknown target 't'": lambda: qba.measured_qft(5, target="t"),
    "coupling": lambda: qba.compile(ROTATION, target=CLIFFORD_T, coupling="line"),
    "coupling ": lambda: qba.estimate(qba.qft(8, target="toffoli"), coupling="line"),
    "epsilon must be": lambda: qba.estimate(ROTATION, target=CLIFFORD_T, epsilon=-1),
    "too small: Clifford": lambda: qba.qft(16, epsilon=0, target=CLIFFORD_T),
    "at least 1e-16": lambda: qba.compile(qba.qft(3, epsilon=1e-30), target=CLIFFORD_T),
    "0.1 already": lambda: qba.compile(
        replace(ROTATION, error_bound=0.1), target=CLIFFORD_T, epsilon=0.01
    ),
    "max_ancillas is 3": lambda: qba.qft(1009, max_ancillas=3, target=CLIFFORD_T),
}


@pytest.mark.parametrize("message", MISTAKES)
def test_a_mistake_is_named(message):
    with pytest.raises(QbaError, match=message):
        MISTAKES[message]()


def test_too_large_a_circuit_is_refused_before_it_is_made():
    with pytest.raises(LimitError, match="estimate"):
        qba.compile(qba.qft(3**1000, target=CLIFFORD_T))


def test_without_the_extra_only_rotations_are_refused(monkeypatch):
    monkeypatch.setitem(sys.modules, "pygridsynth.gridsynth", None)
    program = Program([Gate("p", [0], Fraction(3, 41))], 1)
    with pytest.raises(MissingDependencyError, match=r"qba-ir\[clifford-t\]"):
        qba.compile(program, target=CLIFFORD_T)
    assert 90 < qba.estimate(program, target=CLIFFORD_T).t < 110
    assert qba.compile(program, target="toffoli").operations == program.operations
    assert t_count(qba.compile(qba.qft(8), target=CLIFFORD_T)) == 11


@pytest.mark.parametrize(
    ("size", "method"), [(5, "dense"), (3 << 40, "mixed-radix"), (64, "radix2"), (31, "arithmetic")]
)
def test_auto_takes_the_fewest_t(size, method):
    assert qba.qft(size, epsilon=1e-7, target=CLIFFORD_T).transform.method == method


@pytest.mark.parametrize(
    ("size", "toffolis", "t"), [(3**38, 10_500, 55_000), (3**161, 50_000, 220_000)]
)
def test_large_sizes_meet_their_targets(size, toffolis, t):
    cost = qba.estimate(qba.qft(size, epsilon=1e-7, target=CLIFFORD_T))
    assert cost.toffoli <= toffolis
    assert cost.t <= t
    assert cost.qubits <= 4 * size.bit_length() + 200
    assert {"phase gradient", "qft", "find k"} < {step.name for step in cost.steps}
    assert qba.estimate(qba.measured_qft(size, epsilon=1e-7, target=CLIFFORD_T)).t < cost.t / 2


def test_the_estimate_of_the_arithmetic_transform_is_what_compiling_gives():
    program = qba.dft(101, epsilon=1e-2, target=CLIFFORD_T, controlled=True)
    cost, circuit = qba.estimate(program), qba.compile(program)
    assert (cost.toffoli, cost.qubits) == (circuit.num_bits, circuit.num_qubits)
    assert cost.t == pytest.approx(t_count(circuit), rel=0.02)
    assert circuit.error_bound <= 1e-2
    assert (qba.estimate(circuit).toffoli, qba.estimate(circuit).t) == (
        cost.toffoli,
        t_count(circuit),
    )


@pytest.mark.parametrize("epsilon", [None, 1e-3])
@pytest.mark.parametrize("rule", ["readout m[0..1] < 3", "readout m[1] < 2\nherald m[0] < 1"])
def test_a_program_that_can_reject_a_shot_spends_half_of_its_bound(rule, epsilon):
    program = qba.parse(f"qba 1\nqubits 2\nry q[0] 1/7\nry q[1] 1/9\nmeasure q[0..1]\n{rule}")
    funded = qba.compile(program, ["drop-trivial"], target="toffoli", epsilon=epsilon)
    assert 0 < funded.error_budget <= funded.error_bound / 2
    alone = qba.compile(program, ["expand-to-toffolis"])
    assert 0 < alone.error_budget <= alone.error_bound / 2


def test_fewer_ancillas_cost_more_t_gates_but_no_more_than_the_cx_circuit_would():
    def costs(allowed):
        return qba.estimate(qba.qft(521, epsilon=1e-7, target=CLIFFORD_T, max_ancillas=allowed))

    narrow, wide = costs(6), costs(40)
    assert (narrow.qubits, wide.qubits) <= (16, 50)
    via_cx = qba.estimate(qba.compile(qba.qft(521, epsilon=1e-7)), target=CLIFFORD_T, epsilon=1e-7)
    assert wide.t < via_cx.t < narrow.t


@pytest.mark.parametrize("defer", [False, True])
@pytest.mark.parametrize(("size", "allowed"), [(64, 0), (64, 1), (256, 12), (12, 0), (259, 4)])
def test_compiling_keeps_to_max_ancillas(size, allowed, defer):
    program = qba.qft(size, epsilon=0.02, target="toffoli", max_ancillas=allowed, defer=defer)
    circuit, x = qba.compile(qba.parse(str(program))), random_state(size)
    assert circuit.ancillas <= allowed
    assert np.linalg.norm(qba.run(circuit, x).amplitudes - fourier(x, 1)) <= circuit.error_bound
