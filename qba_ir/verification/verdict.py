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
    """

    outcome: Outcome
    subject: str
    check: str
    distance: float | None
    tolerance: float
    tolerance_source: str
    detail: str = ""

    def __bool__(self) -> bool:
        return self.outcome == "equal"

    def __str__(self) -> str:
        distance = "" if self.distance is None else f"distance {self.distance:.2g}, "
        figures = f"{distance}tolerance {self.tolerance:.2g} ({self.tolerance_source})"
        summary = f"{self.outcome}: {self.subject}; {self.check}; {figures}"
        return f"{summary}\n  {self.detail}" if self.detail else summary
