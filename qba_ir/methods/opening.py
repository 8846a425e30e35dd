"""Giving each `Fourier` of a program its circuit, its ancillas and its share of the error."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain, islice
from typing import NamedTuple

from qba_ir.errors import QbaError
from qba_ir.ir import Domain, Fourier, Measure, Operation, Program
from qba_ir.ir.composition import NO_BOUND
from qba_ir.methods.choice import (
    CLOSE_CALL,
    CLOSE_CALL_ON_A_GRAPH,
    Candidate,
    Referee,
    cheapest,
    choose,
)
from qba_ir.methods.lending import Lender, Release
from qba_ir.methods.modular import under
from qba_ir.methods.records import Request
from qba_ir.methods.rules import RULES, Rewrite, Site, only_read_out
from qba_ir.methods.sandwich import later_on, parted
from qba_ir.synthesis.budget import BELOW_ROUNDING, error_gain, funded, rejecting_rules, spent
from qba_ir.synthesis.context import Context
from qba_ir.synthesis.fault_tolerant.planning import require_reachable

# The prediction for two transforms misses the chirps that they share.
_CLOSE_CALL_OF_A_RULE = 1.5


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


@dataclass(frozen=True, kw_only=True)
class _Option(Candidate):
    rewrite: Rewrite


class _Opener:
    """Works through the operations in order, and replaces them in place."""

    def __init__(self, program: Program, context: Context | None, merge: bool, log: Log) -> None:
        self._program, self._merge, self._log = program, merge, log
        self._operations = list(program.input_ranges().promised(program))
        # A promise under a control holds only where that is on, which is too little for a rule.
        ranges, self._in_range_if_on = program.input_ranges(), set[Fourier]()
        for operation in self._operations if merge else ():
            if isinstance(operation, Fourier) and not ranges.suits_always(operation):
                self._in_range_if_on.add(operation)
            ranges.apply(operation)
        wiring = context.wiring if context else None
        self._lender = Lender(program, len(wiring.graph) if wiring and wiring.graph else None)
        margin = CLOSE_CALL_ON_A_GRAPH if wiring else CLOSE_CALL
        referee = Referee(context.compile, margin) if context else None
        self._referee = referee and referee._replace(margin=max(margin, _CLOSE_CALL_OF_A_RULE))
        # With all qubits connected, a lone transform is chosen just as `qft` chooses it.
        self._choose = cache(lambda r: choose(r, referee if wiring or r.measured else None))
        self._readouts, self._heralds = list(program.effective_readouts), list(program.heralds)
        self._bits, self._methods = program.num_bits, list[str]()
        self._gain, self._error, self._is_bounded = error_gain(program), 0.0, True
        fouriers = [op for op in self._operations if isinstance(op, Fourier)]
        #: Those that are best exact, each with its method. The others share the error equally.
        self._exact = self._best_exact(fouriers) if len(fouriers) > 1 else {}
        takers = sum(fourier not in self._exact for fourier in fouriers)
        if not takers:  # A rule may still gain by approximating.
            self._exact, takers = {}, len(fouriers)
        self._share = program.error_budget * (BELOW_ROUNDING / takers if takers > 1 else 1)

    def result(self) -> Program:
        place = 0
        while place < len(self._operations):
            if isinstance(operation := self._operations[place], Fourier):
                self._open(place, operation)
            else:
                self._lender.follow(operation)
                place += 1
        return require_reachable(self._charged(self._declared()))

    def _best_exact(self, fouriers: list[Fourier]) -> dict[Fourier, str]:
        found = {}
        for fourier in fouriers:
            with suppress(QbaError):  # If no method fits, a rule may yet serve it.
                built = self._choose(self._request(fourier, self._program.error_budget))
                if built.transform and not spent(built):
                    found[fourier] = built.transform.method
        return found

    def _request(self, fourier: Fourier, epsilon: float | None = None) -> Request:
        return Request(
            fourier.size,
            fourier.sign,
            self._share if epsilon is None else epsilon,
            fourier.method if epsilon is not None else self._exact.get(fourier, fourier.method),
            self._program.target,
            len(fourier.controls),
            self._lender.room(fourier.qubits, fourier.max_ancillas),
        )

    def _open(self, start: int, fourier: Fourier) -> None:
        may_merge = self._merge and fourier.method == "auto"
        if may_merge and self._opened_as_measured(start, fourier):
            return
        later = later_on(self._operations, start) if may_merge else iter(())
        end = next((place for place in later if self._operations[place].changed), start)
        spare = self._lender.spare(self._operations[start : end + 1])
        request = self._request(fourier)
        known = replace(fourier, in_range=False) if fourier in self._in_range_if_on else fourier
        site = Site(
            self._operations, start, known, spare, self._share * (fourier not in self._exact)
        )
        rewrites = [
            rewrite
            for rule in (RULES if may_merge else ())
            for rewrite in rule(site)
            if request.max_ancillas is None or rewrite.ancillas <= request.max_ancillas
        ]
        if best := self._best(rewrites, site):
            self._log(self._substitution(best, site))
        else:
            best, built = self._alone(start, site), self._built(request)
            # A matrix or a QFT of the whole register is right on every value.
            is_total = len(fourier.register) == built.data_qubits and len(built) < 2
            self._is_bounded &= fourier.in_range or is_total
        self._apply(best, site)

    def _best(self, rewrites: list[Rewrite], site: Site) -> Rewrite | None:
        """The cheapest, or None if it is no cheaper than opening each operation on its own."""
        if not rewrites:
            return None
        places = sorted(set().union(*(rewrite.steps for rewrite in rewrites)))
        try:
            alone = {place: self._alone(place, site) for place in places}
        except QbaError:  # A rule can need fewer qubits, or none of the error.
            return min(rewrites, key=lambda rewrite: (rewrite.error, rewrite.ancillas))
        options = [self._priced(r, alone, site) for r in (alone[site.start], *rewrites)]
        best = cheapest(options, self._referee)
        return None if best is options[0] else best.rewrite

    def _alone(self, place: int, site: Site) -> Rewrite:
        """What the operation at `place` becomes if no rule takes it."""
        if not isinstance(operation := self._operations[place], Fourier):
            return Rewrite({place: [site.part_of(operation)]})
        built = self._choose(self._request(operation))
        if built.postselections:
            raise QbaError(f"a Fourier operation needs a unitary method, not {operation.method}")
        placement = [*operation.register[: built.data_qubits], *site.spare[: built.ancillas]]
        steps = under(operation.controls, [step.relabel(placement) for step in built])
        return Rewrite({place: steps}, built.ancillas, spent(built))

    def _built(self, request: Request) -> Program:
        """The construction for `request`, which is now sure to be used."""
        built = self._choose(request)
        self._log(built)
        self._methods.append(built.transform.method if built.transform else "auto")
        return built

    def _priced(self, rewrite: Rewrite, alone: dict[int, Rewrite], site: Site) -> _Option:
        """`rewrite` and what it leaves alone, as a program on just their qubits."""
        parts = [rewrite, *(part for place, part in alone.items() if place not in rewrite.steps)]
        placed = {place: steps for part in parts for place, steps in part.steps.items()}
        steps = [operation for place in alone for operation in placed[place]]
        register, spare = site.fourier.register, site.spare[: max(p.ancillas for p in parts)]
        others = {qubit for op in steps for qubit in op.qubits}.difference(register, spare)
        local = {qubit: i for i, qubit in enumerate(chain(register, sorted(others), spare))}
        allowed = self._share * sum(isinstance(self._operations[place], Fourier) for place in alone)
        program = Program(
            [operation.relabel(local) for operation in steps],
            len(local) - len(spare),
            len(spare),
            inputs=[Domain(range(len(register)), site.fourier.size)] * site.fourier.in_range,
            error_bound=allowed,
            error_budget=max(allowed - sum(part.error for part in parts), 0.0),
            target=self._program.target,
        )
        return _Option(program, rewrite=rewrite)

    def _substitution(self, rewrite: Rewrite, site: Site) -> Substitution:
        places = sorted(rewrite.steps)
        replaced = (site.part_of(self._operations[place]) for place in places)
        steps = (operation for place in places for operation in rewrite.steps[place])
        lent = site.spare[: rewrite.ancillas]
        return Substitution(tuple(replaced), tuple(steps), tuple(lent), rewrite.error)

    def _apply(self, rewrite: Rewrite, site: Site) -> None:
        lent, last = site.spare[: rewrite.ancillas], max(rewrite.steps)
        self._lender.lend(lent)
        self._error += self._gain * rewrite.error
        for place in sorted(rewrite.steps, reverse=True):
            parts = parted(self._operations[place], site.fourier.register)
            others = [parts[1]] if parts and parts[1].terms else []
            release = [Release(lent)] if lent and place == last else []
            self._operations[place : place + 1] = [*others, *rewrite.steps[place], *release]

    def _opened_as_measured(self, start: int, fourier: Fourier) -> bool:
        """If k is only read out, use a measured form, which need not undo anything."""
        operations = self._operations
        if not (readout := only_read_out(operations, start, self._readouts, self._heralds)):
            return False
        # Its error is a total variation, which other rejections magnify as their square.
        others = self._program.postselections or len(rejecting_rules(self._program)) > 1
        gain = self._gain**2 if others else 1.0
        request = replace(self._request(fourier), epsilon=self._share * self._gain / gain)
        built = self._built(replace(request, measured=True, may_reject=False))
        ancillas = self._lender.spare(operations[start:])[: built.ancillas]
        self._lender.lend(ancillas)
        (place,) = islice(later_on(operations, start), 1)
        measure = operations[place]
        assert isinstance(measure, Measure)
        bit_of = dict(zip(measure.qubits, measure.bits, strict=True))
        bit_of |= {qubit: self._bits + index for index, qubit in enumerate(ancillas)}
        placement = [*fourier.register, *ancillas]
        operations[place] = Measure(bit_of, bit_of.values())
        operations[start : start + 1] = [op.relabel(placement) for op in built.operations[:-1]]
        self._bits, self._error = self._bits + len(ancillas), self._error + gain * spent(built)
        rules = built.readouts + built.heralds
        k, *heralds = (rule.substituted(lambda bit: [bit_of[placement[bit]]]) for rule in rules)
        self._readouts[self._readouts.index(readout)] = k
        self._heralds += heralds
        return True

    def _declared(self) -> Program:
        program, claim = self._program, self._program.transform
        if claim and claim.method == "auto" and self._methods:
            method = ",".join(self._methods) if len(set(self._methods)) > 1 else self._methods[0]
            claim = replace(claim, method=method)
        fouriers = (operation for operation in program if isinstance(operation, Fourier))
        caps = [fourier.max_ancillas for fourier in fouriers if fourier.max_ancillas is not None]
        is_capped = caps and program.machine.counts_t and program.max_ancillas is None
        return replace(
            program,
            operations=tuple(op for op in self._operations if not isinstance(op, Release)),
            ancillas=self._lender.width - program.data_qubits,
            transform=claim,
            # What the transforms kept to will no longer show in their gates.
            outputs=program.outputs if claim or program.is_measured else program.output_domains,
            readouts=tuple(self._readouts),
            heralds=tuple(self._heralds),
            max_ancillas=program.ancillas + max(caps) if is_capped else program.max_ancillas,
        )

    def _charged(self, result: Program) -> Program:
        left = self._gain * self._program.error_budget - self._error
        bound = max(result.error_bound - min(left, 0.0), 0.0 if self._is_bounded else NO_BOUND)
        budget = min(max(left, 0.0) / error_gain(result), bound)
        return replace(result, error_bound=bound, error_budget=budget)
