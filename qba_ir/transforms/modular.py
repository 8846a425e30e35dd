"""`add_mod` and `uniform`: the shifts of Z_N, and the state that they all leave alone."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from qba_ir.ir import Domain, Gate, Operation, Program
from qba_ir.ir.domain import qubits_for
from qba_ir.ir.fourier import checked_size
from qba_ir.ir.gate import cx
from qba_ir.ir.numbers import integer, turns_from_radians
from qba_ir.ir.target import target_named
from qba_ir.methods.modular import add_modulo, under
from qba_ir.synthesis.arithmetic import LONGEST_FOURIER_ADDER
from qba_ir.transforms.grid import Size, along_axes


def add_mod(
    size: int, constant: int | None = None, *, controlled: bool = False, target: str = "cx"
) -> Program:
    """|j⟩ → |j + `constant` mod N⟩ for j < N = `size`, exactly and with one ancilla.

    Past 19 bits, and where T gates count, compiling adds about n more for its ripple adders.
    Without a constant it is |a⟩|b⟩ → |a⟩|a + b mod N⟩, on the shape (N, N). `controlled` and
    `target` are those of `dft`.
    """
    width = qubits_for(size := checked_size(size))
    if constant is None:
        weights = {width + bit: 1 << bit for bit in range(width)}
        ripples = target_named(target).counts_t or width >= LONGEST_FOURIER_ADDER
        adder = add_modulo(range(width), size, 2 * width, 0, weights, apart=ripples)
        program = _program(adder * (size > 1), 2 * width, target, shape=(size, size))
        return program.controlled() if controlled else program
    addend = integer(constant, "the constant") % size
    if not controlled:
        adder = add_modulo(range(width), size, width, addend, {})
        return _program(adder * bool(addend), width, target, size=size)
    # The control, which is qubit 0, weighs the constant.
    adder = add_modulo(range(1, width + 1), size, width + 1, 0, {0: addend})
    return _program(adder * bool(addend), width + 1, target, size=2 * size)


def uniform(size: Size) -> Program:
    """|0⟩ → Σ_j |j⟩/√N over j < N = `size`, or over the points of a shape. It needs no ancilla."""
    program = along_axes(size, None, 0.0, lambda length, _: _uniform(length))
    zero = Domain(range(program.data_qubits), 1)
    return replace(program, inputs=(zero,), outputs=program.axes)


def _program(
    operations: list[Operation],
    width: int,
    target: str,
    size: int | None = None,
    shape: tuple[int, ...] | None = None,
) -> Program:
    has_flag = any(width in operation.qubits for operation in operations)
    program = Program(operations, width, int(has_flag), size=size, shape=shape, target=target)
    return replace(program, outputs=program.input_domains)


def _uniform(size: int) -> Program:
    """After Shukla and Vedula (arXiv:2306.11747): j < N first falls below N at a set bit of N."""
    width = qubits_for(size)
    ones = [bit for bit in reversed(range(size.bit_length())) if size >> bit & 1]
    operations: list[Operation] = [Gate("h", [qubit]) for qubit in range(ones[-1])]
    # From the top down, each set bit of N stays set with the weight of those below it.
    for index, bit in enumerate(ones[:-1]):
        stays = size % (1 << bit) / (size % (2 << bit))
        angle = turns_from_radians(2 * math.asin(math.sqrt(stays)))
        if not index:
            operations.append(Gate("ry", [bit], angle))
        else:  # On |0⟩, a controlled rotation takes one CX.
            tilt = Gate("ry", [bit], Fraction(1, 4) - angle / 2)
            operations += [tilt, cx(ones[index - 1], bit), tilt.inverse()]
    # Below a set bit that fell, every qubit is free.
    for above, below in reversed(list(pairwise(ones))):
        hadamards: list[Operation] = [Gate("h", [qubit]) for qubit in range(below, above)]
        flip = Gate("x", [above])
        operations += [flip, *under([above], hadamards), flip]
    return Program(operations, width, size=size)
