"""Phases by addition into a phase gradient.

Qubit k of the gradient is |0⟩ + exp(−2πi/2^(k+1))|1⟩. Read as a binary fraction, with qubit 0 worth
a half, it is an eigenstate of addition: adding v leaves it as it was, times exp(2πi·v).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from qba_ir.ir import Gate, Operation
from qba_ir.ir.arithmetic import Lookup, Toffoli
from qba_ir.ir.gate import cx
from qba_ir.ir.register import Placement
from qba_ir.synthesis.fault_tolerant.eighths import gate, global_phase

#: Z, S and T do the work of this many of the gradient's top qubits.
EXACT_DEPTH = 3


@dataclass(frozen=True)
class Ramp:
    """The phase ±(v − mean)/2^depth turns for the value v of a register.

    Complementing v negates this phase exactly. So its sign may depend on the qubit `flip` for the
    price of CX gates, which halves the cost of a controlled addition.
    """

    register: tuple[int, ...]
    signed: bool
    depth: int
    negative: bool
    flip: int | None

    @property
    def qubits(self) -> tuple[int, ...]:
        return self.register if self.flip is None else (*self.register, self.flip)

    @property
    def toffolis(self) -> int:
        return max(self.depth - EXACT_DEPTH, 0)

    @property
    def scratch(self) -> int:
        return self.toffolis

    @property
    def t_gates(self) -> int:
        """Outside the ANDs: one on the last carry, and one on the bit that is worth an eighth."""
        return (self.toffolis > 0) + (0 <= self.depth - EXACT_DEPTH < len(self.register))

    def relabel(self, placement: Placement) -> Ramp:
        flip = None if self.flip is None else placement[self.flip]
        return replace(self, register=tuple(placement[q] for q in self.register), flip=flip)

    def decomposed(self, gradient: Sequence[int], scratch: Sequence[int]) -> list[Operation]:
        *low, top = self.register
        inverted = [*low * self.negative, *[top] * (self.negative != self.signed)]
        signs: list[Operation] = [gate("x", qubit) for qubit in inverted]
        if self.flip is not None:
            signs += [cx(self.flip, qubit) for qubit in self.register]
        exact = [
            gate("p", qubit, 1 << (position + EXACT_DEPTH - self.depth))
            for position, qubit in enumerate(self.register)
            if position >= self.toffolis
        ]
        added = _add(self.register, gradient[EXACT_DEPTH : self.depth][::-1], scratch)
        mean = Fraction((1 << len(self.register)) - 1, 2 << self.depth)
        return [*signs, *exact, *(added if self.toffolis else []), *signs, global_phase(-mean)]


@dataclass(frozen=True)
class Table:
    """The phase `entries[address]`/2^depth turns, negated by each qubit of `flips` that is set."""

    address: tuple[int, ...]
    entries: tuple[int, ...]
    depth: int
    flips: tuple[int, ...]
    t_gates = 0

    @property
    def qubits(self) -> tuple[int, ...]:
        return (*self.address, *self.flips)

    @property
    def toffolis(self) -> int:
        return self._unplaced().toffolis

    @property
    def scratch(self) -> int:
        return self._unplaced().scratch

    def relabel(self, placement: Placement) -> Table:
        address, flips = (tuple(placement[q] for q in part) for part in (self.address, self.flips))
        return replace(self, address=address, flips=flips)

    def decomposed(self, gradient: Sequence[int], scratch: Sequence[int]) -> list[Operation]:
        target = gradient[: self.depth][::-1]
        # Adding to a register's complement subtracts from the register.
        signs: list[Gate] = [cx(flip, qubit) for flip in self.flips[:1] for qubit in target]
        parity = [cx(other, self.flips[0]) for other in self.flips[1:]]
        added = Lookup(target, self.address, self.entries).decomposed(scratch)
        return [*parity, *signs, *added, *signs, *parity]

    def _unplaced(self) -> Lookup:
        address = range(self.depth, self.depth + len(self.address))
        return Lookup(range(self.depth), address, self.entries)


def _add(addend: Sequence[int], target: Sequence[int], carries: Sequence[int]) -> list[Operation]:
    """Gidney's adder (arXiv:1709.06648), with a T on the last carry in place of its addition."""
    up: list[Operation] = []
    down: list[Operation] = []
    for position, qubit in enumerate(target):
        out = carries[position]
        if 0 < position < len(addend):
            bit, carry = addend[position], carries[position - 1]
            up += [cx(carry, bit), cx(carry, qubit), Toffoli(bit, qubit, out, "compute")]
            up += [cx(carry, out)]
            down += [cx(bit, qubit), cx(carry, bit), Toffoli(bit, qubit, out, "erase")]
            down += [cx(carry, out)]
        else:
            bit = carries[position - 1] if position else addend[0]
            up += [Toffoli(bit, qubit, out, "compute")]
            down += [cx(bit, qubit), Toffoli(bit, qubit, out, "erase")]
    return [*up, *(gate("p", last, 1) for last in carries[: len(target)][-1:]), *reversed(down)]
