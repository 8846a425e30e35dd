"""Cosine and sine transforms, against scipy."""

import numpy as np
import pytest
from scipy import fft

import qba_ir as qba
from oracles import random_state, spectral_error

KINDS = [(name, kind) for name in ("dct", "dst") for kind in (1, 2, 3, 4)]


def matrix(name, kind, size):
    return getattr(fft, name)(np.eye(size), kind, axis=0, norm="ortho")


@pytest.mark.parametrize(("name", "kind"), KINDS)
@pytest.mark.parametrize(
    "size", [2, 3, 4, 5, 9, 16, *(pytest.param(n, marks=pytest.mark.slow) for n in range(6, 34))]
)
def test_the_fold_gives_scipys_matrix(name, kind, size):
    program = getattr(qba, name)(size, kind, "mixed-radix")
    assert program.error_bound == 0
    assert spectral_error(qba.operator(program), matrix(name, kind, size)) < 1e-12


@pytest.mark.parametrize(("name", "kind"), KINDS)
def test_its_gates_meet_epsilon(name, kind):
    gates, x = qba.compile(getattr(qba, name)(38, kind, epsilon=1e-3)), random_state(38)
    assert gates.error_bound <= 1e-3
    found = qba.run(gates, x).amplitudes
    assert np.linalg.norm(found - matrix(name, kind, 38) @ x) <= gates.error_bound + 1e-12


@pytest.mark.parametrize(("name", "kind"), KINDS)
@pytest.mark.parametrize("size", [101, 1009])
def test_it_costs_little_more_than_the_transform_of_twice_the_size(name, kind, size):
    ratio = qba.estimate(getattr(qba, name)(size, kind, epsilon=1e-7)).cx / (
        qba.estimate(qba.qft(2 * size, epsilon=1e-7)).cx
    )
    assert ratio <= (1.3 if kind == 4 else 1.45)


@pytest.mark.parametrize("options", [{}, {"defer": True}, {"target": "toffoli"}])
@pytest.mark.parametrize("axes", [None, 1])
def test_a_grid(axes, options):
    x = random_state(3 * 23).reshape(3, 23)
    program = qba.dst((3, 23), type=1, axes=axes, epsilon=1e-3, **options)
    ideal = fft.dstn(x, 1, axes=axes, norm="ortho")
    assert np.linalg.norm(qba.run(program, x).amplitudes - ideal) <= 1e-3
    assert program.then(program).error_bound <= 2e-3


@pytest.mark.parametrize(("name", "kind"), KINDS)
def test_under_a_control(name, kind):
    gates = qba.compile(getattr(qba, name)(6, kind, "mixed-radix", controlled=True))
    ideal = np.kron(matrix(name, kind, 6), np.diag([0, 1])) + np.kron(np.eye(6), np.diag([1, 0]))
    assert spectral_error(qba.operator(gates), ideal) < 1e-11


def test_a_small_one_or_one_without_ancillas_is_a_dense_block():
    for program in (qba.dct(7), qba.dst(1), qba.dct(37, max_ancillas=0), qba.dct(37, 2, "dense")):
        assert [type(operation) for operation in program] == [qba.Unitary]
    assert qba.dct(1009, 4, epsilon=1e-7, max_ancillas=6).ancillas == 6


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: qba.dct(8, 5), "1, 2, 3 or 4"),
        (lambda: qba.dct(1, 1), "at least 2 points"),
        (lambda: qba.dst(1009, max_ancillas=2), "max_ancillas"),
        (lambda: qba.dst(9, method="bluestein"), "postselects"),
        (lambda: qba.dct(300, method="dense"), "limit is 256"),
    ],
)
def test_a_mistake_is_named(build, message):
    with pytest.raises(qba.QbaError, match=message):
        build()
