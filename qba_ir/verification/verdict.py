"""What a check reports."""

from dataclasses import dataclass
from typing import Literal

Outcome = Literal["equal", "different", "undecided"]


@dataclass(frozen=True)
class Verdict:
    """The result of one check. It is true only if the outcome is "equal".

    Attributes:
        subject: What was compared.
        check: Which kind of check was made.
        distance: The distance that was measured or proved, if any.
        tolerance: The largest distance that counts as equal.
        tolerance_source: Where that figure comes from.
        detail: A witness, the reason nothing was decided, or what was left unchecked.
        proved: Whether the outcome was shown for every input. An "equal" that rests on samples
            is not proved, a "different" always is, and an "undecided" never.
    """

    outcome: Outcome
    subject: str
    check: str
    distance: float | None
    tolerance: float
    tolerance_source: str
    detail: str = ""
    proved: bool = False

    def __bool__(self) -> bool:
        return self.outcome == "equal"

    def __str__(self) -> str:
        strength = "proved: " if self.proved else "only sampled: " if self else ""
        distance = "" if self.distance is None else f"distance {self.distance:.2g}, "
        figures = f"{distance}tolerance {self.tolerance:.2g} ({self.tolerance_source})"
        summary = f"{self.outcome}: {self.subject}; {strength}{self.check}; {figures}"
        return f"{summary}\n  {self.detail}" if self.detail else summary


class Verdicts(tuple[Verdict, ...]):
    """True only if every verdict is, so that `assert verify(program)` means what it says."""

    def __bool__(self) -> bool:
        return all(self)

    @property
    def proved(self) -> bool:
        """Whether none of them rests on samples or is undecided."""
        return all(verdict.proved for verdict in self)
