"""Programs with arithmetic through the sparse simulator, the CX pipeline and every backend."""

import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given

import qba_ir as qba
from qba_ir import limits
from qba_ir.ir import Add, Conditioned, Gate, Lookup, Measure, Postselect, Program, Toffoli
from qba_ir.reference.sparse import simulate_sparse
from qba_ir.synthesis.cx_cost import predict_cx
from qba_ir.testing import strategies

MIXED = Program(
    [
        qba.QFT(range(3)),
        Add([2, 3, 4], [0, 1], [3, -5], 1),
        Toffoli(0, 2, 5, "compute"),
        Gate("p", [5], Fraction(1, 7)),
        Add([3, 4], [1], controls=[5]),
        Toffoli(0, 2, 5, "erase"),
        Add([3, 4], constant=3, controls=[0, 1]),
        Lookup([0, 1], [2, 3], [1, 0, 3, 3]),
        Toffoli(4, 0, 1),
    ],
    5,
    1,
)


def random_state(size):
    x = np.random.default_rng(size).normal(size=(size, 2)) @ [1, 1j]
    return x / np.linalg.norm(x)


def dense(state, qubits):
    vector = np.zeros(1 << qubits, complex)
    vector[list(state)] = list(state.values())
    return vector


@given(strategies.programs())
def test_the_sparse_simulator_agrees_with_the_dense_one(program):
    x = random_state(program.size)
    sparse = simulate_sparse(program, dict(enumerate(x)))
    assert np.allclose(dense(sparse, program.num_qubits), qba.simulate(program, x), atol=1e-12)


def test_the_sparse_simulator_follows_an_erasure_by_measurement():
    hadamard, flip = Gate("h", [1]), Gate("x", [1])
    for bit in (0, 1):  # It prefers a different outcome for each.
        erase = [hadamard, Measure([1], [bit]), Conditioned(bit, flip)]
        fix = Conditioned(bit, Gate("p", [0], Fraction(1, 2)))
        program = Program([Gate("cx", [0, 1]), *erase, fix], 1, 1, coherent=True)
        assert simulate_sparse(program, {0: 0.6, 1: 0.8}) == pytest.approx({0: 0.6, 1: 0.8})


@pytest.mark.parametrize(
    "ending",
    [[], [Gate("cx", [0, 5])], [Postselect([3, 4], 3), Gate("h", [3])], [Measure([5, 1], [0, 1])]],
    ids=["clean", "leaking", "postselected", "measured"],
)
def test_idle_ancillas_change_no_result(ending):
    narrow, x = MIXED.with_operations([*MIXED, *ending]), random_state(32)
    expected, found = qba.run(narrow, x), qba.run(replace(narrow, ancillas=500), x)
    for field in ("amplitudes", "probabilities", "leakage", "success_probability"):
        assert getattr(found, field) == pytest.approx(getattr(expected, field), abs=1e-12)


def test_an_impossible_postselection_and_too_many_states_are_refused(monkeypatch):
    lost = Program([Postselect([0]), Gate("h", [0]), Add([0, 1], [2])], 1, 40)
    with pytest.raises(qba.QbaError, match="impossible postselection"):
        qba.run(lost, [0, 1])
    monkeypatch.setattr(limits, "SPARSE_BYTES", 1 << 16)
    with pytest.raises(qba.QbaError, match="too many basis states"):
        qba.run(qba.qft(101, "arithmetic"), np.ones(101))


def test_shots_and_a_grid():
    wave = np.exp(-2j * np.pi * 5 * np.arange(11) / 11)
    assert qba.run(qba.qft(11, "arithmetic"), wave, shots=50, seed=1).counts == {5: 50}
    x = random_state(15).reshape(3, 5)
    found = qba.run(qba.dft((3, 5), "arithmetic", epsilon=1e-3), x).amplitudes
    assert np.linalg.norm(found - np.fft.fftn(x, norm="ortho")) <= 1e-3


@pytest.mark.parametrize("backend", ["reference", "qiskit", "cirq", "pennylane"])
@pytest.mark.parametrize("compiled", [False, True])
def test_every_backend_runs_arithmetic(backend, compiled):
    x = random_state(32)
    found = qba.run(qba.compile(MIXED) if compiled else MIXED, x, backend)
    assert np.allclose(found.amplitudes, qba.simulate(MIXED, x)[:32], atol=1e-9)


@pytest.mark.parametrize("backend", ["reference", "qiskit"])
def test_a_whole_transform_in_cx_gates(backend):
    program, x = qba.compile(qba.qft(3, "arithmetic", epsilon=0.1)), random_state(3)
    assert program.is_compiled
    error = np.linalg.norm(qba.run(program, x, backend).amplitudes - np.fft.ifft(x, norm="ortho"))
    assert error <= program.error_bound <= 0.1


def test_a_control_breaks_no_promise():
    erase = Toffoli(0, 1, 2, "erase")
    body = [Toffoli(0, 1, 2), erase, Gate("p", [0], Fraction(1, 4)), erase.inverse()]
    program = Program(body, 2, 1).controlled()
    assert all(op.role == "toggle" for op in program if isinstance(op, Toffoli))
    assert np.allclose(qba.operator(qba.compile(program)), qba.operator(program))


def test_a_long_addition_ripples_in_cx_gates_as_predicted():
    rng = random.Random(0)
    add = Add(range(40), range(40, 52), [rng.getrandbits(40) for _ in range(12)], 12345)
    program = Program([add], 52)
    gates, state = qba.compile(program, ["expand-arithmetic"]), rng.getrandbits(52)
    assert gates.num_qubits == 52 + add.scratch
    assert predict_cx(program) == pytest.approx(qba.estimate(gates).cx, rel=0.2)
    assert simulate_sparse(gates, {state: 1})[add.apply(state)] == pytest.approx(1)


def test_too_many_gates_are_refused_before_they_are_made():
    program = qba.qft(3**1292, "arithmetic")
    with pytest.raises(qba.QbaError, match="too many gates"):
        qba.compile(program)
    assert qba.estimate(program).qubits > 3 * 2048


@pytest.mark.parametrize("size", [1, 3, 6, 8, 37, 65, 127])
@pytest.mark.parametrize("epsilon", [0.1, 1e-5])
def test_the_measured_form_samples_the_spectrum(size, epsilon):
    program = qba.measured_dft(size, "arithmetic", epsilon)
    for x in (random_state(size), np.ones(size) / size**0.5):
        result = qba.run(program, x)
        variation = (
            np.abs(result.probabilities - np.abs(np.fft.fft(x, norm="ortho")) ** 2).sum() / 2
        )
        assert variation <= program.error_bound - program.error_budget + 1e-14
        assert result.success_probability == pytest.approx(1)


@pytest.mark.parametrize("method", ["certain", "heralded"])
def test_a_measured_program_in_clifford_t_with_its_erasures(method):
    program = qba.compile(qba.measured_dft(3, method, 1e-2, target="clifford+t"))
    assert qba.run(program, [1, 1, 1]).probabilities == pytest.approx([1, 0, 0], abs=1e-2)
    assert qba.run(program, [1, 1, 1], shots=100, seed=1).counts[0] > 30
