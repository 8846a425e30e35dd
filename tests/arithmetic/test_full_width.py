"""Every classical step of a 256-bit transform, as X, CX and Toffoli gates on plain integers."""

import math
import random
from fractions import Fraction

import pytest

import qba_ir as qba
from qba_ir.ir import Add, Conditioned, Gate, Program
from qba_ir.methods.arithmetic.construction import unitary_steps
from qba_ir.methods.arithmetic.widths import Widths
from qba_ir.reference.sparse import simulate_sparse

DENSE = random.Random(0).getrandbits(256) | 1 << 255 | 1
SIZES = {
    "random": DENSE,
    "2^255-19": 2**255 - 19,
    "2^256-1": 2**256 - 1,
    "2^255+1": 2**255 + 1,
    "even": DENSE >> 9 << 9,
    "3*2^254": 3 << 254,
    "61 bits": DENSE >> 195,
    **{f"2^{n}{step:+}": 2**n + step for n in (9, 24, 33, 61) for step in (-3, -1, 1, 2)},
}
QUICK = ("random", "2^255-19")


@pytest.fixture(
    scope="module",
    params=[n if n in QUICK else pytest.param(n, marks=pytest.mark.slow) for n in SIZES],
)
def widths(request):
    return Widths.within(SIZES[request.param], 1e-7)


@pytest.fixture(scope="module")
def steps(widths):
    return unitary_steps(widths, 1)


@pytest.fixture
def run(widths, run_lowered):
    """Results hold every qubit, so comparing them also shows that the scratch is back at zero."""
    return lambda operations, states: run_lowered(operations, states, 2 * widths.qft_bits + 64)


def values_below(size):
    rng, half = random.Random(1), 1 << size.bit_length() - 1
    edges = {0, 1, 2, half - 1, half, size // 2, size - 2, size - 1}
    return [*edges, *(rng.randrange(size) for _ in range(24))]


def test_the_slide_is_j_over_n(widths, steps, run):
    window = steps["window"]
    is_classical = [isinstance(op, Add) or getattr(op, "name", "") == "cx" for op in window]
    count = is_classical.index(False)
    inputs = values_below(widths.size)
    results = run(window[:count], inputs)
    for j, result in zip(inputs, results, strict=True):
        slide, rest = divmod(result, 1 << widths.qft_bits + widths.data_bits)
        assert rest == j
        assert abs(slide - Fraction(j << widths.slide_bits, widths.size)) <= widths.slide.error
    assert run(window[-count:], results) == inputs


def test_the_repeats_are_whole_periods_apart(widths, steps, run):
    repeats = 1 << widths.repeat_bits
    cases = [(j, r) for j in values_below(widths.size) for r in range(repeats)]
    results = run(steps["repeat"], [j | r << widths.data_bits for j, r in cases])
    assert results == [
        (j + widths.size * (repeats // 2 - 1 - r)) % 2**widths.qft_bits for j, r in cases
    ]


def test_each_peak_gives_its_k_and_is_erased(widths, steps, run):
    """For every y that the proof counts on. Those of k = 0 wrap around M."""
    modulus, spacing, centre = 1 << widths.qft_bits, widths.spacing, 1 << widths.repeat_bits
    cases = [
        (k, y)
        for k in values_below(widths.size)
        for y in range(math.floor(k * spacing) - centre, math.ceil(k * spacing) + centre)
        if abs(y - k * spacing) < widths.reach
    ]
    assert min(y for _, y in cases) < -10
    found = run(steps["find k"], [y % modulus for _, y in cases])
    assert found == [y + spacing // 2 | k << widths.qft_bits for k, y in cases]

    scale, fractions = 1 << widths.fraction_bits, {}
    for (k, y), result in zip(cases, run(steps["subtract k"], found), strict=True):
        fraction, rest = divmod(result, modulus << widths.data_bits)
        kept, offset = divmod(rest, modulus)
        assert (kept, offset >> widths.peak.qubits, fraction // scale) == (k, 0, 0)
        distance = offset - centre + Fraction(fraction, scale)
        assert abs(distance - (y - k * spacing)) * scale <= widths.position.error * (1 + 1e-12)
        assert fractions.setdefault(k, fraction) == fraction

    states = [(k | f << widths.data_bits) << widths.qft_bits for k, f in fractions.items()]
    assert run(steps["erase fraction"], states) == [k << widths.qft_bits for k in fractions]


def after_measured_erasures(operations, states, fault=lambda gate: False):
    """How far the Clifford+T gates leave a superposition from where the arithmetic takes it."""
    width = 1 + max(max(operation.qubits) for operation in operations)
    gates = qba.compile(Program(operations, width), target="clifford+t")
    state = dict.fromkeys((s % 2**width for s in states), len(states) ** -0.5)
    found = simulate_sparse(gates.with_operations(g for g in gates if not fault(g)), state)
    for operation in operations:
        step = (
            operation
            if isinstance(operation, Add)
            else Add(operation.qubits[1:], operation.qubits[:1])
        )
        state = {step.apply(before): amplitude for before, amplitude in state.items()}
    return max(abs(found.get(s, 0) - state.get(s, 0)) for s in {*found, *state})


def test_erasing_by_measurement_leaves_no_phase():
    rng = random.Random(3)
    weights = [DENSE >> bit for bit in range(4)]
    add = Add(range(256), range(256, 260), weights, -sum(weights) // 2)
    states = [0, 2**260 - 1, *(rng.getrandbits(260) for _ in range(6))]
    assert after_measured_erasures([add], states) < 1e-10

    def is_correction(gate):
        return isinstance(gate, Conditioned) and gate.gate.name != "x"

    assert after_measured_erasures([add], states, is_correction) > 0.1


@pytest.mark.slow
@pytest.mark.parametrize("name", ["repeat", "find k", "subtract k", "erase fraction"])
def test_whole_steps_keep_their_phase(name):
    rng = random.Random(4)
    step = unitary_steps(Widths.within(DENSE, 1e-7), 1)[name]
    assert after_measured_erasures(step, [rng.getrandbits(600) for _ in range(4)]) < 1e-9


def test_a_lost_gate_is_caught(run_gates):
    add = Add(range(256), range(256, 263), [DENSE >> bit for bit in range(7)])
    gates = add.decomposed(range(263, 263 + add.scratch))
    rng = random.Random(2)
    states = [rng.getrandbits(263) for _ in range(64)]
    right = [add.apply(state) for state in states]
    assert run_gates(gates, states) == right
    for lost in rng.sample([i for i, gate in enumerate(gates) if isinstance(gate, Gate)], 5):
        with pytest.raises(AssertionError):
            assert run_gates(gates[:lost] + gates[lost + 1 :], states) == right
