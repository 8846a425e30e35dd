"""The classical sum that turns measured bits into a number, or rejects the shot."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from operator import xor
from typing import Any

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir.domain import qubits_for
from qba_ir.ir.measurement import distinct_bits
from qba_ir.ir.numbers import integer
from qba_ir.ir.parameter import Angle, Parameter
from qba_ir.ir.sweep import Sweep

WeightedParity = tuple[int, tuple[int, ...]]


@dataclass(frozen=True, init=False)
class Readout:
    """k = (offset + Σ weight·XOR(bits)) >> shift, over the pairs (weight, bits) in `terms`.

    Each of `digits` is one more XOR of bits. They go below k as its lowest binary digits, the
    first lowest. Then, if it `wraps`, k is taken modulo `bound`. Otherwise a shot is accepted
    only if 0 ≤ k < `bound`.

    With a `sweep`, the sum is the outcome of a QFT, from which that gives a k below `bound`.
    """

    terms: tuple[WeightedParity, ...]
    bound: int
    wraps: bool
    offset: int
    shift: int
    digits: tuple[tuple[int, ...], ...]
    sweep: Sweep | None

    def __init__(
        self,
        terms: Iterable[tuple[int, Iterable[int]]],
        bound: int,
        wraps: bool = False,
        offset: int = 0,
        shift: int = 0,
        digits: Iterable[Iterable[int]] = (),
        sweep: Sweep | None = None,
    ) -> None:
        try:
            pairs = [(integer(weight, "a weight"), distinct_bits(bits)) for weight, bits in terms]
            lowest = tuple(tuple(sorted(distinct_bits(bits))) for bits in digits)
        except QbaError:
            raise
        except (TypeError, ValueError):
            raise QbaError("a readout's terms are pairs of a weight and its bits") from None
        limits.check(
            "bits in a readout's shift", integer(shift, "a readout's shift", 0), limits.NUMBER_BITS
        )
        vars(self).update(
            terms=tuple((weight, tuple(sorted(bits))) for weight, bits in pairs if weight and bits),
            bound=integer(bound, "a readout's bound", 1),
            wraps=bool(wraps),
            offset=integer(offset, "a readout's offset"),
            shift=int(shift),
            digits=lowest,
            sweep=sweep,
        )
        if sweep:
            sweep.check(self.bound)

    @classmethod
    def binary(cls, bits: Sequence[int], bound: int | None = None) -> Readout:
        """`bits` as an unsigned number, least significant first, accepted if below `bound`."""
        terms = [(1 << position, [bit]) for position, bit in enumerate(bits)]
        return cls(terms, 1 << len(bits) if bound is None else bound)

    @cached_property
    def bits(self) -> frozenset[int]:
        return frozenset().union(*(bits for _, bits in self.terms), *self.digits)

    @property
    def plain(self) -> Readout:
        """The sum itself, which is what one circuit of a sweep gives."""
        if self.sweep is None:
            return self
        bound = 1 << qubits_for(self.bound) if self.sweep.offsets > 1 else self.bound
        return replace(self, bound=bound, sweep=None)

    def given(self, values: Mapping[str, Angle]) -> Readout:
        """This readout once parameters have `values`. Another parameter is only a new name."""
        if self.sweep is None or self.sweep.offsets == 1 or self.sweep.parameter not in values:
            return self
        if isinstance(value := values[self.sweep.parameter], Parameter):
            return replace(self, sweep=replace(self.sweep, parameter=value.name))
        return self.plain

    @property
    def can_reject(self) -> bool:
        """False if no outcome is out of range."""
        if self.sweep:
            return self.sweep.acceptance < 1 or self.plain.can_reject
        lowest = self.offset + sum(min(weight, 0) for weight, _ in self.terms)
        highest = self.offset + sum(max(weight, 0) for weight, _ in self.terms)
        extent = (highest >> self.shift) + 1 << len(self.digits)
        return not self.wraps and (lowest < 0 or extent > self.bound)

    def read(self, outcome: int) -> int | None:
        """k for the outcome whose bit i is classical bit i, or None if that shot is rejected."""
        k: int = self.evaluate(lambda bits: sum(outcome >> bit & 1 for bit in bits) & 1)
        return k if 0 <= k < self.bound else None

    def evaluate(self, parity: Callable[[tuple[int, ...]], Any]) -> Any:
        """k before it is checked, for a `parity` of bits that is an integer or an array of them."""
        if self.sweep and self.sweep.offsets > 1:
            raise QbaError("a swept readout gives no k without its offset; use a Decoder")
        k = sum((weight * parity(bits) for weight, bits in self.terms), self.offset) >> self.shift
        for bits in reversed(self.digits):
            k = 2 * k + parity(bits)
        return k % self.bound if self.wraps else k

    def substituted(self, replace: Callable[[int], Iterable[int]]) -> Readout:
        """The same sum, with the XOR of the bits `replace(bit)` in place of each bit."""

        def replaced(bits: tuple[int, ...]) -> set[int]:
            return reduce(xor, (set(replace(bit)) for bit in bits), set())

        terms = [(weight, replaced(bits)) for weight, bits in self.terms]
        digits = map(replaced, self.digits)
        return Readout(terms, self.bound, self.wraps, self.offset, self.shift, digits, self.sweep)


#: A program's readouts, or its heralds.
Rules = tuple[Readout, ...]
