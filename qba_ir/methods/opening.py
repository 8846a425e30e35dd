"""Giving each `Fourier` of a program its circuit, its ancillas and its share of the error."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain, islice
from typing import NamedTuple

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir import (
    Conditioned,
    Domain,
    Fourier,
    Gate,
    Measure,
    Operation,
    Program,
    Readout,
    Unitary,
)
from qba_ir.ir.composition import NO_BOUND
from qba_ir.ir.domain import qubits_for
from qba_ir.methods.choice import (
    CLOSE_CALL,
    CLOSE_CALL_ON_A_GRAPH,
    Candidate,
    Referee,
    cheapest,
    choose,
)
from qba_ir.methods.modular import under
from qba_ir.methods.records import Request
from qba_ir.methods.rules import RULES, Rewrite, Site
from qba_ir.methods.sandwich import later_on, parted
from qba_ir.synthesis.budget import error_gain, funded, rejecting_rules, spent
from qba_ir.synthesis.context import Context
from qba_ir.synthesis.fault_tolerant.planning import require_reachable

# Keeps the sum of the shares, as floats add it, within the budget.
_BELOW_ROUNDING = 1 - 1e-12


class Substitution(NamedTuple):
    """The `steps` that a rule put for several operations, and the ancillas that it borrowed."""

    replaced: tuple[Operation, ...]
    steps: tuple[Operation, ...]
    ancillas: tuple[int, ...]
    error: float


#: For a checker: it is told of each rule applied, and of each construction that is used whole.
Log = Callable[[Program | Substitution], None]


def open_fouriers(
    program: Program, context: Context | None = None, merge: bool = True, log: Log = lambda _: None
) -> Program:
    """`program` with the cheapest circuit for each `Fourier`: alone, or with `merge` by a rule."""
    if not program.has_fourier:
        return program
    is_exact = program.transform is not None and not program.transform.allowed_error
    is_given = context is not None and context.epsilon is not None
    program = program if is_given or is_exact else funded(program)
    # A budget from before `measured()` is not yet in the units of its bound.
    budget = min(program.error_budget, program.error_bound / error_gain(program))
    return _Opener(replace(program, error_budget=budget), context, merge, log).result()


class _Release(Gate):
    """Marks the place at which a lent qubit is zero again. It never reaches a program."""


@dataclass(frozen=True, kw_only=True)
class _Option(Candidate):
    rewrite: Rewrite


class _Opener:
    def __init__(self, program: Program, context: Context | None, merge: bool, log: Log) -> None:
        self._program, self._rules, self._log = program, RULES if merge else (), log
        self._operations = list(program.input_ranges().promised(program))
        self._clean, self._width = set(program.input_ranges().zeros()), program.num_qubits
        wiring = context and context.wiring
        self._wires = len(wiring.graph) if wiring and wiring.graph else None
        margin = CLOSE_CALL_ON_A_GRAPH if wiring else CLOSE_CALL
        self._referee = Referee(context.compile, margin) if context else None
        # With all qubits connected, a lone transform is chosen just as `qft` chooses it.
        self._choose = cache(lambda r: choose(r, self._referee if wiring or r.measured else None))
        self._readouts, self._heralds = list(program.effective_readouts), list(program.heralds)
        self._keeps_bits = context is not None and context.keeps_bits
        self._bits, self._methods = program.num_bits, list[str]()
        self._gain, self._error, self._is_bounded = error_gain(program), 0.0, True
        self._share = program.error_budget
        fouriers = [operation for operation in program if isinstance(operation, Fourier)]
        if len(fouriers) > 1:
            inexact = sum(spent(self._choose(self._request(f))) > 0 for f in fouriers)
            self._share *= _BELOW_ROUNDING / inexact if inexact > 1 else 1

    def result(self) -> Program:
        program, operations, place = self._program, self._operations, 0
        while place < len(operations):
            operation = operations[place]
            if isinstance(operation, Fourier):
                self._open(place, operation)
                continue
            if isinstance(operation, _Release) or getattr(operation, "role", "") == "erase":
                self._clean.update(operation.changed)
            else:
                self._clean.difference_update(operation.changed)
            place += 1
        claim = program.transform
        if claim and claim.method == "auto" and self._methods:
            method = ",".join(self._methods) if len(set(self._methods)) > 1 else self._methods[0]
            claim = replace(claim, method=method)
        caps = [
            f.max_ancillas for f in program if isinstance(f, Fourier) and f.max_ancillas is not None
        ]
        is_capped = caps and program.machine.counts_t and program.max_ancillas is None
        result = replace(
            program,
            operations=tuple(op for op in operations if not isinstance(op, _Release)),
            ancillas=self._width - program.data_qubits,
            transform=claim,
            # What the transforms kept to will no longer show in their gates.
            outputs=program.outputs if claim or program.is_measured else program.output_domains,
            readouts=tuple(self._readouts),
            heralds=tuple(self._heralds),
            max_ancillas=program.ancillas + max(caps) if is_capped else program.max_ancillas,
        )
        bound = program.error_bound if self._is_bounded else max(program.error_bound, NO_BOUND)
        left = max(self._gain * program.error_budget - self._error, 0.0)
        budget = min(left / error_gain(result), bound)
        return require_reachable(replace(result, error_bound=bound, error_budget=budget))

    def _open(self, start: int, fourier: Fourier) -> None:
        is_free = bool(self._rules) and fourier.method == "auto"
        if is_free and not self._keeps_bits and self._opened_as_measured(start, fourier):
            return
        site = Site(self._operations, start, fourier, self._spare(start, is_free), self._share)
        room = self._request(fourier).max_ancillas
        found = [
            rewrite
            for rule in (self._rules if is_free else ())
            for rewrite in rule(site)
            if room is None or rewrite.ancillas <= room
        ]
        places = sorted({start}.union(*(rewrite.steps for rewrite in found)))
        try:
            alone = {place: self._alone(place, site) for place in places}
        except QbaError:
            # A rule may need fewer qubits, or none of the error.
            if not (found := [rewrite for rewrite in found if len(rewrite.steps) == len(places)]):
                raise
            alone = {}
        found = [alone[start], *found] if alone else found
        if len(found) > 1:
            options = [self._priced(rewrite, alone, places, site) for rewrite in found]
            # Only a dense block is worth compiling to price, as its cost depends on its entries.
            is_block = any(isinstance(op, Unitary) for r in found[1:] for op in r.steps[start])
            found = [cheapest(options, self._referee if is_block else None).rewrite]
        if alone and found[0] is alone[start]:
            self._note_method(fourier)
        else:
            self._log(self._substitution(found[0], site))
        self._apply(found[0], site)

    def _request(self, fourier: Fourier, epsilon: float | None = None) -> Request:
        limits_on_it = [] if fourier.max_ancillas is None else [fourier.max_ancillas]
        if self._wires is not None:
            limits_on_it.append(self._wires - self._width + len(self._clean - set(fourier.qubits)))
        return Request(
            fourier.size,
            fourier.sign,
            self._share if epsilon is None else epsilon,
            fourier.method,
            self._program.target,
            len(fourier.controls),
            min(limits_on_it, default=None),
        )

    def _alone(self, place: int, site: Site) -> Rewrite:
        """What the operation at `place` becomes if no rule takes it."""
        operation = self._operations[place]
        if not isinstance(operation, Fourier):
            parts = parted(operation, site.fourier.register)
            return Rewrite({place: [parts[0] if parts else operation]})
        built = self._choose(self._request(operation))
        if built.postselections:
            raise QbaError(f"a Fourier operation needs a unitary method, not {operation.method}")
        placement = [*operation.register[: built.data_qubits], *site.spare[: built.ancillas]]
        steps = under(operation.controls, [step.relabel(placement) for step in built])
        return Rewrite({place: steps}, built.ancillas, spent(built))

    def _note_method(self, fourier: Fourier) -> None:
        built = self._choose(self._request(fourier))
        assert built.transform is not None
        self._log(built)
        self._methods.append(built.transform.method)
        # A matrix or a QFT of the whole register is right on every value.
        is_total = len(fourier.register) == built.data_qubits and len(built) < 2
        self._is_bounded &= fourier.in_range or is_total

    def _substitution(self, rewrite: Rewrite, site: Site) -> Substitution:
        places = sorted(rewrite.steps)
        whole = [self._operations[place] for place in places]
        replaced = ((parted(op, site.fourier.register) or [op])[0] for op in whole)
        steps = (operation for place in places for operation in rewrite.steps[place])
        lent = site.spare[: rewrite.ancillas]
        return Substitution(tuple(replaced), tuple(steps), tuple(lent), rewrite.error)

    def _priced(
        self, rewrite: Rewrite, alone: dict[int, Rewrite], places: list[int], site: Site
    ) -> _Option:
        """`rewrite` and what it leaves of `places`, as a program on just their qubits."""
        parts = [rewrite if place in rewrite.steps else alone[place] for place in places]
        steps = [op for place, part in zip(places, parts, strict=True) for op in part.steps[place]]
        register, spare = site.fourier.register, site.spare[: max(p.ancillas for p in parts)]
        others = {qubit for op in steps for qubit in op.qubits}.difference(register, spare)
        local = {qubit: i for i, qubit in enumerate(chain(register, sorted(others), spare))}
        allowed = self._share * sum(isinstance(self._operations[p], Fourier) for p in places)
        error = sum(part.error for part in {id(part): part for part in parts}.values())
        program = Program(
            [operation.relabel(local) for operation in steps],
            len(local) - len(spare),
            len(spare),
            inputs=[Domain(range(len(register)), site.fourier.size)] * site.fourier.in_range,
            error_bound=allowed,
            error_budget=max(allowed - error, 0.0),
            target=self._program.target,
        )
        return _Option(program, rewrite=rewrite)

    def _spare(self, start: int, is_free: bool) -> list[int]:
        """Qubits that stay zero for as long as a rule could want them, and then new ones."""
        end = start
        for place in later_on(self._operations, start) if is_free and self._clean else ():
            end = place
            if self._operations[place].changed:
                break
        busy = set().union(*(operation.qubits for operation in self._operations[start : end + 1]))
        return [*sorted(self._clean - busy), *range(self._width, limits.QUBITS + 1)]

    def _apply(self, rewrite: Rewrite, site: Site) -> None:
        lent, last = site.spare[: rewrite.ancillas], max(rewrite.steps)
        self._lend(lent)
        self._error += self._gain * rewrite.error
        for place in sorted(rewrite.steps, reverse=True):
            parts = parted(self._operations[place], site.fourier.register)
            self._operations[place : place + 1] = [
                *([parts[1]] if parts and parts[1].terms else []),
                *rewrite.steps[place],
                *(_Release("x", [qubit]) for qubit in lent if place == last),
            ]

    def _lend(self, qubits: Sequence[int]) -> None:
        self._clean.difference_update(qubits)
        self._width = max(self._width, max(qubits, default=0) + 1)

    def _opened_as_measured(self, start: int, fourier: Fourier) -> bool:
        """If k is only read out, use a measured form, which need not undo anything."""
        operations = self._operations
        later = list(islice(later_on(operations, start), 2))
        if len(later) != 1 or not isinstance(measure := operations[later[0]], Measure):
            return False
        bit_of = dict(zip(measure.qubits, measure.bits, strict=True))
        bits = [bit_of.pop(qubit) for qubit in fourier.register if qubit in bit_of]
        rules = [rule for rule in self._readouts + self._heralds if not rule.bits.isdisjoint(bits)]
        if (
            fourier.controls
            or not fourier.in_range
            or not len(bits) == len(fourier.register) == qubits_for(fourier.size)
            or rules != [readout := Readout.binary(bits, fourier.size)]
            or readout not in self._readouts
            or any(isinstance(op, Conditioned) and op.bit in bits for op in operations[later[0] :])
        ):
            return False
        # Its error is a total variation, which other rejections magnify as their square.
        others = self._program.postselections or len(rejecting_rules(self._program)) > 1
        gain = self._gain**2 if others else 1.0
        request = self._request(fourier, self._share * self._gain / gain)
        built = self._choose(replace(request, measured=True, may_reject=False))
        busy = set().union(*(operation.qubits for operation in operations[start:]))
        ancillas = [*sorted(self._clean - busy), *range(self._width, limits.QUBITS + 1)]
        placement = [*fourier.register, *ancillas[: built.ancillas]]
        bits += range(self._bits, self._bits + built.ancillas)
        self._log(built)
        self._lend(placement)
        self._bits, self._error = self._bits + built.ancillas, self._error + gain * spent(built)
        new, *heralds = (r.substituted(lambda b: [bits[b]]) for r in built.readouts + built.heralds)
        self._readouts[self._readouts.index(readout)] = new
        self._heralds += heralds
        self._methods.append(built.transform.method if built.transform else "auto")
        operations[later[0]] = Measure([*placement, *bit_of], [*bits, *bit_of.values()])
        operations[start : start + 1] = [op.relabel(placement) for op in built.operations[:-1]]
        return True
