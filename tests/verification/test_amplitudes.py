import math
import random
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import qba_ir as qba
from oracles import fourier_matrix
from qba_ir import QFT, PhasePoly, Prepare
from qba_ir.testing import strategies
from qba_ir.verification.claims.amplitudes import gauss_term, sample_amplitudes
from qba_ir.verification.declared import encode
from qba_ir.verification.probes import covering_values
from qba_ir.verification.simulation.product_states import Branch, ProductSimulator
from qba_ir.verification.suite import each_verdict
from qba_ir.verification.symbolic.exact_form import exact_turn

PRIME_256 = 2**256 - 2**224 + 2**192 + 2**96 - 1


def unit(turns):
    return np.exp(2j * np.pi * float(turns % 1))


@given(strategies.programs(max_qubits=11, max_operations=5, postselect=False), st.data())
def test_product_states_agree_with_the_reference(program, data):
    j = data.draw(st.integers(0, program.size - 1))
    simulator = ProductSimulator(program, exact_turn(program))
    state, done = simulator.run(program, [Branch(1, j, {})])
    prefix = program.with_operations(program.operations[:done])
    expected = qba.simulate(prefix, np.eye(1, program.size, j)[0])
    rows = np.argsort(-np.abs(expected))[:32]
    actual = simulator.overlaps([Branch(1, int(row), {}) for row in rows], state)
    np.testing.assert_allclose(actual / 2 ** (program.data_qubits / 2), expected[rows], atol=1e-12)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("size", [3, 6, 7, 12, 13])
def test_the_terms_of_the_formula_sum_to_the_dft(size, sign):
    points = range(size)
    sums = [
        [sum(unit(gauss_term(size, sign, j, k, q)) for q in points) / size for j in points]
        for k in points
    ]
    np.testing.assert_allclose(sums, fourier_matrix(size, sign), atol=1e-13)


def test_the_first_half_is_a_windowed_plane_wave_at_256_bits():
    """|j⟩ → χ(j)·Σ c(y)·e(g·j·y/P)|y⟩, where |c| is the window and c does not depend on j."""
    program = qba.qft(PRIME_256, "periodic")
    simulator = ProductSimulator(program, exact_turn(program))
    *low, top = range(256, program.num_qubits)
    qubits, length = [*range(256), top, *low], 1 << program.ancillas
    span, gain = 1 << len(qubits), -pow(2, -257, PRIME_256)
    draw = random.Random(1).randrange
    outputs = [draw(-span // 2, span // 2) // narrowing for narrowing in (1, 2, 4, 8) * 3]

    def window(position):
        return np.sinh(np.pi * (length / 4 + 1 / 2) * np.sqrt(1 - 4 * position**2))

    def envelope(j):
        state, done = simulator.run(program, [Branch(1, j, {})])
        assert done == len(program) // 2
        assert len(state) <= length
        amplitudes = simulator.overlaps([Branch(1, encode(y, qubits), {}) for y in outputs], state)
        chirp = Fraction((PRIME_256 + 1) * j * j, 2 * PRIME_256)
        return amplitudes / [unit(chirp + Fraction(gain * j * y, PRIME_256)) for y in outputs]

    norm = math.hypot(*window((np.arange(length) + 0.5) / length - 0.5))
    at_zero = envelope(0)
    expected = window(np.array([y / span for y in outputs])) / norm
    np.testing.assert_allclose(np.abs(at_zero), expected, atol=1e-12)
    for j in (PRIME_256 - 1, draw(PRIME_256)):
        np.testing.assert_allclose(envelope(j), at_zero, atol=1e-12)


@pytest.mark.parametrize(
    ("build", "size", "epsilon"),
    [
        (qba.qft, PRIME_256, 1e-7),
        (qba.dft, PRIME_256 - 1, 1e-3),
        (qba.dft, 2**70 + 1, 1e-10),
        (qba.qft, 37 * 2**60, 1e-3),
    ],
    ids=["odd", "even", "just past a power of two", "mostly a power of two"],
)
def test_periodic_transforms_meet_their_bound(build, size, epsilon):
    program = build(size, "periodic", epsilon=epsilon)
    finding = sample_amplitudes(program, program.transform)
    assert finding.upper <= program.error_bound - program.error_budget + 1e-12


def damaged(operation):
    match operation:
        case PhasePoly():
            return operation + PhasePoly.term(Fraction(1, 10**5), qba.Register(operation.qubits))
        case QFT(qubits, multiplier):
            return QFT(qubits, multiplier + 2)
        case Prepare(qubits, amplitudes):
            return Prepare(qubits, np.roll(amplitudes, 1))
    return qba.Gate("x", operation.qubits[-1:])


@pytest.mark.slow
def test_damage_along_the_construction_is_noticed():
    program = qba.qft(4 * (2**31 - 1), "periodic", epsilon=1e-3)
    program = replace(
        program, error_bound=program.error_bound - program.error_budget, error_budget=0
    )
    assert next(each_verdict(program))
    for index in range(len(program)):
        operations = list(program)
        operations[index] = damaged(operations[index])
        assert not next(each_verdict(program.with_operations(operations))), index


@pytest.mark.parametrize("bounds", [[1], [2], [2**32], [33, 33], [37, 100], [1009, 6, 2**20 + 5]])
def test_probes_give_every_pair_of_qubits_every_setting_that_it_can_take(bounds):
    probes = covering_values(bounds)
    assert all(
        value < bound for probe in probes for value, bound in zip(probe, bounds, strict=True)
    )
    bits = [(axis, bit) for axis, bound in enumerate(bounds) for bit in range(bound.bit_length())]
    for pair, setting in product(combinations(bits, 2), product([0, 1], repeat=2)):
        least = [0] * len(bounds)
        for (axis, bit), value in zip(pair, setting, strict=True):
            least[axis] += value << bit
        if all(value < bound for value, bound in zip(least, bounds, strict=True)):
            assert setting in {tuple(p[axis] >> bit & 1 for axis, bit in pair) for p in probes}


def test_a_wrong_chirp_is_noticed():
    program = qba.qft(2**40 + 1, epsilon=1e-3)
    first, *rest = program
    flipped = program.with_operations([first.inverse(), *rest])
    assert sample_amplitudes(flipped, program.transform).upper > 0.1


def test_a_wrong_amplitude_of_an_exact_transform_is_a_difference():
    liar = replace(qba.qft(2**64, "radix2"), transform=qba.Transform(-1, "radix2"))
    verdict = next(each_verdict(liar))
    assert verdict.outcome == "different"
    assert "from input |" in verdict.detail
