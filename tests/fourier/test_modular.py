"""Addition mod N, the uniform state, and phases from a table."""

import random
from fractions import Fraction

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import UniformSuperpositionGate

import qba_ir as qba
from oracles import random_state, spectral_error
from qba_ir.reference.sparse import simulate_sparse


@pytest.mark.parametrize("target", ["cx", "toffoli"])
@pytest.mark.parametrize("size", [1, 2, 3, 6, 8, 13])
def test_a_constant_is_added(size, target):
    for constant in (0, 1, -1, 5, size + 2):
        ideal = np.roll(np.eye(size), constant, axis=0)
        program = qba.add_mod(size, constant, target=target)
        assert program.ancillas <= 1
        assert spectral_error(qba.operator(qba.compile(program)), ideal) < 1e-12
        switched = np.kron(ideal, np.diag([0, 1])) + np.kron(np.eye(size), np.diag([1, 0]))
        for form in (program.controlled(), qba.add_mod(size, constant, controlled=True)):
            assert spectral_error(qba.operator(form), switched) < 1e-12


@pytest.mark.parametrize("target", ["cx", "toffoli"])
@pytest.mark.parametrize("size", [1, 4, 5, 6])
def test_a_register_is_added(size, target):
    x = random_state(size**2).reshape(size, size)
    found = qba.run(qba.compile(qba.add_mod(size, target=target)), x).amplitudes
    np.testing.assert_allclose(found, [np.roll(row, a) for a, row in enumerate(x)], atol=1e-12)


def test_its_gates_add_at_256_bits():
    size, rng = 2**256 - 189, random.Random(0)
    gates = qba.compile(qba.add_mod(size, target="toffoli"))
    assert qba.estimate(gates, target="clifford+t").toffoli <= 5 * 257
    for a, b in [(size - 1, size - 1), (1, size - 1), (rng.randrange(size), rng.randrange(size))]:
        assert simulate_sparse(gates, {a << 256 | b: 1}) == {a << 256 | (a + b) % size: 1}


@pytest.mark.parametrize(("size", "most"), [(101, 139), (1009, 335)])
def test_the_cx_of_an_addition(size, most):
    assert qba.estimate(qba.add_mod(size, 5)).cx <= most


@pytest.mark.parametrize("size", [2, 3, 6, 7, 20, 64, 101, 255, 257, 1009])
def test_the_uniform_state_takes_no_more_cx_than_qiskits(size):
    gates = qba.compile(qba.uniform(size))
    np.testing.assert_allclose(qba.run(gates, [1]).amplitudes, [size**-0.5] * size, atol=1e-14)
    circuit = QuantumCircuit(gates.num_qubits)
    circuit.append(UniformSuperpositionGate(size), circuit.qubits)
    theirs = transpile(circuit, basis_gates=["u", "cx"], optimization_level=3).count_ops()
    assert qba.estimate(gates).cx <= theirs.get("cx", 0)


def test_the_uniform_state_is_a_transforms_input():
    program = qba.uniform(37).then(qba.qft(37, defer=True))
    gates = qba.compile(program)
    assert gates.error_bound <= 1e-10
    np.testing.assert_allclose(qba.run(gates, [1]).amplitudes, np.eye(37)[0], atol=1e-10)
    grid = qba.run(qba.uniform((3, 5)), np.eye(1, 15).reshape(3, 5)).amplitudes
    np.testing.assert_allclose(grid, np.full((3, 5), 15**-0.5))


@pytest.mark.parametrize("turns", [np.linspace(0.1, 7, 8) ** 2, [Fraction(1, 3), 0, 0.25], []])
def test_a_table_is_that_diagonal(turns):
    found = qba.operator(qba.compile(qba.Program([qba.PhasePoly.table(range(3), turns)], 3)))
    padded = np.pad(np.array(turns, dtype=float), (0, 8 - len(turns)))
    np.testing.assert_allclose(found, np.diag(np.exp(2j * np.pi * padded)), atol=1e-13)


def test_a_table_beside_a_transform_pays_nothing_for_values_that_never_occur():
    table = qba.Program([qba.PhasePoly.table(range(6), np.random.default_rng(0).random(64))], 6)
    grid, x = qba.qft((5, 5), defer=True).then(table), random_state(25).reshape(5, 5)
    assert qba.estimate(grid).cx < qba.estimate(table).cx
    found = qba.run(qba.compile(grid), x).amplitudes
    np.testing.assert_allclose(found, qba.run(grid, x).amplitudes)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [((range(1), [0, 0, 0]), "at most 2"), ((range(1), [1j]), "real"), ((range(40), []), "limit")],
)
def test_a_bad_table_is_named(arguments, message):
    with pytest.raises(qba.QbaError, match=message):
        qba.PhasePoly.table(*arguments)
