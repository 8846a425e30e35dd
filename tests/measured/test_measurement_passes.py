"""`drop-unobserved`, `absorb-readout` and `semiclassical` on users' own programs."""

import random
from fractions import Fraction

import numpy as np
import pytest

import qba_ir as qba
from oracles import fourier, random_state


def program(text):
    return qba.parse("qba 1\nqubits 3\n" + text.replace("; ", "\n"))


def cx_count(gates):
    return sum(isinstance(op, qba.Gate) and op.name == "cx" for op in gates)


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        ("drop-unobserved", "h q[0]; p q[0] 1/8; h q[1]; measure q[0] -> m[0]", "0 3"),
        ("drop-unobserved", "cx q[0] q[1]; measure q[0] -> m[0]", "1"),
        ("drop-unobserved", "cx q[0] q[1]; h q[0]; measure q[0] -> m[0]", "0 1 2"),
        ("drop-unobserved", "p q[0] 1/8; cx q[0] q[1]; measure q[1] -> m[0]", "1 2"),
        (
            "drop-unobserved",
            "p q[1] 1/8; cx q[0] q[1]; h q[0]; measure q[0..1] -> m[0..1]",
            "0 1 2 3",
        ),
        ("drop-unobserved", "h q[1]; measure q[0] -> m[0]; postselect q[1] < 1", "0 1 2"),
        ("drop-unobserved", "h q[0]; p q[0] 1/8", "0 1"),
        (
            "absorb-readout",
            "cx q[1] q[0]; p q[0] 1/8; cx q[0] q[1]; measure q[0..1] -> m[0..1]",
            "3",
        ),
        ("absorb-readout", "cx q[0] q[1]; measure q[1] -> m[0]", "0 1"),
        (
            "absorb-readout",
            "cx q[0] q[1]; measure q[0..1] -> m[0..1]; if m[1] h q[2]; measure q[2] -> m[2]",
            "0 1 2 3",
        ),
    ],
)
def test_what_is_kept(name, before, after):
    given = program(before)
    kept = [given.operations[int(index)] for index in after.split()]
    assert list(qba.compile(given, [name])) == kept


def random_program(rng):
    operations, bits = [], []
    for _ in range(rng.randint(2, 12)):
        a, b, c, _ = rng.sample(range(4), 4)
        turns = Fraction(rng.randint(1, 12), 13)
        plain = [qba.Gate("cx", [a, b])] * 3 + [qba.Gate("h", [a]), qba.Gate("x", [a])]
        plain += [qba.Gate("p", [a], turns), qba.Gate("ry", [a], turns)]
        choices = [
            *plain,
            qba.Gate("swap", [a, b]),
            qba.QFT([a, b, c], rng.choice([1, -1, 3])),
            qba.PhasePoly.term(turns, a, qba.Register([b, c])),
            qba.PhasePoly.term(turns, a, b, c),
            qba.Postselect([a, b], 3),
            *[qba.Measure([a], [len(bits)])] * (len(bits) < 2),
            *[qba.Conditioned(bit, rng.choice(plain)) for bit in bits],
        ]
        operations.append(rng.choice(choices))
        bits += operations[-1].bits if isinstance(operations[-1], qba.Measure) else []
    last = rng.sample(range(4), rng.randint(1, 4))
    return qba.Program([*operations, qba.Measure(last, range(len(bits), len(bits) + len(last)))], 4)


def assert_the_passes_keep_the_distribution(seed):
    given, x = random_program(random.Random(seed)), random_state(16, seed)
    try:
        expected = qba.run(given, x)
    except qba.QbaError:  # Its postselections contradict each other.
        return
    for passes in "drop-unobserved", "absorb-readout", "semiclassical", qba.DEFAULT_PASSES:
        rewritten = qba.compile(given, passes)
        result = qba.run(rewritten, x)
        np.testing.assert_allclose(result.probabilities, expected.probabilities, atol=1e-9)
        assert result.success_probability == pytest.approx(expected.success_probability)
        if passes != "semiclassical" and not any(isinstance(op, qba.Conditioned) for op in given):
            assert not any(isinstance(op, qba.Conditioned) for op in rewritten)


def test_random_programs_keep_their_distribution():
    for seed in range(60):
        assert_the_passes_keep_the_distribution(seed)


@pytest.mark.slow
def test_many_random_programs_keep_their_distribution():
    for seed in range(60, 1000):
        assert_the_passes_keep_the_distribution(seed)


def test_a_users_qft_before_a_measurement_needs_no_cx():
    own, x = qba.Program([qba.QFT(range(6))], 6).measured(), random_state(64)
    static, dynamic = qba.compile(own), qba.compile(own, ["semiclassical", *qba.DEFAULT_PASSES])
    assert (cx_count(static), cx_count(dynamic)) == (15, 0)
    for gates in static, dynamic:
        np.testing.assert_allclose(qba.run(gates, x).probabilities, abs(fourier(x, 1)) ** 2)


def test_a_measured_unitary_transform_is_shorter():
    unitary = qba.qft(37, "periodic", epsilon=1e-3)
    assert cx_count(qba.compile(unitary.measured())) < cx_count(qba.compile(unitary))


def test_one_decoder_serves_however_often_a_program_is_compiled():
    given = qba.measured_qft(37)
    once = qba.compile(given)
    assert once.readouts != given.readouts
    assert qba.Decoder.of(given) == qba.Decoder.of(once) == qba.Decoder.of(qba.compile(once))
