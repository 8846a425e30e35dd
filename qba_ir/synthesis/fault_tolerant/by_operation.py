"""A recipe for each kind of operation."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby
from typing import TypeGuard

import numpy as np

from qba_ir.errors import QbaError
from qba_ir.ir import (
    QFT,
    BlockEncodedDiag,
    Conditioned,
    Fourier,
    Gate,
    Measure,
    Operation,
    PhasePoly,
    Postselect,
    Prepare,
    Register,
    Unitary,
    decompose,
)
from qba_ir.ir.arithmetic import Add, Arithmetic, Lookup
from qba_ir.ir.decompose import walsh_coefficients
from qba_ir.ir.gate import cx
from qba_ir.ir.operations import RealArray
from qba_ir.synthesis.fault_tolerant.eighths import (
    as_phase,
    gate,
    global_phase,
    to_z_basis,
)
from qba_ir.synthesis.fault_tolerant.elements import diagonal, ramp, rotation
from qba_ir.synthesis.fault_tolerant.phases import mean, phase_recipe, window_width
from qba_ir.synthesis.fault_tolerant.recipe import Part, Precision, Recipe


def is_exact(operation: Operation) -> TypeGuard[Part]:
    """Whether it is the same at every precision, and so needs no recipe."""
    inner = operation.gate if isinstance(operation, Conditioned) else operation
    if isinstance(inner, Gate):
        return inner.is_clifford_t
    return isinstance(inner, Arithmetic | Measure | Postselect | Unitary)


def recipe_for(operation: Operation, free: int, precision: Precision) -> Recipe:
    """The cheapest way known. The qubits from `free` up are clean, and it may use them."""
    match operation:
        case Gate():
            return _gate(operation, precision)
        case PhasePoly():
            return phase_recipe(operation, free, precision)
        case QFT():
            options = [Recipe([*_multiplication(operation), *_qft_rows(operation, precision)])]
            if math.comb(len(operation.qubits), 2) <= precision.most_rotations:
                layers = decompose(operation)
                options.insert(0, Recipe(recipe_for(layer, free, precision) for layer in layers))
            return precision.cheapest(options)
        case Prepare():
            return Recipe(_cascade(operation, precision))
        case BlockEncodedDiag(register, ancilla):
            phases, angles = operation.angles()
            turned = _multiplexed("ry", 2 * angles, register, ancilla, precision)
            return Recipe([gate("p", ancilla, 4), turned, diagonal(register, phases, precision)])
        case Conditioned(bit, inner):
            plain = _gate(inner, precision, may_add=False)
            gates = (part for part in plain.parts if isinstance(part, Gate))
            return Recipe((Conditioned(bit, part) for part in gates), plain.error)
        case Fourier():
            raise QbaError("a Fourier operation has no gates until expand-fourier opens it")
        case Arithmetic() | Measure() | Postselect() | Unitary():
            return Recipe([operation])


def _gate(operation: Gate, precision: Precision, may_add: bool = True) -> Recipe:
    if operation.is_clifford_t:
        return Recipe([operation])
    if operation.name != "p":
        return Recipe(_gate(step, precision, may_add) for step in as_phase(operation))
    (qubit,) = operation.qubits
    if may_add and operation.turns.denominator.bit_count() == 1:
        return phase_recipe(PhasePoly.term(operation.turns, qubit), qubit + 1, precision)
    return rotation(operation.turns, qubit, precision)


def _qft_rows(qft: QFT, precision: Precision) -> Iterator[Part | Recipe]:
    """One addition for each qubit, and two for the whole, after Park and Ahn.

    A layer's phase x·v/2^k is an addition or a subtraction of v, and terms linear in x and in v.
    Over all the layers, those come to an S on each qubit, less one ramp, both before and after.
    """
    width, negative = len(qft.qubits), qft.multiplier == -1
    sign, register = -1 if negative else 1, Register(qft.qubits)
    linear = Recipe(
        [
            *(gate("p", qubit, 2 * sign) for qubit in qft.qubits),
            ramp(register, width + 1, not negative, precision),
            global_phase(-sign * mean(register) / (2 << width)),
        ]
    )
    yield linear
    outputs = qft.qubits[::-1]
    for done, qubit in enumerate(outputs):
        if done:
            # The outputs beyond the precision are dropped anyway, and all count as one.
            kept = outputs[max(done - precision.bits, 0) : done]
            yield ramp(Register(kept), len(kept) + 2, not negative, precision, flip=qubit)
        yield gate("h", qubit)
    yield from (Gate("swap", [qft.qubits[i], outputs[i]]) for i in range(width // 2))
    yield linear
    yield global_phase(-sign * (Fraction(width, 8) - mean(register) / (2 << width)))


def _multiplication(qft: QFT) -> Iterator[Arithmetic]:
    """x → multiplier·x mod M in place, a window at a time from the top."""
    qubits, factor = qft.qubits, qft.multiplier
    width = window_width(len(qubits) // 2)
    for start in reversed(range(0, len(qubits), width)) if abs(factor) > 1 else ():
        window, above = qubits[start : start + width], qubits[start + width :]
        if above:
            yield Lookup(above, window, [factor * value >> width for value in range(1 << width)])
        for position in reversed(range(1, len(window))):
            yield Add(window[position:], [window[position - 1]], [factor >> 1])


def _cascade(prepare: Prepare, precision: Precision) -> Iterator[Part | Recipe]:
    """`decompose`'s circuit, with each run of rotations and CX on one target as a multiplexer."""
    gates = [step for step in decompose(prepare) if isinstance(step, Gate)]
    axes = list(gates)  # For a CX, the rotation before it.
    for index in range(1, len(gates)):
        if gates[index].name == "cx":
            axes[index] = axes[index - 1]
    for (name, target), run in groupby(
        zip(axes, gates, strict=True), key=lambda pair: (pair[0].name, pair[1].qubits[-1:])
    ):
        steps = [step for _, step in run]
        controls = tuple({step.qubits[0] for step in steps if step.name == "cx"})
        if not controls or name not in ("p", "ry"):
            yield from (_gate(step, precision) for step in steps)
            continue
        # A CX before a rotation negates it, so the angles are the Walsh coefficients of a table.
        coefficients, parity = np.zeros(1 << len(controls)), 0
        for step in steps:
            if step.name == "cx":
                parity ^= 1 << controls.index(step.qubits[0])
            else:
                coefficients[parity] += math.tau * float(step.turns)
        radians = walsh_coefficients(coefficients) * len(coefficients)
        yield _multiplexed(name, radians, controls, target[0], precision)
        yield from (cx(qubit, *target) for i, qubit in enumerate(controls) if parity >> i & 1)
        if name == "p":
            yield global_phase(sum((step.turns for step in steps), Fraction()) / 2)


def _multiplexed(
    name: str, radians: RealArray, controls: tuple[int, ...], target: int, precision: Precision
) -> Recipe:
    """Rotate `target` by `radians[controls]`, about Y for "ry" and about Z for "p"."""
    before = to_z_basis(name, target)
    turned = diagonal(controls, -radians / 2, precision, flip=target)
    return Recipe([*before, turned, *(step.inverse() for step in reversed(before))])
