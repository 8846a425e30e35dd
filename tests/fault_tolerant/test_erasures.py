"""ANDs in Clifford+T: every outcome of an erasing measurement must leave the same phases."""

import cmath
import itertools
import random
from collections import defaultdict
from fractions import Fraction

import pytest

import qba_ir as qba
from qba_ir.ir import Add, Conditioned, Lookup, Measure, Program, Toffoli


def follow(circuit, state, outcomes):
    """A sparse state after the run on which the measurements give `outcomes`, each at odds of ½."""
    bits = {}
    for gate in circuit:
        if isinstance(gate, Measure):
            found = bits[gate.bits[0]] = next(outcomes)
            state = {s: a * 2**0.5 for s, a in state.items() if s >> gate.qubits[0] & 1 == found}
        elif not isinstance(gate, Conditioned):
            state = after(gate, state)
        elif bits[gate.bit]:
            state = after(gate.gate, state)
    return state


def after(gate, state):
    *controls, mask = [1 << qubit for qubit in gate.qubits] or [0]
    if gate.name in ("x", "cx"):
        control = sum(controls)
        return {s ^ mask if s & control == control else s: a for s, a in state.items()}
    if gate.name == "h":
        mixed = defaultdict(complex)
        for s, a in state.items():
            mixed[s & ~mask] += a * 0.5**0.5
            mixed[s | mask] += a * 0.5**0.5 * (-1 if s & mask else 1)
        return {s: a for s, a in mixed.items() if abs(a) > 1e-9}
    factor = cmath.exp(1j * gate.radians)
    return {s: a * factor if s & mask == mask else a for s, a in state.items()}


def coins(rng):
    return iter(lambda: rng.getrandbits(1), None)


def in_clifford_t(operations, width, ancillas=0):
    return qba.compile(Program(operations, width, ancillas), target="clifford+t")


@pytest.mark.parametrize("outcomes", list(itertools.product([0, 1], repeat=2)))
def test_every_run_of_a_three_control_flip_is_exact(outcomes):
    ands = [Toffoli(0, 1, 4, "compute"), Toffoli(4, 2, 3), Toffoli(0, 1, 4, "erase")]
    circuit = in_clifford_t(ands, 4, 1)
    assert (circuit.error_bound, circuit.num_bits, circuit.coherent) == (0, 2, True)
    assert sum(getattr(gate, "turns", Fraction()).denominator == 8 for gate in circuit) == 8
    for start in range(16):
        flipped = start ^ 8 if start & 7 == 7 else start
        assert follow(circuit, {start: 1}, iter(outcomes)) == pytest.approx({flipped: 1})


RNG = random.Random(256)
TARGET, SOURCE, TOP = range(256), range(256, 512), (1 << 256) - 1
TABLE = [RNG.getrandbits(256) for _ in range(16)]
SUMS = {
    "register": (Add(TARGET, SOURCE), lambda x: x),
    "constant": (Add(TARGET, constant=-TABLE[0]), lambda x: -TABLE[0]),
    "controlled": (
        Add(TARGET, [256], [TABLE[1]], 5, [257]),
        lambda x: (x >> 1 & 1) * (5 + (x & 1) * TABLE[1]),
    ),
    "lookup": (Lookup(TARGET, SOURCE[:4], TABLE), lambda x: TABLE[x % 16]),
}


@pytest.mark.parametrize("name", SUMS)
def test_a_sum_of_256_bits_keeps_the_phases_of_a_superposition(name):
    operation, addend = SUMS[name]
    rng = random.Random(name)
    pairs = [
        (0, 0),
        (TOP, TOP),
        (TOP, 1),
        *((rng.getrandbits(256), rng.getrandbits(256)) for _ in range(3)),
    ]
    amplitudes = [cmath.exp(1j * k) for k in range(len(pairs))]
    before = {t | x << 256: a for (t, x), a in zip(pairs, amplitudes, strict=True)}
    ideal = {(s & ~TOP) | (s + addend(s >> 256)) & TOP: a for s, a in before.items()}
    assert follow(in_clifford_t([operation], 512), before, coins(rng)) == pytest.approx(ideal)


def test_a_missing_correction_is_noticed():
    circuit = in_clifford_t([Add([0, 1], [2, 3])], 4)
    kept = (op for op in circuit if not (isinstance(op, Conditioned) and op.gate.name == "cx"))
    broken, before = circuit.with_operations(kept), {0: 1, 0b0101: 1}
    assert follow(circuit, before, itertools.repeat(1)) == pytest.approx({0: 1, 0b0110: 1})
    assert follow(broken, before, itertools.repeat(1)) == pytest.approx({0: 1, 0b0110: -1})
