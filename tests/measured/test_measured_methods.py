"""The measured transforms against numpy, their CX counts, and what they refuse."""

import numpy as np
import pytest

import qba_ir as qba
from oracles import fourier, random_state


def cx_count(program):
    return sum(isinstance(op, qba.Gate) and op.name == "cx" for op in qba.compile(program))


def variation(probabilities, amplitudes):
    return np.abs(probabilities - np.abs(amplitudes) ** 2).sum() / 2


@pytest.mark.parametrize("dynamic", [False, True])
@pytest.mark.parametrize("method", ["auto", "heralded", "certain", "mixed-radix", "padded"])
@pytest.mark.parametrize("size", [1, 2, 3, 8, 12, 13, 22])
def test_the_distribution_is_numpys(size, method, dynamic):
    sign, build = (1, qba.measured_qft) if size % 3 else (-1, qba.measured_dft)
    program, x = build(size, method, dynamic=dynamic), random_state(size)
    assert method == "padded" or program.error_bound <= 1e-3
    assert qba.parse(str(program)) == program
    for form in program, qba.compile(program):
        result = qba.run(form, x)
        assert variation(result.probabilities, fourier(x, sign)) <= form.error_bound + 1e-12
        is_heralded = program.transform.method == "heralded" and size.bit_count() > 1
        assert result.success_probability == pytest.approx(0.5 if is_heralded else 1)
        assert dynamic or not any(isinstance(op, qba.Conditioned) for op in form)


@pytest.mark.parametrize(
    ("sizes", "most"),
    [((29, 30, 31), 50), ((97, 101, 102), 72), ((241, 251), 85), ((1009, 1013, 1021), 110)],
)
def test_static_cx(sizes, most):
    assert max(cx_count(qba.measured_qft(size, "heralded", 1e-2)) for size in sizes) <= most


@pytest.mark.parametrize("size", [31, 33, 231, 1009, 2**61 - 1, 2**64 + 2])
def test_dynamic_cx_do_not_grow(size):
    assert cx_count(qba.measured_qft(size, "heralded", 1e-2, dynamic=True)) <= 25


@pytest.mark.slow
def test_cx_at_every_size_to_1024():
    for size in range(17, 1025):
        most = {5: 50, 6: 72, 7: 72, 8: 85, 9: 110, 10: 110}[(size - 1).bit_length()]
        assert cx_count(qba.measured_qft(size, "heralded", 1e-2)) <= most
        assert cx_count(qba.measured_qft(size, "heralded", 1e-2, dynamic=True)) <= 25


@pytest.mark.parametrize(
    ("size", "dynamic"), [(7, False), (9, False), (120, False), (1009, False), (13, True)]
)
def test_auto_has_the_fewest_cx_for_each_accepted_shot(size, dynamic):
    def cost(method):
        program = qba.measured_qft(size, method, 1e-2, dynamic)
        return cx_count(program) * (2 if program.transform.method == "heralded" else 1)

    methods = ["heralded", "certain"] + ["mixed-radix"] * (size < 1000)
    assert cost("auto") == min(map(cost, methods))


@pytest.mark.parametrize("dynamic", [False, True])
@pytest.mark.parametrize(("shape", "axes"), [((5, 6), None), ((3, 2, 5), (0, 2)), ((7, 3), 0)])
def test_a_grid(shape, axes, dynamic):
    program = qba.measured_dft(shape, "heralded", 0.02, dynamic, axes=axes)
    x = random_state(np.prod(shape)).reshape(shape)
    ideal = np.fft.fftn(x, axes=axes if axes is None else np.ravel(axes), norm="ortho")
    result = qba.run(qba.compile(program), x)
    assert variation(result.probabilities, ideal) <= program.error_bound <= 0.02


def test_auto_counts_what_a_herald_costs_the_other_axes():
    assert qba.measured_qft(1009, epsilon=1e-2).transform.method == "heralded"
    assert qba.measured_qft((1009, 1009), epsilon=2e-2).transform.method == "certain"


def test_an_epsilon_of_zero_takes_an_exact_method():
    assert qba.measured_qft(100, epsilon=0).error_bound == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((0,), "at least 1"),
        ((7.5,), "integer"),
        ((7, "periodic"), "unknown measured method"),
        ((7, "radix2"), "power of two"),
        ((1009, "dense"), "too many points"),
        ((1009, "mixed-radix"), "too many points"),
        ((1009, "auto", 0), "at least 1e-13"),
        ((7, "heralded", -1), "epsilon"),
        ((7, "heralded", 1e-3, "no"), "True or False"),
        ((2**20000,), "too many bits"),
    ],
)
def test_bad_requests(arguments, message):
    with pytest.raises(qba.QbaError, match=message):
        qba.measured_qft(*arguments)


def test_dynamic_does_not_apply_to_clifford_t():
    with pytest.raises(qba.QbaError, match="does not apply"):
        qba.measured_qft(37, dynamic=True, target="clifford+t")


@pytest.mark.parametrize("size", [2**100 - 1, 2**100 + 1, 2**102 // 3])
def test_a_size_that_floats_round_to_a_simple_ratio(size):
    assert qba.measured_qft(size, "heralded", 1e-2).error_bound <= 1e-2
    assert 0.5 < qba.measured_qft(size, "padded").error_bound <= 1


def test_a_wide_estimate_knows_the_acceptance():
    sizes = [2**61 - 1, 3 * 2**60]
    found = [qba.estimate(qba.measured_qft(size)).success_probability for size in sizes]
    assert found == [0.5, 1]
