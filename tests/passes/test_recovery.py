"""Phases, Hadamards and swaps are found again in circuits of CX and one-qubit gates."""

import random
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest

import qba_ir as qba
from qba_ir import QFT, Gate, Measure, PhasePoly, Program
from qba_passes.recover_hadamards import RecoverHadamards
from qba_passes.recover_phases import RecoverPhases

QUARTER, HALF = Fraction(1, 4), Fraction(1, 2)
#: As exporters write it, up to a global phase.
HADAMARDS = {
    "h": [("h", 0)],
    "ry rx": [("ry", QUARTER), ("rx", HALF)],
    "rz sx rz": [("p", QUARTER), ("rx", QUARTER), ("p", QUARTER)],
    "u3": [("p", HALF), ("ry", QUARTER), ("p", 0)],
    "u3 by two sx": [("p", HALF), ("rx", QUARTER), ("p", -QUARTER), ("rx", QUARTER), ("p", HALF)],
}


def count_cx(program):
    return sum(len(op.qubits) == 2 for op in program if isinstance(op, Gate))


def links(*pairs):
    return [Gate("cx", pair) for pair in pairs]


def controlled_phase(turns, a, b):
    half, link = Gate("p", [b], turns / 2), Gate("cx", (a, b))
    return [Gate("p", [a], turns / 2), link, half.inverse(), link, half]


def spelled_qft(width, hadamard="h"):
    gates = []
    for top in reversed(range(width)):
        gates += [Gate(name, [top], turns) for name, turns in HADAMARDS[hadamard]]
        for low in reversed(range(top)):
            gates += controlled_phase(Fraction(1, 2 << top - low), top, low)
    for a, b in zip(range(width // 2), reversed(range(width)), strict=False):
        gates += links((a, b), (b, a), (a, b))
    return Program(gates, width)


def random_circuit(seed, width=4):
    """Whole patterns among loose gates, shuffled a little so that some only look whole."""
    draw, gates = random.Random(seed), []
    for _ in range(draw.randrange(4, 14)):
        a, b, c = draw.sample(range(width), 3)
        turns = Fraction(draw.randrange(1, 16), draw.choice([4, 16]))
        phase = Gate("p", [b], turns)
        gates += draw.choice(
            [
                *[controlled_phase(turns, a, b)] * 4,
                [*links((a, b)), phase, *links((b, a)), phase, *links((a, b))],
                [*links((a, b)), PhasePoly.term(turns, b, c), *links((a, b))],
                [gate for link in links((a, b), (c, b)) * 2 for gate in (link, phase)],
                [*links((c, a)), *controlled_phase(turns, a, b), *links((c, a))],
                [Gate(draw.choice(["rx", "ry"]), [a], turns), Gate(draw.choice("hx"), [a])],
                links((a, b)),
            ]
        )
    for _ in range(3):
        gates.insert(draw.randrange(len(gates)), gates.pop(draw.randrange(len(gates))))
    return Program(gates, width)


@pytest.mark.parametrize("hadamard", HADAMARDS)
@pytest.mark.parametrize("coupling", [None, "line"])
def test_a_spelled_out_qft_compiles_as_well_as_a_whole_one(hadamard, coupling):
    spelled, whole = spelled_qft(6, hadamard), Program([QFT(range(6))], 6)
    for ending in [], [Measure(range(6))]:
        found, wanted = (
            qba.compile(Program([*program, *ending], 6), coupling=coupling)
            for program in (spelled, whole)
        )
        assert count_cx(found) == count_cx(wanted)
    matrix = qba.operator(qba.compile(spelled, coupling=coupling))
    assert np.allclose(matrix / matrix[0, 0] / 8, np.fft.ifft(np.eye(64), norm="ortho"))


def test_a_run_of_one_qubit_gates_keeps_its_matrix_and_grows_no_longer():
    angles = QUARTER, -QUARTER, HALF, Fraction(8, 7)
    gates = [
        Gate("h", [0]),
        Gate("x", [0]),
        *(Gate(n, [0], t) for n in ("rx", "ry") for t in angles),
    ]
    for first, turns, last in product(gates, [0, *angles], gates):
        run = Program([first, PhasePoly.term(turns, 0), last], 1)
        merged = RecoverHadamards()(run)
        assert np.allclose(qba.operator(merged), qba.operator(run))
        assert sum(len(gate.qubits) for gate in merged) <= 3


def test_ry_then_rx_is_a_hadamard():
    run = Program([Gate("ry", [0], QUARTER), Gate("rx", [0], HALF)], 1)
    assert list(RecoverHadamards()(run)) == [Gate("gphase", [], -QUARTER), Gate("h", [0])]


@pytest.mark.parametrize("seed", range(30))
def test_recovery_keeps_the_operator_and_costs_no_cx(seed):
    program = random_circuit(seed)
    assert np.allclose(qba.operator(qba.compile(program)), qba.operator(program))
    others = [name for name in qba.DEFAULT_PASSES if not name.startswith("recover-")]
    for form in program, program.measured(), Program([*program, Measure(range(4))], 4):
        assert count_cx(qba.compile(form)) <= count_cx(qba.compile(form, others))


def test_angles_may_be_parameters():
    angle = qba.Parameter("angle")
    gates = [g for pair in combinations(range(4), 2) for g in controlled_phase(angle, *pair)]
    program = Program([Gate("h", [0]), Gate("p", [0], angle), Gate("h", [0]), *gates], 4)
    compiled = qba.compile(program)
    assert count_cx(compiled) < count_cx(program)
    assert np.allclose(*(qba.operator(p.bind({"angle": 0.3})) for p in (compiled, program)))


def test_a_chain_of_phases_has_nothing_to_gain_and_is_left_alone():
    pairs = (0, 1), (2, 3), (1, 2)
    chain = Program([g for pair in pairs for g in controlled_phase(Fraction(1, 7), *pair)], 4)
    assert RecoverPhases()(chain) is chain


def test_a_budget_drops_the_same_rotations_as_from_a_whole_qft():
    spelled, whole = spelled_qft(14, "ry rx"), Program([QFT(range(14))], 14)
    found, wanted = (qba.compile(program, epsilon=1e-2) for program in (spelled, whole))
    assert count_cx(found) == count_cx(wanted) < count_cx(qba.compile(whole))
    assert found.error_bound == pytest.approx(wanted.error_bound)


@pytest.mark.parametrize("seed", range(8))
def test_compiling_again_adds_no_cx_and_keeps_to_the_graph(seed):
    ring = [(0, 1), (1, 2), (2, 3), (3, 0)]
    for coupling in None, ring:
        once = qba.compile(random_circuit(seed), coupling=coupling)
        twice = qba.compile(once)
        assert count_cx(twice) <= count_cx(once)
    assert all(sum(gate.qubits) % 2 for gate in twice if len(gate.qubits) == 2)
