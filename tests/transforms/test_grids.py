import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import qba_ir as qba
from oracles import random_state
from qba_ir.transforms.grid import along_axes


def random_grid(shape):
    return random_state(int(np.prod(shape))).reshape(shape)


@given(st.lists(st.integers(1, 7), min_size=1, max_size=3).map(tuple), st.data())
def test_any_axes_of_any_shape_equal_numpy(shape, data):
    axes = data.draw(st.lists(st.sampled_from(range(-len(shape), 0)), min_size=1, unique=True))
    x = random_grid(shape)
    program = qba.dft(shape, axes=axes)
    assert qba.parse(str(program)) == program
    for built, oracle in ((program, np.fft.fftn), (program.inverse(), np.fft.ifftn)):
        expected = oracle(x, axes=axes, norm="ortho")
        np.testing.assert_allclose(qba.run(built, x).amplitudes, expected, atol=1e-10)


@pytest.mark.parametrize("method", ["auto", "periodic", "bluestein"])
def test_a_compiled_grid_equals_numpy(method):
    x, program = random_grid((6, 5)), qba.qft((6, 5), method, epsilon=1e-3)
    result = qba.run(qba.compile(program), x)
    assert np.linalg.norm(result.amplitudes - np.fft.ifftn(x, norm="ortho")) < 1e-3


def test_the_axes_share_their_ancillas_and_one_epsilon():
    program = qba.dft((1009, 8, 251), epsilon=1e-2)
    assert program.transform.method == "periodic,radix2,periodic"
    alone = [qba.dft(length, epsilon=1e-2) for length in program.shape]
    assert program.error_bound <= 1e-2 < sum(axis.error_bound for axis in alone)
    assert program.ancillas == qba.dft(251, epsilon=0.5e-2).ancillas
    assert [axis.qubits[0] for axis in program.axes] == [11, 8, 0]


def test_counts_are_keyed_by_tuples():
    wave = np.fft.ifftn(np.eye(60)[4 * 10 + 7].reshape(6, 10))
    assert qba.run(qba.dft((6, 10)), wave, shots=20, seed=0).counts == {(4, 7): 20}
    decoder = qba.Decoder.from_json(qba.Decoder.of(qba.dft((6, 10))).to_json())
    assert [decoder.read(4 << 4 | low) for low in (7, 10)] == [(4, 7), None]


def test_a_control_is_one_more_axis():
    x = random_grid((3, 5, 2))
    program = qba.dft((3, 5), "periodic", epsilon=1e-4, controlled=True)
    expected = np.stack([x[..., 0], np.fft.fftn(x[..., 1], norm="ortho")], axis=-1)
    np.testing.assert_allclose(qba.run(program, x).amplitudes, expected, atol=1e-4)


def test_a_phase_between_two_grid_transforms_keeps_the_shape():
    program = qba.qft((3, 5)).then(qba.parse("qba 1\nqubits 5\np q[3] 1/2")).then(qba.dft((3, 5)))
    x = random_grid((3, 5))
    expected = np.fft.fftn(np.fft.ifftn(x) * np.array([[1], [-1], [1]]))
    np.testing.assert_allclose(qba.run(program, x).amplitudes, expected, atol=1e-10)


@pytest.mark.parametrize("dynamic", [False, True])
def test_measured_axes_share_ancillas_only_by_resetting_them(dynamic):
    def build(length, epsilon):
        return qba.dft(length, "bluestein").measured()

    program, x = along_axes((3, 2, 3), (0, 2), 0, build, dynamic=dynamic), random_grid((3, 2, 3))
    assert program.ancillas == build(3, 0).ancillas * (1 if dynamic else 2)
    expected = np.abs(np.fft.fftn(x, axes=(0, 2), norm="ortho")) ** 2
    np.testing.assert_allclose(qba.run(program, x).probabilities, expected, atol=1e-12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: qba.dft(()), "one or more integers"),
        (lambda: qba.dft((6, 0)), "at least 1"),
        (lambda: qba.dft((6, 2.5)), "must be an integer"),
        (lambda: qba.dft((2,) * 40), "too many axes"),
        (lambda: qba.dft((6, 10), axes=2), "no axis 2"),
        (lambda: qba.dft(6, axes=[1]), "no axis 1"),
        (lambda: qba.dft((6, 10), axes=(1, -1)), "each once"),
        (lambda: qba.dft((6, 10), axes=()), "one or more axes"),
        (lambda: qba.dft((6, 10), (0,)), "by keyword"),
        (lambda: qba.run(qba.dft((6, 10)), np.ones((10, 6))), r"shape \(10, 6\)"),
        (lambda: qba.run(qba.dft((6, 10)), np.ones(60)), r"shape \(60,\)"),
    ],
)
def test_a_wrong_shape_or_axis_is_refused(call, message):
    with pytest.raises(qba.QbaError, match=message):
        call()
