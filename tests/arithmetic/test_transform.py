"""The arithmetic method against numpy, through the program's own operations."""

from dataclasses import replace

import numpy as np
import pytest

import qba_ir as qba
from qba_ir.methods.arithmetic import MIN_EPSILON, steps_of
from qba_ir.methods.arithmetic.widths import Widths
from qba_ir.reference.sparse import simulate_sparse


def spectral_error(program, matrix):
    """The distance from `matrix`, with the global phase and whatever stays in the ancillas."""
    columns = [simulate_sparse(program, {j: 1}) for j in range(len(matrix))]
    rows = {state: row for row, state in enumerate({*range(len(matrix))}.union(*columns))}
    difference = np.zeros((len(rows), len(matrix)), complex)
    for j, column in enumerate(columns):
        difference[[rows[state] for state in column], j] = list(column.values())
    difference[[rows[k] for k in range(len(matrix))]] -= matrix
    return np.linalg.norm(difference, 2)


def fourier(size):
    return np.fft.ifft(np.eye(size), norm="ortho")


def proved(program):
    return program.error_bound - program.error_budget


def random_state(size):
    x = np.random.default_rng(size).normal(size=(size, 2)) @ [1, 1j]
    return x / np.linalg.norm(x)


def sizes(quick, everything):
    return [n if n in quick else pytest.param(n, marks=pytest.mark.slow) for n in everything]


@pytest.mark.parametrize("size", sizes({1, 2, 3, 6, 8, 37, 65, 100, 127, 129}, range(1, 131)))
def test_run_equals_numpy(size):
    x, program = random_state(size), qba.qft(size, "arithmetic", epsilon=1e-4)
    result = qba.run(program, x)
    assert np.linalg.norm(result.amplitudes - np.fft.ifft(x, norm="ortho")) <= 1e-4
    assert program.error_bound <= 1e-4


@pytest.mark.parametrize("epsilon", [1.9, 0.1, 1e-4, 1e-7, MIN_EPSILON])
@pytest.mark.parametrize("size", sizes({3, 5, 6}, [3, 5, 6, 7, 9, 12, 15, 17, 24, 31, 33, 63]))
def test_the_proved_bound_holds_for_every_input(size, epsilon):
    program = qba.qft(size, "arithmetic", epsilon=epsilon)
    # The simulator's own rounding comes on top.
    assert spectral_error(program, fourier(size)) <= proved(program) + 1e-14


def test_the_bound_is_not_idle_and_a_lost_step_breaks_it():
    program = qba.qft(5, "arithmetic", epsilon=1e-4)
    assert spectral_error(program, fourier(5)) > proved(program) / 20
    for step in steps_of(program).values():
        kept = [op for op in program if not any(op is lost for lost in step[-1:])]
        state = simulate_sparse(program.with_operations(kept), {3: 1})
        assert np.linalg.norm([state.get(k, 0) for k in range(5)] - fourier(5)[3]) > 1e-3


def test_the_other_sign_the_inverse_and_a_control():
    forward = qba.qft(6, "arithmetic", epsilon=1e-4)
    backward = fourier(6).conj()
    assert spectral_error(qba.dft(6, "arithmetic", epsilon=1e-4), backward) <= proved(forward)
    assert spectral_error(forward.inverse(), backward) <= proved(forward)
    switched = np.kron(np.eye(3), np.diag([1, 0])) + np.kron(fourier(3), np.diag([0, 1]))
    controlled = qba.qft(3, "arithmetic", epsilon=1e-2, controlled=True)
    assert spectral_error(controlled, switched) <= proved(controlled)


@pytest.mark.parametrize("size", [3, 2**61 - 1, 2**61 + 1, 3**161, 2**255 - 19, 6 << 253])
@pytest.mark.parametrize("epsilon", [1e9, 1e-3, 1e-7, MIN_EPSILON])
def test_a_third_of_epsilon_is_left_for_compiling(size, epsilon):
    widths = Widths.within(size, epsilon)
    assert 0 < widths.measured_error < widths.error < 2 / 3 * epsilon


def test_steps_name_every_operation():
    program = qba.qft(37, "arithmetic", epsilon=1e-4)
    for variant in (program, program.inverse(), qba.parse(str(program))):
        assert [op for step in steps_of(variant).values() for op in step] == list(variant)
    assert steps_of(qba.qft(37)) == steps_of(replace(program, operations=())) == {}


def test_auto_never_builds_it_for_cx(monkeypatch):
    monkeypatch.setattr(Widths, "within", None)
    assert qba.qft(1009).transform.method == "periodic"


@pytest.mark.parametrize(
    ("size", "options", "cause"),
    [
        (37, {"epsilon": 0}, "epsilon of at least"),
        (37, {"max_ancillas": 5}, "max_ancillas"),
        (3**6000, {}, "too many bits in N"),
    ],
    ids=["epsilon", "ancillas", "size"],
)
def test_what_cannot_be_met_is_refused(size, options, cause):
    with pytest.raises(qba.QbaError, match=cause):
        qba.qft(size, "arithmetic", **options)
