"""How close counts as equal, and turning what a check found into a verdict."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from qba_ir.ir import Program
from qba_ir.verification.verdict import Outcome, Verdict

#: What floating point and numerically computed angles may add to any distance.
ROUNDING = 1e-11
#: A program can declare any error for itself, so a declaration is believed only up to here.
LOOSEST = 0.1


class UndecidedError(Exception):
    """A check does not apply. The message says why, and ends up in the verdict."""


@dataclass(frozen=True)
class Finding:
    """What a check learnt: the distance is at least `lower`, and it saw nothing above `upper`."""

    check: str
    lower: float = 0.0
    upper: float = math.inf
    witness: str = ""


@dataclass(frozen=True)
class Criterion:
    """Equal up to `tolerance`, different past `claimed`, and undecided between the two."""

    tolerance: float
    claimed: float
    source: str
    global_phase: bool = True
    success_probability: bool = True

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
        return cls.declared(max(added + taken, 0.0), "error spent")

    def relaxed(self, *, global_phase: bool = True, success_probability: bool = True) -> Criterion:
        return replace(self, global_phase=global_phase, success_probability=success_probability)

    def settles(self, finding: Finding) -> bool:
        return finding.upper <= self.tolerance or finding.lower > self.claimed

    def judge(self, subject: str, finding: Finding) -> Verdict:
        outcome: Outcome
        distance: float | None
        if finding.upper <= self.tolerance:
            outcome, distance, detail = "equal", finding.upper, ""
        elif finding.lower > self.claimed:
            outcome, distance, detail = "different", finding.lower, finding.witness
        else:
            outcome, distance, detail = "undecided", finding.lower or None, finding.witness
            if finding.upper <= self.claimed:
                detail = f"within an error too large to mean anything; {detail}"
        relaxed = {
            ", up to global phase": not self.global_phase,
            ", up to success probability": not self.success_probability,
        }
        check = finding.check + "".join(text for text, applies in relaxed.items() if applies)
        distance = None if distance == math.inf else distance
        return Verdict(outcome, subject, check, distance, self.tolerance, self.source, detail)
