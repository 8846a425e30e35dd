"""Markdown tables, and the numbers in them."""

from collections.abc import Callable, Iterable, Sequence

from benchmarks.records import Row


def table(header: Sequence[str], rows: Iterable[Sequence[object]], text_columns: int = 1) -> str:
    rule = ["---" if column < text_columns else "--:" for column in range(len(header))]
    return "\n".join(f"| {' | '.join(map(_cell, row))} |" for row in [header, rule, *rows])


def pivot(
    rows: Sequence[Row],
    cell: Callable[[Row], object],
    down: str = "N",
    across: str = "contender",
) -> str:
    """A line for each value of `down` and a column for each of `across`, in order of appearance."""
    cells = {(row[down], row[across]): cell(row) for row in rows}
    lines = dict.fromkeys(row[down] for row in rows)
    columns = dict.fromkeys(row[across] for row in rows)
    body = [[line, *(cells.get((line, column), "") for column in columns)] for line in lines]
    return table([down, *columns], body)


def figure(value: float) -> str:
    """Two significant digits, or every digit before the point."""
    return f"{value:,.0f}" if value >= 9.95 else f"{value:#.2g}"


def scientific(value: float) -> str:
    return f"{value:.0e}".replace("e-0", "e-") if value else "0"


def verdict(met: bool) -> str:
    return "met" if met else "**missed**"


def _cell(value: object) -> str:
    if isinstance(value, float):
        return figure(value)
    return f"{value:,}" if isinstance(value, int) else str(value)
