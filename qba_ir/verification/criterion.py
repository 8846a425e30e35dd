"""How close counts as equal, and turning what a check found into a verdict."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from qba_ir.ir import Program, Toffoli
from qba_ir.synthesis.budget import rejecting_rules, spent
from qba_ir.verification.verdict import Outcome, Verdict

#: What floating point and numerically computed angles may add to any distance.
ROUNDING = 1e-11
#: A program can declare any error for itself, so a declaration is believed only up to here.
LOOSEST = 0.1
# Renormalising scales a declared error, but a program that seldom succeeds is not given any room.
_LOOSEST_RENORMALIZED = 0.3


class UndecidedError(Exception):
    """A check does not apply. The message says why, and ends up in the verdict."""


@dataclass(frozen=True)
class Finding:
    """What a check learnt: the distance is at least `lower` and at most `upper`.

    Attributes:
        proved: Whether `upper` holds for certain, and not just by samples. `lower` always does.
        gain: The factor by which renormalising magnified the outputs, and their errors with them.
    """

    check: str
    lower: float = 0.0
    upper: float = math.inf
    witness: str = ""
    proved: bool = True
    gain: float = 1.0


@dataclass(frozen=True)
class Criterion:
    """Equal up to `tolerance`, different past `claimed`, and undecided between the two.

    Attributes:
        against_construction: Whether the first program is a transform as we build it. That loses
            shots only to heralds which ask for a zero, and each of those keeps exactly half.
    """

    tolerance: float
    claimed: float
    source: str
    global_phase: bool = True
    success_probability: bool = True
    is_given: bool = False
    against_construction: bool = False

    @classmethod
    def given(cls, tolerance: float) -> Criterion:
        return cls(tolerance, tolerance, "as given", is_given=True)

    @classmethod
    def declared(cls, error: float, source: str) -> Criterion:
        claimed = error + ROUNDING
        if error > LOOSEST:
            return cls(LOOSEST, claimed, f"the most allowed for {source} of {error:.2g}")
        return cls(claimed, claimed, f"rounding + {source}" if error else "rounding")

    @classmethod
    def between(cls, first: Program, second: Program) -> Criterion:
        """Two programs with the same ideal can each be their own error bound away from it."""
        return cls.declared(first.error_bound + second.error_bound, "declared errors")

    @classmethod
    def rewriting(cls, source: Program, result: Program) -> Criterion:
        """A rewrite answers for what it took from the budget or added to the bound, and no more."""
        added = result.error_bound - source.error_bound
        taken = source.error_budget - result.error_budget
        erases = any(isinstance(op, Toffoli) and op.role == "erase" for op in source)
        if erases and result.num_bits > source.num_bits:
            # An AND is only as exact as the rotations around it, whose error was charged for this.
            taken += source.error_bound - source.error_budget
        # Where shots may be rejected, a budget is not in the units of the bound.
        return cls.declared(max(added + taken, spent(result) - spent(source), 0.0), "error spent")

    def relaxed(self, *, global_phase: bool = True, success_probability: bool = True) -> Criterion:
        return replace(self, global_phase=global_phase, success_probability=success_probability)

    def renormalizes(self, *programs: Program) -> bool:
        """Whether a small difference before renormalising may be a large one after."""
        return not (self.success_probability or self.against_construction) and any(
            program.postselections or rejecting_rules(program) for program in programs
        )

    def outcome(self, finding: Finding) -> Outcome:
        scaled = self._scaled(finding.gain)
        if finding.upper <= scaled.tolerance:
            return "equal"
        return "different" if finding.lower > scaled.claimed else "undecided"

    def settles(self, finding: Finding) -> bool:
        return self.outcome(finding) != "undecided"

    def first_to_settle(self, findings: Iterable[Finding]) -> Finding:
        """The first finding that decides, or else the first of those that came closest."""
        undecided = []
        for finding in findings:
            if self.settles(finding):
                return finding
            undecided.append(finding)
        return min(undecided, key=lambda finding: finding.upper)

    def judge(self, subject: str, finding: Finding) -> Verdict:
        outcome, scaled = self.outcome(finding), self._scaled(finding.gain)
        distance, detail = finding.lower, finding.witness
        if outcome == "equal":
            distance, detail = finding.upper if finding.proved else distance or finding.upper, ""
        elif outcome == "undecided" and scaled.tolerance < finding.upper <= self.claimed:
            detail = f"within an error too large to mean anything; {detail}"
        relaxed = {
            ", up to global phase": not self.global_phase,
            ", up to success probability": not self.success_probability,
        }
        return Verdict(
            outcome,
            subject,
            finding.check + "".join(text for text, applies in relaxed.items() if applies),
            distance if outcome == "equal" or 0 < distance < math.inf else None,
            scaled.tolerance,
            scaled.source,
            detail,
            proved=outcome == "different" or (outcome == "equal" and finding.proved),
        )

    def _scaled(self, gain: float) -> Criterion:
        """For outputs renormalised by `gain`. The error moves that factor too, as far again."""
        if self.is_given or gain < 1 + ROUNDING:
            return self
        return replace(
            self,
            tolerance=min(self.tolerance * gain, _LOOSEST_RENORMALIZED),
            claimed=2 * self.claimed * gain,
            source=f"{self.source}, times {gain:.3g} for renormalising",
        )
