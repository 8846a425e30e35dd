"""The declared total variation against the worst inputs that a search can find."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import qba_ir as qba
from oracles import fourier_matrix
from qba_ir.methods.measured import variation
from qba_ir.methods.measured.forms import padded
from qba_ir.methods.measured.sliding import FLAT, WINDOWS
from qba_ir.reference.outcomes import defer_measurements


def differences(program):
    """For each k, the ideal POVM element less the program's, given that a shot is accepted."""
    unitary, holders = defer_measurements(program)
    rows, decoder, size = qba.operator(unitary), qba.Decoder.of(program), program.size
    actual = np.zeros((size, size, size), complex)
    for index, row in enumerate(rows):
        k = decoder.read(sum((index >> qubit & 1) << bit for bit, qubit in holders.items()))
        if k is not None:
            actual[k] += np.outer(row.conj(), row)
    accepted = actual.sum(axis=0)
    np.testing.assert_allclose(accepted, accepted[0, 0] * np.eye(size), atol=program.error_bound)
    ideal = fourier_matrix(size, program.transform.sign)
    return ideal.conj()[:, :, None] * ideal[:, None, :] - actual / accepted.trace() * size


def worst_variation(program, partners=1, starts=3):
    """Alternate between the best test of a state, and the best state for that test.

    The data may be entangled with a system of `partners` levels, which the test sees as well.
    """
    gaps, rng, worst = differences(program), np.random.default_rng(0), 0.0
    for _ in range(starts):
        state = rng.normal(size=(program.size, partners, 2)) @ [1, 1j]
        for _ in range(10):
            values, vectors = np.linalg.eigh(state.conj().T @ gaps @ state)
            tests = (vectors * (values > 0)[:, None]) @ vectors.conj().transpose(0, 2, 1)
            total = np.tensordot(gaps, tests.conj(), (0, 0)).transpose(0, 2, 1, 3)
            values, vectors = np.linalg.eigh(total.reshape(state.size, -1))
            state = vectors[:, -1].reshape(state.shape)
        worst = max(worst, values[-1])
    return worst


@pytest.mark.parametrize(
    ("size", "method", "epsilon", "dynamic"),
    [
        (7, "heralded", 0.25, False),
        (11, "heralded", 1e-2, True),
        (12, "certain", 1e-2, False),
        (13, "certain", 1e-3, True),
        (31, "heralded", 1e-2, False),
        (37, "heralded", 1e-3, False),
        (63, "heralded", 0.3, True),
        (5, "heralded", 1e-9, False),
        (23, "padded", 0, False),
    ],
)
def test_the_bound_holds_after_compiling_and_is_not_idle(size, method, epsilon, dynamic):
    gates = qba.compile(qba.measured_dft(size, method, epsilon, dynamic))
    worst = worst_variation(gates, partners=min(size, 100 // size))
    assert gates.error_bound / 10 < worst <= gates.error_bound


def test_the_search_catches_a_wrong_angle():
    program = qba.measured_qft(13, "heralded", 1e-2)
    tilted = program.with_operations([qba.Gate("p", [3], Fraction(1, 200)), *program])
    assert worst_variation(qba.compile(tilted)) > program.error_bound


def test_dropping_more_rotations_is_charged_for_the_herald():
    program = qba.measured_qft(61, "heralded", 1e-3)
    rough = qba.compile(program, ["approximate:budget=0.2", *qba.DEFAULT_PASSES])
    assert program.error_bound < worst_variation(rough) <= rough.error_bound <= 0.201
    unheralded = qba.compile(replace(program, heralds=()), ["approximate:budget=0.1414"])
    added = [form.error_bound - program.error_bound for form in (rough, unheralded)]
    assert added[0] == pytest.approx(added[1] * 2**0.5)
    unknown = qba.compile(replace(program, transform=None), ["approximate:budget=0.2828"])
    assert unknown.error_bound - program.error_bound == pytest.approx(added[1] * 2)


def assert_a_finer_grid_agrees(window, size, slide_bits):
    points, step = 2 << size.bit_length(), 1 << size.bit_length() - slide_bits
    geometry = size / points, (size - 1) / (2 * size), (step - 1) / (2 * size)
    gamma = min(variation.schur_norm(variation.shortfalls(window, *geometry, points=31)), 1)
    assert gamma * (2 - gamma) <= variation.variation_bound(window, size, points, slide_bits)


@pytest.mark.parametrize(("width", "slide_bits"), [(1, 3), (2, 5), (3, 6), (4, 16)])
def test_the_margin_covers_a_finer_grid(width, slide_bits):
    assert_a_finer_grid_agrees(WINDOWS[width - 1], 2**255 - 19, slide_bits)


@pytest.mark.slow
@pytest.mark.parametrize("window", [FLAT, *WINDOWS])
def test_the_margin_covers_a_finer_grid_at_any_size(window):
    for size in range(2**40 + 1, 2**41, 2**40 // 13):
        for slide_bits in 2, 3, 4, 5, 6, 8, 12, 20, 30:
            assert_a_finer_grid_agrees(window, size, slide_bits)


@pytest.mark.slow
@pytest.mark.parametrize("size", [size for size in range(3, 131) if size.bit_count() > 1])
def test_the_bound_holds_at_every_small_size(size):
    partners = min(size, max(200 // size, 1))
    for method, epsilon in ("heralded", 0.25), ("heralded", 1e-2), ("certain", 1e-3):
        gates = qba.compile(qba.measured_qft(size, method, epsilon))
        assert worst_variation(gates, partners) <= gates.error_bound <= epsilon
    baseline = qba.compile(padded(size, 1, padding=size % 3))
    assert worst_variation(baseline) <= baseline.error_bound
