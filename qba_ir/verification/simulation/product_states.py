"""Simulating structured operations on a short sum of product states, at any number of qubits.

A QFT takes a basis state to a product state and back, and a phase that is linear in the qubits in
superposition keeps it one. Small registers are expanded into their values as they need to be.
"""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from qba_ir.ir import QFT, Arithmetic, Operation, PhasePoly, Program, Register
from qba_ir.ir.operations import ComplexArray, localized
from qba_ir.reference.simulator import simulate
from qba_ir.verification.criterion import UndecidedError
from qba_ir.verification.declared import encode

_BRANCHES = 1024
_DENSE_QUBITS = 9
# What is left of a branch that cancelled.
_NEGLIGIBLE = 1e-14
_ENTANGLED = "a basis state does not stay a short sum of product states"


class Branch(NamedTuple):
    """A product state. A qubit in `spread` is (|0⟩ + e(angle)|1⟩)/√2; `bits` has the others."""

    amplitude: complex
    bits: int
    spread: dict[int, int]


State = list[Branch]


def decode(bits: int, register: Register) -> int:
    return sum(weight for qubit, weight in register.weighted_bits() if bits >> qubit & 1)


class ProductSimulator:
    """Angles are exact integers, in units of 1/`turn` of a turn; amplitudes are floats."""

    def __init__(self, program: Program, turn: int) -> None:
        self._width, self._data_qubits, self._turn = program.num_qubits, program.data_qubits, turn

    def run(self, operations: Iterable[Operation], state: State) -> tuple[State, int]:
        """Apply operations for as long as the sum stays short; also return how many that was."""
        done = 0
        for operation in operations:
            try:
                state = self.apply(operation, state)
            except UndecidedError:
                break
            done += 1
        return state, done

    def apply(self, operation: Operation, state: State) -> State:
        if isinstance(operation, PhasePoly):
            for turns, factors in operation.terms:
                state = self._term(int(turns * self._turn), factors, state)
            return state
        if isinstance(operation, Arithmetic):
            definite = self._expanded(set(operation.qubits), state)
            return [branch._replace(bits=operation.apply(branch.bits)) for branch in definite]
        if isinstance(operation, QFT) and not _lives_within(operation.qubits, state):
            mapped = [self._qft(operation, branch) for branch in state]
            if all(mapped):
                return [branch for branch in mapped if branch]
        return self._dense(operation, state)

    def overlaps(self, bras: State, kets: State) -> ComplexArray:
        """⟨bra|Σ kets⟩ for each bra, times √2 for each data qubit so that it cannot underflow."""
        left, right = self._vectors(bras).conj(), self._vectors(kets)
        right[: self._data_qubits] *= math.sqrt(2)
        table = np.outer(np.conj([b.amplitude for b in bras]), [k.amplitude for k in kets])
        with np.errstate(over="ignore", invalid="ignore"):
            for bra, ket in zip(left, right, strict=True):
                table = table * (bra @ ket.T)
        return np.asarray(table.sum(axis=1), dtype=np.complex128)

    def _vectors(self, state: State) -> ComplexArray:
        """Each qubit's two amplitudes in each branch."""
        vectors = np.zeros((self._width, len(state), 2), dtype=np.complex128)
        qubits = np.arange(self._width)
        for index, (_, bits, spread) in enumerate(state):
            vectors[qubits, index, list(map(int, f"{bits:0{self._width}b}"[::-1]))] = 1
            vectors[list(spread), index, 1] = list(map(self._unit, spread.values()))
            vectors[list(spread), index] *= math.sqrt(0.5)
        return vectors

    def _unit(self, angle: int) -> complex:
        return cmath.rect(1, math.tau * (angle % self._turn / self._turn))

    def _wave(self, slope: int, register: Register) -> dict[int, int]:
        """The angle that each qubit contributes to slope·register."""
        angles = {}
        for qubit in register.qubits:
            angles[qubit] = slope = slope % self._turn
            slope *= 2
        if register.signed:
            angles[qubit] = -angles[qubit] % self._turn
        return angles

    def _term(self, angle: int, factors: Sequence[Register], state: State) -> State:
        """All factors but the one most in superposition are made definite, leaving it linear."""
        spread_qubits = {qubit for branch in state for qubit in branch.spread}
        ranked = sorted(factors, key=lambda r: len(spread_qubits.intersection(r.qubits)))
        result = []
        for amplitude, bits, spread in self._expanded(
            {qubit for register in ranked[:-1] for qubit in register.qubits}, state
        ):
            slope = angle * math.prod(decode(bits, register) for register in ranked[:-1])
            turned = dict(spread)
            if ranked:
                for qubit, added in self._wave(slope, ranked[-1]).items():
                    if qubit in turned:
                        turned[qubit] = (turned[qubit] + added) % self._turn
                slope *= decode(bits, ranked[-1])
            result.append(Branch(amplitude * self._unit(slope), bits, turned))
        return result

    def _qft(self, qft: QFT, branch: Branch) -> Branch | None:
        """A basis state becomes a plane wave and a plane wave a basis state; None for others."""
        amplitude, bits, spread = branch
        register, step = Register(qft.qubits), self._turn >> len(qft.qubits)
        if spread.keys().isdisjoint(qft.qubits):
            value = decode(bits, register)
            rest = bits ^ encode(value, qft.qubits)
            plane = self._wave(qft.multiplier * value * step, register)
            return Branch(amplitude, rest, spread | plane)
        slope = spread.get(qft.qubits[0], 0)
        plane = self._wave(slope, register)
        if slope % step or not plane.items() <= spread.items():
            return None
        value = -slope // step * pow(qft.multiplier, -1, 1 << len(qft.qubits))
        others = {qubit: angle for qubit, angle in spread.items() if qubit not in plane}
        return Branch(amplitude, bits | encode(value, qft.qubits), others)

    def _dense(self, operation: Operation, state: State) -> State:
        """Apply a small operation as a matrix, to each set of branches that agree elsewhere."""
        qubits = operation.qubits
        if not 0 < len(qubits) <= _DENSE_QUBITS:
            raise UndecidedError(_ENTANGLED)
        register, mask = Register(qubits), encode(-1, qubits)
        groups: defaultdict[tuple[int, frozenset[tuple[int, int]]], ComplexArray]
        groups = defaultdict(lambda: np.zeros(1 << len(qubits), dtype=np.complex128))
        for amplitude, bits, spread in self._expanded(set(qubits), state):
            groups[bits & ~mask, frozenset(spread.items())][decode(bits, register)] += amplitude
        local = localized(operation)
        outputs = simulate(Program([local], len(qubits)), np.transpose(list(groups.values())))
        kept = np.abs(outputs) > _NEGLIGIBLE
        if not 0 < kept.sum() <= _BRANCHES:
            raise UndecidedError(_ENTANGLED)
        return [
            Branch(outputs[value, column], bits | encode(int(value), qubits), dict(spread))
            for column, (bits, spread) in enumerate(groups)
            for value in np.flatnonzero(kept[:, column])
        ]

    def _expanded(self, qubits: set[int], state: State) -> State:
        """The same state, with these qubits definite in every branch."""
        if sum(1 << len(qubits & branch.spread.keys()) for branch in state) > _BRANCHES:
            raise UndecidedError(_ENTANGLED)
        result = []
        for amplitude, bits, spread in state:
            parts = [(amplitude, bits)]
            for qubit in qubits & spread.keys():
                choices = [(1, 0), (self._unit(spread[qubit]), 1 << qubit)]
                parts = [(a * b / math.sqrt(2), x | y) for a, x in parts for b, y in choices]
            rest = {qubit: angle for qubit, angle in spread.items() if qubit not in qubits}
            result += [Branch(*part, rest) for part in parts]
        return result


def _lives_within(qubits: Sequence[int], state: State) -> bool:
    """Whether the branches differ only in this small register, so that a matrix keeps them few."""
    outside = ~encode(-1, qubits)
    return (
        len(qubits) <= _DENSE_QUBITS
        and len({branch.bits & outside for branch in state}) == 1
        and not any(branch.spread for branch in state)
    )
