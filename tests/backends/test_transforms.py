"""The transforms give numpy's answer on every SDK's own simulator, with no phase alignment."""

import numpy as np
import pytest
from scipy.stats import chisquare

import qba_ir as qba
from oracles import fourier, random_state

pytestmark = pytest.mark.parametrize("backend", ["reference", "qiskit", "cirq", "pennylane"])
levels = pytest.mark.parametrize("level", [lambda p: p, qba.compile], ids=["structured", "gates"])
ROOT3 = np.sqrt(3)


@levels
def test_the_papers_three_point_example(backend, level):
    result = qba.run(level(qba.dft(3, "bluestein")), [0, 1, 0], backend)
    expected = [1 / ROOT3, -0.5 / ROOT3 - 0.5j, -0.5 / ROOT3 + 0.5j]
    assert np.abs(result.amplitudes - expected).max() < 1e-12
    assert result.success_probability == pytest.approx(3 / 13, abs=1e-12)


@levels
def test_the_papers_six_point_example(backend, level):
    result = qba.run(level(qba.dft(6, "bluestein")), [1, 1, 1, 0, 0, 0], backend)
    expected = np.array([3, 1 - 1j * ROOT3, 0, 1, 0, 1 + 1j * ROOT3]) / np.sqrt(18)
    assert np.abs(result.amplitudes - expected).max() < 1e-12
    assert result.success_probability == pytest.approx(0.1879, abs=5e-5)


@levels
@pytest.mark.parametrize("size", [1, 2, 3, 4, 5, 7, 8, 9, 13, 15, 16, 17])
def test_random_inputs_with_both_signs(backend, level, size):
    x = random_state(size, seed=size)
    for transform, sign in [(qba.dft, -1), (qba.qft, 1)]:
        result = qba.run(level(transform(size, "bluestein")), x, backend)
        assert np.abs(result.amplitudes - fourier(x, sign)).max() < 1e-12


@levels
@pytest.mark.parametrize(
    ("method", "size"),
    [("periodic", 5), ("periodic", 12), ("dense", 7), ("mixed-radix", 12), ("bluestein-tuned", 6)],
)
def test_every_other_method_is_within_its_bound(backend, level, method, size):
    program, x = level(qba.qft(size, method, epsilon=1e-7)), random_state(size)
    error = np.linalg.norm(qba.run(program, x, backend).amplitudes - fourier(x, 1))
    assert error < program.error_bound + 1e-12


@levels
@pytest.mark.parametrize("size", [3, 4])
def test_two_paper_transforms_in_a_row(backend, level, size):
    program, x = qba.dft(size, "bluestein"), random_state(size)
    result = qba.run(level(program.then(program)), x, backend)
    assert np.abs(result.amplitudes - fourier(fourier(x, -1), -1)).max() < 1e-12
    once = qba.run(program, x).success_probability
    assert result.success_probability == pytest.approx(once**2, abs=1e-12)


@pytest.mark.parametrize(("method", "size"), [("bluestein", 6), ("dense", 5), ("radix2", 512)])
def test_counts_pass_a_chi_squared_test(backend, method, size):
    spectrum = np.linspace(1, 2, size) * np.exp(1j * np.arange(size) ** 2)
    program, x = qba.dft(size, method), fourier(spectrum, 1)
    result = qba.run(program, x, backend, shots=20_000, seed=1)
    observed = np.array([result.counts.get(k, 0) for k in range(size)])
    weights = np.abs(spectrum) ** 2
    assert chisquare(observed, weights / weights.sum() * observed.sum()).pvalue > 1e-3
    exact = qba.run(program, x).success_probability
    assert abs(result.success_probability - exact) < 4 * result.uncertainty
    assert (result.shots, result.out_of_range, result.dirty_ancilla) == (20_000, 0, 0)


def test_seeds_of_any_size_repeat_and_differ(backend):
    def counts(seed):
        return qba.run(qba.dft(4), [3, 1j, 0, 1], backend, shots=1000, seed=seed).counts

    assert counts(2**200) == counts(2**200)
    assert len({str(counts(seed)) for seed in (0, 1, 2**64, 2**200)}) == 4


def test_one_shot_of_one_qubit(backend):
    assert qba.run(qba.Program([], 1), [0, 1], backend, shots=1).counts == {1: 1}


def test_shots_past_one_batch_are_all_taken(backend, monkeypatch):
    monkeypatch.setattr("qba_ir.runtime.shots._BATCH", 100)
    result = qba.run(qba.dft(4), [1, 0, 0, 0], backend, shots=1001, seed=0)
    assert result.shots == 1001
    assert sum(count % 10 for count in result.counts.values()) > 1, "every batch was the same"


def test_an_impossible_postselection_is_an_error(backend):
    program = qba.Program([qba.Gate("x", [1]), qba.Postselect([1])], 1, 1)
    with pytest.raises(qba.QbaError, match="impossible postselection"):
        qba.run(program, [1, 0], backend)
    with pytest.raises(qba.QbaError, match="no shot of 9 was accepted: 9 failed"):
        qba.run(program, [1, 0], backend, shots=9)


@pytest.mark.parametrize("scale", [1e-200, 1 + 1e-8, 1e200])
def test_inputs_are_normalised_before_the_sdk_sees_them(backend, scale):
    x = random_state(4)
    result = qba.run(qba.dft(4), scale * x, backend)
    assert np.abs(result.amplitudes - fourier(x, -1)).max() < 1e-12
