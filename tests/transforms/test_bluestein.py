import numpy as np
import pytest

import qba_ir as qba
from oracles import fourier, fourier_matrix, random_state

SIZES = [1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 37]


@pytest.mark.parametrize("method", ["bluestein", "bluestein-tuned"])
@pytest.mark.parametrize(("build", "sign"), [(qba.dft, -1), (qba.qft, 1)])
@pytest.mark.parametrize("size", SIZES)
def test_the_accepted_branch_is_the_transform_whatever_the_input(size, build, sign, method):
    program = build(size, method)
    (alpha,) = (op.alpha for op in program if isinstance(op, qba.BlockEncodedDiag))
    for level in program, qba.compile(program):
        columns = qba.operator(level) * alpha / np.sqrt(size)
        np.testing.assert_allclose(columns[:size], fourier_matrix(size, sign), atol=1e-12)
        assert not columns[size:].any()


@pytest.mark.parametrize(("size", "success"), [(3, 3 / 13), (6, 0.1879)])
def test_the_papers_success_probabilities(size, success):
    result = qba.run(qba.dft(size, "bluestein"), random_state(size))
    assert result.success_probability == pytest.approx(success, abs=5e-5)


def test_the_tuned_kernel_is_the_same_every_time():
    assert qba.dft(100, "bluestein-tuned") == qba.dft(100, "bluestein-tuned")


@pytest.mark.parametrize("size", [*SIZES, 1000])
def test_the_classical_algorithm(size):
    x = random_state(size)
    np.testing.assert_allclose(qba.classical_bluestein(x), np.fft.fft(x), atol=1e-12)
    np.testing.assert_allclose(qba.classical_bluestein(x, 1), fourier(x, 1) * size**0.5, atol=1e-12)
