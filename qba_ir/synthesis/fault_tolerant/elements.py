"""The smallest recipes: one rotation, one addition into the gradient, one table."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from qba_ir.ir import Gate, Register
from qba_ir.ir.arithmetic import Toffoli
from qba_ir.ir.decompose import walsh_coefficients
from qba_ir.ir.gate import cx
from qba_ir.ir.numbers import reduce_turns, turns_from_radians
from qba_ir.ir.operations import RealArray
from qba_ir.synthesis.fault_tolerant.eighths import (
    HALF,
    QUARTER,
    gate,
    global_phase,
    skipping_error,
    split_eighths,
)
from qba_ir.synthesis.fault_tolerant.gradient import EXACT_DEPTH, Ramp, Table
from qba_ir.synthesis.fault_tolerant.recipe import Precision, Recipe

#: A lookup holds a scratch qubit for each entry, so longer tables are cut up.
TABLE_QUBITS = 6


def rotation(turns: Fraction, qubit: int, precision: Precision) -> Recipe:
    """A `p` gate, or the nearest Clifford+T one if that is within the precision."""
    eighths, rest = split_eighths(turns)
    if abs(rest) > precision.step:
        return Recipe([Gate("p", [qubit], turns)])
    nearest = [gate("p", qubit, eighths % 8)] if eighths % 8 else []
    return Recipe([*nearest, global_phase(rest / 2)], skipping_error(rest))


def under_and(qubits: Sequence[int], free: int, inner: Recipe) -> Recipe:
    """`inner`, while the qubit `and_qubit(qubits, free)` holds the product of `qubits`."""
    held = [qubits[0], *range(free, free + len(qubits) - 1)]
    ands = [Toffoli(held[i], qubit, held[i + 1], "compute") for i, qubit in enumerate(qubits[1:])]
    return Recipe([*ands, inner, *(toffoli.inverse() for toffoli in reversed(ands))])


def and_qubit(qubits: Sequence[int], free: int) -> int:
    return free + len(qubits) - 2 if len(qubits) > 1 else qubits[0]


def bit_product(turns: Fraction, qubits: Sequence[int], free: int, precision: Precision) -> Recipe:
    """A phase where all of `qubits` are set. The qubits from `free` up are clean."""
    turns = reduce_turns(turns)
    if not qubits:
        return Recipe([global_phase(turns)])
    if abs(turns) <= precision.step:
        return Recipe([global_phase(turns / 2)], skipping_error(turns))
    *others, last = qubits
    if not others or abs(turns) not in (HALF, QUARTER):
        return under_and(qubits, free, rotation(turns, and_qubit(qubits, free), precision))
    # 2·a·b = a + b − (a XOR b), which spares the last AND of a CZ or a CS.
    first, eighths = and_qubit(others, free), int(4 * turns)
    parity = [cx(first, last), gate("p", last, -eighths), cx(first, last)]
    both = [gate("p", first, eighths), gate("p", last, eighths)]
    return under_and(others, free, Recipe([*both, *parity]))


def ramp(
    register: Register, depth: int, negative: bool, precision: Precision, flip: int | None = None
) -> Recipe:
    """A `Ramp` without the bits that are below the precision, or worth whole pairs of turns."""
    start = min(max(depth - precision.bits, 0), len(register))
    stop = min(max(depth + 1, 0), len(register))
    error = math.ldexp(math.pi, start - depth) if start else 0.0
    if start >= stop:
        return Recipe(error=error)
    signed = register.signed and stop == len(register)
    return Recipe([Ramp(register.qubits[start:stop], signed, depth - start, negative, flip)], error)


def table(
    address: Sequence[int],
    turns: Sequence[Fraction],
    precision: Precision,
    flips: Sequence[int] = (),
) -> Recipe:
    """The phase `turns[address]` in one lookup, negated by each of `flips` that is set."""
    scale = 1 << precision.bits
    entries = [round(angle * scale) for angle in turns]
    worst = max(abs(angle * scale - entry) for angle, entry in zip(turns, entries, strict=True))
    error = math.tau * float(worst / scale)
    unit = math.gcd(scale, *entries)
    if unit == scale:
        return Recipe(error=error)
    depth = max((scale // unit).bit_length() - 1, EXACT_DEPTH + 1)
    reduced = tuple(entry % scale >> (precision.bits - depth) for entry in entries)
    return Recipe([Table(tuple(address), reduced, depth, tuple(flips))], error)


def diagonal(
    qubits: Sequence[int], radians: RealArray, precision: Precision, flip: int | None = None
) -> Recipe:
    """The phase `radians[qubits]`, negated where `flip` is set."""
    widths = [0] if len(radians) <= precision.most_rotations else []
    widths += [min(len(qubits), TABLE_QUBITS)] if qubits else []
    flips = [] if flip is None else [flip]
    return precision.cheapest(_walsh(qubits, radians, low, flips, precision) for low in widths)


def _walsh(
    qubits: Sequence[int], radians: RealArray, low: int, flips: list[int], precision: Precision
) -> Recipe:
    """A table on the `low` qubits for each parity of the others, which chooses its sign."""
    columns = radians.reshape(-1, 1 << low).T
    pieces = []
    for mask, row in enumerate(np.array([walsh_coefficients(column) for column in columns]).T):
        signs = flips + [qubit for i, qubit in enumerate(qubits[low:]) if mask >> i & 1]
        turns = [turns_from_radians(angle) for angle in row]
        if low:
            pieces.append(table(qubits[:low], turns, precision, signs))
        elif signs:
            parity = [cx(other, signs[0]) for other in signs[1:]]
            turned = rotation(-2 * turns[0], signs[0], precision)
            pieces.append(Recipe([*parity, turned, *parity, global_phase(turns[0])]))
        else:
            pieces.append(Recipe([global_phase(turns[0])]))
    return Recipe(pieces)
