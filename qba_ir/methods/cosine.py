"""Cosine and sine transforms: fold the data out to a circle of 2L points, transform, and unfold.

A point j stands for the pair ±v, with v = j + ½ or a whole number. `docs/mathematics.md` has more.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from qba_ir.ir import Add, Fourier, Gate, Operation, PhasePoly, Program, Register, Toffoli, Unitary
from qba_ir.ir.domain import qubits_for
from qba_ir.ir.gate import cx
from qba_ir.ir.operations import inverted

_HALF, _QUARTER = Fraction(1, 2), Fraction(1, 4)
# An X between Y rotations by these angles is a reflection that takes one state to another.
_PLUS_TO_ZERO, _PLUS_TO_ONE, _MINUS_TO_MINUS_ONE = Fraction(1, 8), Fraction(-1, 8), Fraction(5, 8)


def folded(size: int, kind: int, is_sine: bool, method: str, max_ancillas: int | None) -> Program:
    """The transform of type `kind`, around one `Fourier`."""
    half = size + (kind == 1) * (1 if is_sine else -1)
    width = qubits_for(size + (kind == 1 and is_sine))
    circle = _Circle(half, size, is_sine, range(width), width, range(width + 1, 2 * width))
    is_shifted = {1: (False, False), 2: (True, False), 3: (False, True), 4: (True, True)}[kind]
    a, b = (_HALF * shifted - half for shifted in is_shifted)
    extended, points = Register(range(width + 1)), 2 * half
    room = None if max_ancillas is None else max(max_ancillas - width - 1 + qubits_for(size), 0)
    operations = [
        *circle.fold(is_shifted[0]),
        # (u + a)·(u′ + b)/2L is the plain transform between two linear phases.
        PhasePoly.term(b / points, extended),
        Fourier(extended.qubits, points, method=method, max_ancillas=room, in_range=True),
        PhasePoly([(a / points, [extended]), (a * b / points - _QUARTER * is_sine, [])]),
        *inverted(circle.fold(is_shifted[1])),
    ]
    qubits = 1 + max(max(operation.qubits, default=0) for operation in operations)
    return Program(operations, qubits_for(size), qubits - qubits_for(size), size=size)


def dense(size: int, kind: int, is_sine: bool) -> Program:
    from scipy.fft import dct, dst

    transform: Any = dst if is_sine else dct
    matrix = transform(np.eye(size), kind, axis=0, norm="ortho")
    return Program([Unitary(range(qubits_for(size)), matrix)], qubits_for(size), size=size)


@dataclass(frozen=True)
class _Circle:
    """The points −L ≤ v < L, held as u = v + L on `low` and `sign`, for L = `half`."""

    half: int
    size: int
    is_sine: bool
    low: Sequence[int]
    sign: int
    scratch: Sequence[int]

    def fold(self, is_shifted: bool) -> list[Operation]:
        """|j⟩ → (|v⟩ ± |−v⟩)/√2. The points 0 and −L are their own images, and stay single."""
        flip = [Gate("x", [self.sign])]
        operations: list[Operation] = [*flip * self.is_sine, Gate("h", [self.sign])]
        # The complement of j is −1 − j, which is the image of j + ½ as it stands.
        complement = [cx(self.sign, qubit) for qubit in self.low]
        if is_shifted:
            operations += complement
        elif self.is_sine:  # v = j + 1
            if self.size == self.half:
                operations += self._reflect_at_top(self.half - 1, _MINUS_TO_MINUS_ONE)
            operations += [*complement, *flip, *self._increment(), *flip]
        else:  # v = j
            zeros = [Gate("x", [qubit]) for qubit in self.low]
            operations += [*zeros, *self._reflect_where(self.low, _PLUS_TO_ZERO), *zeros]
            if self.size > self.half:
                operations += self._reflect_at_top(self.half, _PLUS_TO_ONE)
            operations += [*complement, *self._increment()]
        return [*operations, Add([*self.low, self.sign], constant=self.half)]

    def _reflect_at_top(self, largest: int, tilt: Fraction) -> list[Operation]:
        """No smaller value has all the set bits of the largest."""
        ones = [qubit for bit, qubit in enumerate(self.low) if largest >> bit & 1]
        return self._reflect_where(ones, tilt)

    def _reflect_where(self, qubits: Sequence[int], tilt: Fraction) -> list[Operation]:
        """Reflect the sign where all of `qubits` are set."""
        ands, turn = self._ladder(qubits), Gate("ry", [self.sign], tilt)
        switch = ands[-1].target if ands else qubits[0]
        return [*ands, turn, cx(switch, self.sign), turn.inverse(), *inverted(ands)]

    def _increment(self) -> list[Operation]:
        """low += sign."""
        ands = self._ladder([self.sign, *self.low[:-1]])
        operations: list[Operation] = [*ands]
        for carry, qubit in reversed(list(zip(ands, self.low[1:], strict=True))):
            operations += [cx(carry.target, qubit), carry.inverse()]
        return [*operations, cx(self.sign, self.low[0])]

    def _ladder(self, qubits: Sequence[int]) -> list[Toffoli]:
        """The products of the first two of `qubits`, the first three, and so on."""
        held = [*qubits[:1], *self.scratch]
        return [Toffoli(held[i], q, held[i + 1], "compute") for i, q in enumerate(qubits[1:])]
