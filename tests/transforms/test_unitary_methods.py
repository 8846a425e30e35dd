import numpy as np
import pytest
from scipy.special import j1

import qba_ir as qba
from oracles import fourier, fourier_matrix, random_state, spectral_error
from qba_ir.methods import window
from qba_ir.methods.mixed_radix import mixed_radix

ROUNDING = 1e-13
SAMPLE = [1, 2, 3, *np.random.default_rng(2025).choice(range(4, 131), 7, replace=False).tolist()]


def error(program, sign):
    return spectral_error(qba.operator(program), fourier_matrix(program.size, sign))


def check_periodic(size, epsilon):
    for build, sign in (qba.dft, -1), (qba.qft, 1):
        program = build(size, "periodic", epsilon=epsilon)
        assert error(program, sign) <= program.error_bound + ROUNDING
        assert program.error_bound <= epsilon


@pytest.mark.parametrize("epsilon", [0.1, 1e-3, 1e-7, 1e-12])
@pytest.mark.parametrize("size", SAMPLE)
def test_periodic_is_within_its_bound(size, epsilon):
    check_periodic(size, epsilon)


@pytest.mark.slow
@pytest.mark.parametrize("size", range(1, 131))
def test_every_small_size_is_within_its_bound(size):
    for epsilon in 1.0, 0.1, 1e-3, 1e-7, 1e-12:
        check_periodic(size, epsilon)
    x = random_state(size)
    for method in "auto", "periodic":
        gates = qba.compile(qba.qft(size, method, epsilon=1e-7))
        distance = spectral_error(qba.simulate(gates, x[:, None]), fourier(x, 1)[:, None])
        assert distance <= gates.error_bound + ROUNDING


@pytest.mark.parametrize(("size", "epsilon"), [(125, 0.2), (201, 0.3), (256, 0.1), (192, 0.2)])
def test_the_bound_covers_dropped_rotations(size, epsilon):
    program = qba.qft(size, epsilon=epsilon)
    gates = qba.compile(program)
    assert program.error_budget > 0
    assert ROUNDING < error(gates, 1) <= gates.error_bound == program.error_bound <= epsilon


def test_a_random_state_of_65537_points():
    program, x = qba.qft(65_537, epsilon=1e-7), random_state(65_537)
    distance = spectral_error(qba.simulate(program, x[:, None]), fourier(x, 1)[:, None])
    assert distance <= program.error_bound + ROUNDING


@pytest.mark.parametrize(("epsilon", "ancillas"), [(1e-7, 5), (1e-12, 6)])
@pytest.mark.parametrize("size", [3, 1000, 2**255 - 19])
def test_periodic_needs_few_ancillas(size, epsilon, ancillas):
    assert qba.qft(size, "periodic", epsilon=epsilon).ancillas <= ancillas


def test_the_facts_about_bessel_functions_that_the_proof_uses():
    z = np.linspace(1e-6, 2000, 400_000)
    assert np.all(np.abs(j1(z)) <= np.minimum(z / 2, window._BESSEL_ENVELOPE / np.sqrt(z)))
    beta, t = 7.0, 3.1
    mu = np.linspace(-0.5, 0.5, 400_001)
    integral = np.trapezoid(np.sinh(beta * np.sqrt(1 - 4 * mu**2)) * np.cos(2 * np.pi * mu * t), mu)
    argument = np.sqrt((np.pi * t) ** 2 - beta**2)
    assert integral == pytest.approx(np.pi * beta / 2 * j1(argument) / argument, rel=1e-6)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("size", [1, 2, 3, 6, 8, 12, 20, 28, 44, 96, 160])
def test_both_mixed_radix_constructions_are_exact(size, sign):
    for program in mixed_radix(size, sign):
        assert (program.ancillas, program.error_bound) == (0, 0)
        assert error(program, sign) < ROUNDING


@pytest.mark.parametrize(
    ("size", "method"),
    [(1, "dense"), (3, "dense"), (7, "dense"), (1, "radix2"), (16, "radix2"), (24, "mixed-radix")],
)
def test_exact_methods_compile_exactly(size, method):
    assert error(qba.compile(qba.dft(size, method)), -1) < ROUNDING


@pytest.mark.parametrize(
    ("size", "method"),
    [(3, "dense"), (8, "radix2"), (12, "mixed-radix"), (7, "periodic"), (6, "periodic")],
)
def test_controlled_transforms(size, method):
    ideal = np.kron(fourier_matrix(size, 1), np.diag([0, 1])) + np.diag([1, 0] * size)
    for program in qba.qft(size, method).controlled(), qba.qft(size, method, controlled=True):
        distance = spectral_error(qba.operator(qba.compile(program)), ideal)
        assert distance <= program.error_bound + ROUNDING


def test_a_control_reaches_the_three_chirps_only():
    plain, controlled = (qba.qft(1_000_003, controlled=choice) for choice in (False, True))
    assert sum(0 in operation.qubits for operation in controlled) == 3
    assert qba.estimate(controlled).cx < 1.6 * qba.estimate(plain).cx


def test_asking_for_a_control_picks_the_construction_that_suits_it():
    chosen, added = qba.qft(1536, controlled=True), qba.qft(1536).controlled()
    assert qba.estimate(chosen).cx < qba.estimate(added).cx
