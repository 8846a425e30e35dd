"""Results as tables, for a terminal or a notebook."""

from collections.abc import Sequence

import numpy as np

from qba_ir.ir.operations import RealArray
from qba_ir.results import Result

MAX_ROWS = 32


def probabilities(result: Result, size: int) -> RealArray:
    """The distribution of k < `size`, given that the run was accepted."""
    if result.amplitudes is not None:
        return np.abs(result.amplitudes) ** 2
    counts = result.counts or {}
    values = np.zeros(size)
    values[list(counts)] = list(counts.values())
    return values / sum(counts.values())


def likeliest(weights: RealArray) -> list[int]:
    """The indices that a table shows, in order: all of them, or those of the largest weights."""
    # Rounding lets equal weights tie, so that the lowest indices are shown.
    return sorted(np.argsort(-weights.round(12), kind="stable")[:MAX_ROWS].tolist())


def format_amplitude(value: complex) -> str:
    real, imaginary = (round(part, 6) + 0.0 for part in (value.real, value.imag))
    return f"{real:.6f}{imaginary:+.6f}i"


def acceptance(result: Result) -> str:
    """The success probability, or the shots that were accepted and what became of the others."""
    if result.counts is None:
        return f"success probability {result.success_probability:.6g}"
    return (
        f"accepted {sum(result.counts.values()):,} of {result.shots:,} shots, "
        f"{result.success_probability:.4f} ± {result.uncertainty:.4f}; "
        f"{result.out_of_range:,} out of range, {result.dirty_ancilla:,} with a dirty ancilla"
    )


def format_table(rows: Sequence[Sequence[str]], alignment: str) -> str:
    """Rows in columns, each aligned by one character of `alignment`, < or >.

    The last cell of a short row runs on across the columns that it leaves empty.
    """
    widths = [0] * len(alignment)
    for row in rows:
        for column, text in enumerate(row if len(row) == len(alignment) else row[:-1]):
            widths[column] = max(widths[column], len(text))
    lines = (
        "  ".join(
            f"{text:{side}{width}}"
            for text, side, width in zip(row, alignment, widths, strict=False)
        )
        for row in rows
    )
    return "\n".join(line.rstrip() for line in lines)
