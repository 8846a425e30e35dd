"""The checker's power: of 1,000 seeded faults, none that matters may be called equal.

Whether a fault matters is decided without the checker: by numpy where the operator fits, and
elsewhere by assuming that it does, unless the changed gate is itself tiny or has nothing to act on.
"""

import math
import random
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

import qba_ir as qba
from oracles import fourier_matrix
from qba_ir import QFT, Gate, PhasePoly
from qba_ir.verification import compare
from qba_ir.verification.suite import each_verdict

# From 5 bits to 128, by every kind of construction. The first few are quick.
TRANSFORMS = [
    (24, "mixed-radix"),
    (2**32, "auto"),
    (2**31 - 1, "periodic"),
    (23, "periodic"),
    (32, "radix2"),
    (19, "dense"),
    (21, "bluestein"),
    (37, "bluestein-tuned"),
    (101, "periodic"),
    (5 * 2**7, "mixed-radix"),
    (1009, "periodic"),
    (2**13, "radix2"),
    (1000003, "periodic"),
    (3 * 2**24, "mixed-radix"),
    (37 * 2**30, "periodic"),
    (2**47 + 5, "periodic"),
    (1234567890123456817, "periodic"),
    (2**64, "auto"),
    (2**128, "auto"),
    (2**128 - 159, "periodic"),
]
ANGLES = [Fraction(1, 2), Fraction(1, 4), Fraction(-1, 8), Fraction(1, 7), Fraction(1, 10**4)]
ANGLES += [Fraction(1, 10**7), Fraction(1, 10**9)]
MUTATIONS, QUICK = 1000, [0, 1, 2, 20, 21, 22, 40, 41, 42, 61, 62, 81, 102, 121, 141, 142]


@cache
def original(size, method, compiled):
    program = (qba.qft if size % 3 else qba.dft)(size, method, epsilon=1e-7)
    return qba.compile(program) if compiled else program


def random_gate(rng, width):
    name = rng.choice(["h", "x", "cx", "p", "rx", "ry", "gphase"])
    qubits = rng.sample(range(width), {"cx": 2, "gphase": 0}.get(name, 1))
    return Gate(name, qubits, 0 if name in ("h", "x", "cx") else rng.choice(ANGLES))


def with_another_angle(rng, operation):
    """The changed operation, and one that makes the same change if it is put beside the old."""
    turns = rng.choice(ANGLES)
    if isinstance(operation, QFT):
        return QFT(operation.qubits, operation.multiplier + 2), operation
    if isinstance(operation, PhasePoly):
        extra = PhasePoly([(turns, rng.choice(operation.terms)[1])])
        return operation + extra, extra
    name, qubits = operation.name, operation.qubits
    return Gate(name, qubits, operation.turns + turns), Gate(name, qubits, turns)


def has_angle(operation):
    if isinstance(operation, Gate):
        return bool(operation.turns)
    return isinstance(operation, PhasePoly) or (
        isinstance(operation, QFT) and len(operation.qubits) > 1
    )


def mutated(program, kind, rng):
    """The mutant, the operation by which it differs, and the place of that."""
    operations, width = list(program), program.num_qubits
    angled = [index for index, operation in enumerate(operations) if has_angle(operation)]
    if kind == "angle" and angled:
        index = rng.choice(angled)
        operations[index], change = with_another_angle(rng, operations[index])
    elif kind == "lost":
        index = rng.randrange(len(operations))
        change = operations.pop(index)
    else:
        index = rng.randrange(len(operations) + 1)
        swap = Gate("swap", rng.sample(range(width), 2))
        operations.insert(index, change := swap if kind == "swap" else random_gate(rng, width))
    return program.with_operations(operations), change, index


def largest_effect(program, change, index):
    """How far `change` can move the operator, as far as that is plain to see."""
    if isinstance(change, PhasePoly):
        ((turns, factors),) = change.terms[:1]
        reach = abs(turns) * math.prod(1 << len(factor) - factor.signed for factor in factors)
        return math.tau * min(reach, 1) if len(change.terms) == 1 else 2
    if not isinstance(change, Gate):
        return 2
    needed = change.qubits[:1] if change.name in ("p", "cx") else change.qubits
    if change.name in ("p", "cx", "swap") and min(needed) >= program.data_qubits:
        for others in (program.operations[:index], program.operations[index:]):
            if not any(qubit in needed for operation in others for qubit in operation.qubits):
                return 0
    return abs(change.radians) / (2 if change.name[0] == "r" else 1) if change.turns else 2


def distances_by_numpy(program, mutant):
    before, after = qba.operator(program), qba.operator(mutant)
    ideal = np.zeros_like(after)
    ideal[: program.size] = fourier_matrix(program.size, program.transform.sign)
    scale = np.linalg.norm(after) / math.sqrt(program.size) if mutant.postselections else 1
    return np.linalg.norm(after - before, 2), np.linalg.norm(after / (scale or 1) - ideal, 2)


@pytest.mark.parametrize(
    "seed",
    [s if s in QUICK else pytest.param(s, marks=pytest.mark.slow) for s in range(MUTATIONS)],
)
def test_no_fault_that_matters_is_called_equal(seed, record_property):
    variant, which = divmod(seed, len(TRANSFORMS))
    program = original(*TRANSFORMS[which], compiled=variant % 2)
    kind = ["swap", "lost", "added", "angle"][variant // 2 % 4]
    mutant, change, index = mutated(program, kind, random.Random(seed))
    verdicts = compare(program, mutant), next(each_verdict(mutant))
    record_property("outcomes", [verdict.outcome for verdict in verdicts])
    if program.size << program.num_qubits <= 1 << 20:
        for verdict, distance in zip(verdicts, distances_by_numpy(program, mutant), strict=True):
            assert verdict.outcome != ("equal" if distance > verdict.tolerance else "different")
    else:
        for verdict in filter(None, verdicts):
            assert largest_effect(program, change, index) <= verdict.tolerance, (verdict, change)
