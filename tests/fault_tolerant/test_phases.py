"""Phases through a gradient, at widths far past a state vector, along single paths."""

import math
import random
from fractions import Fraction

import pytest

import qba_ir as qba
from qba_ir.ir import QFT, Gate, PhasePoly, Program, Register, Toffoli

EPSILON = 1e-7
X, Y, Z = Register(range(24)), Register(range(24, 40)), Register(range(40, 43))
SIGNED_X, SIGNED_Y = Register(X.qubits, signed=True), Register(Y.qubits, signed=True)
ODD = Fraction(123_456_789, 1_000_000_007)


def walk(circuit, start, rng):
    """The end and the phase of one path. Each Hadamard picks a value, and ancillas end at zero."""
    bits = [start >> qubit & 1 for qubit in range(circuit.num_qubits)]
    turns, opened = Fraction(), set()
    for gate in circuit:
        *controls, target = gate.qubits or [None]
        if isinstance(gate, Toffoli) or gate.name in ("x", "cx"):
            role = getattr(gate, "role", None)
            assert not (role == "compute" and bits[target])
            bits[target] ^= all(bits[control] for control in controls)
            assert not (role == "erase" and bits[target])
        elif gate.name == "h":
            value = 0 if target in opened else rng.getrandbits(1)
            turns += Fraction(bits[target] * value, 2)
            bits[target] = value
            opened.add(target)
        elif target is None or bits[target]:
            turns += gate.turns
    return sum(bit << qubit for qubit, bit in enumerate(bits)), turns


def gap(turns, ideal):
    return math.tau * abs((turns - ideal + Fraction(1, 2)) % 1 - Fraction(1, 2))


def value(register, state):
    return sum(weight for qubit, weight in register.weighted_bits() if state >> qubit & 1)


def starts(width, rng):
    return [0, (1 << width) - 1, *(rng.getrandbits(width) for _ in range(3))]


PHASES = {
    "ramp": PhasePoly.term(Fraction(1, 1 << 20), X),
    "three ramps": PhasePoly.term(Fraction(-13, 1 << 30), SIGNED_X),
    "lookups": PhasePoly.term(ODD, SIGNED_X),
    "rows": PhasePoly.term(Fraction(-3, 1 << 38), SIGNED_X, Y),
    "rows of two signed": PhasePoly.term(Fraction(1, 1 << 41), SIGNED_X, SIGNED_Y),
    "product": PhasePoly.term(ODD, X, SIGNED_Y),
    "small product": PhasePoly.term(ODD / (1 << 30), SIGNED_X, Y),
    "chirp": PhasePoly.term(ODD, SIGNED_X, SIGNED_X),
    "exact chirp": PhasePoly.term(Fraction(1, 1 << 25), X, X),
    "controlled chirp": PhasePoly.term(ODD, 42, X, X),
    "control inside": PhasePoly.term(ODD, 3, X, Y),
    "two controls": PhasePoly.term(ODD, 41, 42, X),
    "cubic": PhasePoly.term(ODD, Z, Y, Y),
    "table": PhasePoly.term(ODD, Z, Z, 5, 6) + PhasePoly.term(Fraction(1, 7), Z, 7),
    "bits": PhasePoly.sum(PhasePoly.term(Fraction(1, 1 << q), 0, q, q + 1) for q in range(1, 40)),
}


@pytest.mark.parametrize("name", PHASES)
def test_a_phase_is_within_its_bound_and_leaves_every_qubit_as_it_was(name):
    phase, rng = PHASES[name], random.Random(name)
    # A wide ramp beside it pays for the gradient, so that the phase is free to use it.
    phase += PhasePoly.term(Fraction(1, 1 << 60), Register(range(43, 73)), Register(range(73, 103)))
    circuit = qba.compile(Program([phase], 103), target="toffoli", epsilon=EPSILON)
    assert any(isinstance(gate, Gate) and gate.name == "h" for gate in circuit)
    for start in starts(103, rng):
        end, turns = walk(circuit, start, rng)
        ideal = sum(c * math.prod(value(r, start) for r in factors) for c, factors in phase.terms)
        assert end == start
        assert gap(turns, ideal) <= circuit.error_bound - circuit.error_budget + 1e-20


@pytest.mark.parametrize(
    ("width", "multiplier"), [(9, 1), (9, -1), (61, -1), (40, 3**20), (13, -5), (256, 1)]
)
def test_each_entry_of_a_qft_has_its_phase(width, multiplier):
    rng = random.Random(width)
    program = Program([QFT(range(width), multiplier)], width)
    circuit = qba.compile(program, target="toffoli", epsilon=EPSILON)
    for start in starts(width, rng)[1 : 2 if width > 100 else None]:
        end, turns = walk(circuit, start, rng)
        assert end < 1 << width
        error = gap(turns, Fraction(multiplier * start * end, 1 << width))
        assert error <= circuit.error_bound - circuit.error_budget + 1e-20 <= EPSILON


def test_the_walk_notices_a_lost_t_gate():
    circuit = qba.compile(Program([QFT(range(20))], 20), target="toffoli", epsilon=EPSILON)
    eighths = [i for i, op in enumerate(circuit) if getattr(op, "turns", 0) == Fraction(1, 8)]
    lost = eighths[len(eighths) // 2]
    broken = circuit.with_operations(op for i, op in enumerate(circuit) if i != lost)
    rng = random.Random(0)
    paths = [(start, *walk(broken, start, rng)) for start in starts(20, rng) * 3]
    assert max(gap(turns, Fraction(start * end, 1 << 20)) for start, end, turns in paths) > 0.7
