"""Compile time and memory for each emitted gate, as the output grows."""

from collections.abc import Iterator
from functools import partial

import qba_ir as qba
from benchmarks import sizes
from benchmarks.contenders import ours
from benchmarks.isolation import timed
from benchmarks.records import Row, select
from benchmarks.tables import table, verdict

_SERIES = {
    "periodic": sizes.generic_primes(64, 128, 256),
    "bluestein-tuned": sizes.named(2500, 10_000, 40_000),
}
_TARGET = 2


def measure() -> Iterator[Row]:
    for method, named_sizes in _SERIES.items():
        for name, size in named_sizes.items():
            run = timed(partial(_count_gates, method=method), size)
            costs = {"gates": run.value, "seconds": run.seconds, "megabytes": run.megabytes}
            yield {"method": method, "N": name, **costs}


def _count_gates(size: int, method: str) -> int:
    return len(qba.compile(ours.program(size, method)))


def tables(rows: list[Row]) -> dict[str, str]:
    lines: list[list[object]] = []
    for method in _SERIES:
        series = select(rows, method=method)
        for row in series:
            lines.append([f"`{method}`", row["N"], row["gates"], *_for_each_gate(row), ""])
        first, last = _for_each_gate(series[0]), _for_each_gate(series[-1])
        ratios = [after / before for before, after in zip(first, last, strict=True)]
        outcome = f"< {_TARGET}: {verdict(max(ratios) < _TARGET)}"
        lines.append(["", "last ÷ first", "", *(f"{ratio:.2f}" for ratio in ratios), outcome])
    header = ["Method", "N", "gates", "µs a gate", "bytes a gate", "target"]
    return {"growth": table(header, lines, text_columns=2)}


def _for_each_gate(row: Row) -> tuple[float, float]:
    return 1e6 * row["seconds"] / row["gates"], 1e6 * row["megabytes"] / row["gates"]
