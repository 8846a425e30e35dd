"""Adding a weighted sum of qubits into a register: a constant, a register, or a multiple of one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import or_

from qba_ir.ir.arithmetic.base import Arithmetic
from qba_ir.ir.arithmetic.lookup import around, integers
from qba_ir.ir.arithmetic.ripple import Parity, ripple_add, rippled_bits
from qba_ir.ir.arithmetic.toffoli import Toffoli
from qba_ir.ir.arithmetic.windows import Term, Window, cheapest_window, middle
from qba_ir.ir.base import Caption
from qba_ir.ir.gate import Gate
from qba_ir.ir.notation import (
    format_integer,
    format_integers,
    format_qubits,
)
from qba_ir.ir.numbers import integer
from qba_ir.ir.phase_poly import PhasePoly
from qba_ir.ir.register import Placement, Register, distinct_qubits
from qba_ir.ir.scanner import Scanner


@dataclass(frozen=True, init=False)
class Add(Arithmetic):
    """target += constant + Σ weights[i]·source[i], where all of `controls` are set.

    The weights default to 1, 2, 4, …, which adds the register `source`.
    """

    keywords = ("add",)

    target: tuple[int, ...]
    source: tuple[int, ...]
    weights: tuple[int, ...]
    constant: int
    controls: tuple[int, ...]

    def __init__(
        self,
        target: Iterable[int],
        source: Iterable[int] = (),
        weights: Iterable[int] | None = None,
        constant: int = 0,
        controls: Iterable[int] = (),
    ) -> None:
        written = Register(target).qubits
        read, switches = distinct_qubits(source), distinct_qubits(controls)
        # The target is long, so only what it shares with the others is looked at again.
        distinct_qubits((*read, *switches, *{*read, *switches}.intersection(written)))
        if weights is None:
            weights = [1 << bit for bit in range(len(read))]
        vars(self).update(
            target=written,
            source=read,
            weights=integers(weights, len(read), "weight"),
            constant=integer(constant, "the constant"),
            controls=switches,
        )

    @property
    def inputs(self) -> tuple[int, ...]:
        return self.source + self.controls

    @property
    def changed(self) -> tuple[int, ...]:
        return self.target

    def addend(self, value: int) -> int:
        if (value >> len(self.source)).bit_count() < len(self.controls):
            return 0
        return self.constant + sum(w for bit, w in enumerate(self.weights) if value >> bit & 1)

    def inverse(self) -> Add:
        # A long target is slow to check, and this one has been.
        inverse = object.__new__(Add)
        vars(inverse).update(
            target=self.target,
            source=self.source,
            weights=tuple(-weight for weight in self.weights),
            constant=-self.constant,
            controls=self.controls,
        )
        return inverse

    def relabel(self, placement: Placement) -> Add:
        registers = (self.target, self.source, self.controls)
        target, source, controls = ([placement[q] for q in qubits] for qubits in registers)
        return Add(target, source, self.weights, self.constant, controls)

    def controlled(self, control: int) -> list[Gate | PhasePoly | Arithmetic]:
        return [
            Add(self.target, self.source, self.weights, self.constant, (*self.controls, control))
        ]

    def text(self) -> str:
        words = ["add", format_qubits(self.target)]
        if self.source:
            words += ["source", format_qubits(self.source)]
        if any(weight != 1 << bit for bit, weight in enumerate(self.weights)):
            words += ["weights", format_integers(self.weights)]
        if self.constant:
            words += ["constant", format_integer(self.constant)]
        if self.controls:
            words += ["controls", format_qubits(self.controls)]
        return " ".join(words)

    @classmethod
    def read(cls, keyword: str, scanner: Scanner, width: int) -> Add:
        return cls(
            scanner.qubits(width),
            scanner.qubits(width) if scanner.accept("source") else (),
            scanner.integers() if scanner.accept("weights") else None,
            scanner.integer() if scanner.accept("constant") else 0,
            scanner.qubits(width) if scanner.accept("controls") else (),
        )

    def caption(self) -> Caption:
        return "Add", _as_formula(self)

    @property
    def toffolis(self) -> int:
        return self._control_ands + sum(qubits - 1 for qubits in self._adder_scratch)

    @property
    def scratch(self) -> int:
        return self._control_ands + max(self._adder_scratch, default=0)

    @property
    def loads(self) -> int:
        if self._carryless_sign:
            return len(self.rippled)
        return sum(window.loads for window in self._windows(self._terms))

    @cached_property
    def rippled(self) -> tuple[int, ...]:
        """The qubits of the target that can change."""
        length = rippled_bits(len(self.target), [self.constant, *self.weights])
        return self.target[len(self.target) - length :]

    def decomposed(self, scratch: Sequence[int]) -> list[Gate | Arithmetic]:
        if not self._adder_scratch:
            return []
        # Under controls, their AND stands for the constant 1, and gates each source bit.
        free = iter(scratch)
        ands: list[Toffoli] = []
        switch = None

        def switched(qubit: int) -> int:
            if switch is None:
                return qubit
            ands.append(Toffoli(switch, qubit, next(free), "compute"))
            return ands[-1].target

        for control in self.controls:
            switch = switched(control)
        terms = [(switched(qubit), weight) for qubit, weight in self._terms]
        return around(ands, self._adders(terms, switch, list(free)))

    def _adders(
        self, terms: list[Term], switch: int | None, scratch: Sequence[int]
    ) -> Iterator[Gate | Arithmetic]:
        if not self._carryless_sign:
            for window in self._windows(terms):
                yield from window.gates(scratch, switch)
            return
        addend: list[Parity] = [frozenset()] * len(self.target)
        for qubit, weight in [*terms, (switch, self.constant)]:
            rest = self._reduced(self._carryless_sign * weight)
            while rest:
                addend[rest.bit_length() - 1] = frozenset([qubit])
                rest ^= 1 << rest.bit_length() - 1
        # t − a is the complement of ~t + a.
        flips = [Gate("x", [qubit]) for qubit in self.rippled if self._carryless_sign < 0]
        yield from [
            *flips,
            *ripple_add(self.rippled, addend[-len(self.rippled) :], scratch),
            *flips,
        ]

    def _windows(self, terms: list[Term]) -> Iterator[Window]:
        """Each is centred, but for the last, which takes what is left of the constant."""
        width, constant = cheapest_window(len(self.target)), self.constant
        for start in range(0, len(terms), width):
            group = terms[start : start + width]
            share = -middle(w for _, w in group) if start + width < len(terms) else constant
            constant -= share
            yield Window(self.target, group, share)

    @cached_property
    def _adder_scratch(self) -> list[int]:
        """For each pass of the adder, its qubits: one for each AND, and one more."""
        if self._carryless_sign:
            return [len(self.rippled)] if self.rippled else []
        return [window.scratch for window in self._windows(self._terms)]

    @cached_property
    def _terms(self) -> list[Term]:
        return [(q, w) for q, w in zip(self.source, self.weights, strict=True) if self._reduced(w)]

    @cached_property
    def _carryless_sign(self) -> int:
        """1 or −1 if the weights times that share no bit, so their sum needs no lookup; else 0."""
        for sign in (1, -1):
            parts = [self._reduced(sign * weight) for weight in (self.constant, *self.weights)]
            if sum(parts) == reduce(or_, parts):
                return sign
        return 0

    @property
    def _control_ands(self) -> int:
        if not (self.controls and self._adder_scratch):
            return 0
        return len(self.controls) - 1 + len(self._terms)

    def _reduced(self, number: int) -> int:
        return number & (1 << len(self.target)) - 1


def _as_formula(add: Add) -> str:
    """Such as 3x+5, with f(x) for any other weights and c for a long constant."""
    modulus = 1 << len(add.target)

    def signed(value: int) -> int:
        return (value + modulus // 2 - 1) % modulus - modulus // 2 + 1

    factor, constant = signed(add.weights[0] if add.source else 0), signed(add.constant)
    is_multiple = not any((w - (factor << bit)) % modulus for bit, w in enumerate(add.weights))
    if is_multiple and abs(factor) < 10**6:
        product = {0: "", 1: "x", -1: "-x"}.get(factor, f"{factor}x")
    else:
        product = "f(x)"
    offset = "" if not constant else f"{constant:+}" if abs(constant) < 10**6 else "+c"
    return (product + offset).removeprefix("+")
