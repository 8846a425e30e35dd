"""A verdict on parameters says whether it holds for every value."""

import pytest

import qba_ir as qba
from qba_ir import QFT, Gate, Parameter, PhasePoly, Program, Register
from qba_ir.verification import compare, verify

t, u = Parameter("t"), Parameter("u")


def step(width, time=t, tilt=u - t):
    k = Register(range(width), signed=True)
    mixer = [Gate("rx", [qubit], tilt) for qubit in range(width)]
    return Program([QFT(range(width), -1), PhasePoly.term(time / 2, k, k), *mixer], width)


@pytest.mark.parametrize("width", [3, 40])
@pytest.mark.parametrize("passes", [(), ["approximate:budget=1e-3"]])
def test_compiling_is_proved_for_every_value(width, passes):
    verdict = compare(step(width), qba.compile(qba.compile(step(width), passes)))
    assert verdict
    assert verdict.proved
    assert "for every value" in str(verdict)


@pytest.mark.parametrize(
    "other",
    [
        step(3, time=3 * t),
        step(3, time=u),
        step(3, tilt=u + t),
        step(3).then(Program([Gate("gphase", [], t / 2**90)], 3)),
    ],
)
def test_a_wrong_multiple_is_found_however_small(other):
    verdict = compare(step(3), qba.compile(other))
    assert verdict.outcome == "different"
    assert "at t=" in str(verdict)


def test_a_multiple_that_is_off_by_rounding_is_not_proved():
    for other in step(3, time=t + t / 2**90), step(3, tilt=u - t + u / 10**30):
        assert not compare(step(3), other).proved


def test_without_a_proof_it_says_that_it_sampled():
    hadamard = qba.Unitary([0], [[0.5**0.5, 0.5**0.5], [0.5**0.5, -(0.5**0.5)]])
    tilted = Program([Gate("ry", [0], 0.1), Gate("rx", [0], t), Gate("ry", [0], -0.1)], 1)
    spelt = [Gate("ry", [0], 0.1), hadamard, Gate("p", [0], t), hadamard, Gate("ry", [0], -0.1)]
    verdict = compare(tilted, Program([*spelt, Gate("gphase", [], -t / 2)], 1))
    assert verdict
    assert not verdict.proved
    assert "at 3 values" in str(verdict)


def test_verify_proves_the_gates_and_samples_the_backends():
    gates, *backends = verdicts = verify(step(2))
    assert verdicts
    assert gates.proved
    assert backends
    assert all("only sampled" in str(verdict) and "at t=" in str(verdict) for verdict in backends)


@pytest.mark.parametrize(("size", "is_proved"), [(12, False), (2**20, True)])
def test_a_step_between_fourier_operations(size, is_proved):
    def between(time):
        k = Register(range((size - 1).bit_length()))
        forward = qba.Fourier(k.qubits, size, sign=-1)
        return Program([forward, PhasePoly.term(time, k, k), forward.inverse()], len(k), size=size)

    verdict = compare(between(t / 2), qba.compile(between(t / 2)))
    assert (verdict.outcome, verdict.proved) == ("equal", is_proved)
    assert not compare(between(t / 2), qba.compile(between(3 * t / 2)))
