"""What `estimate` predicts, against what the compiler emits."""

from collections.abc import Iterator

import qba_ir as qba
from benchmarks import sizes
from benchmarks.contenders import ours
from benchmarks.records import Row
from benchmarks.tables import table

_SERIES = {
    "auto": {
        **sizes.generic_primes(61, 96, 128, 256),
        **sizes.SPECIAL_PRIMES,
        "10^40": 10**40,
        "3·2^254": 3 << 254,
    },
    "bluestein-tuned": sizes.named(10_007),
}
_COSTS = ("cx", "gates", "depth")


def measure() -> Iterator[Row]:
    for method, named_sizes in _SERIES.items():
        for name, size in named_sizes.items():
            program = ours.program(size, method)
            estimated, counted = qba.estimate(program), qba.estimate(qba.compile(program))
            costs = {cost: [getattr(counted, cost), getattr(estimated, cost)] for cost in _COSTS}
            yield {"N": name, "method": estimated.method, "exact": estimated.exact, **costs}


def tables(rows: list[Row]) -> dict[str, str]:
    def cell(counted: int, estimated: int) -> str:
        return f"{counted:,} ({estimated / counted - 1:+z.1%})"

    lines = [
        [row["N"], f"`{row['method']}`", "counted" if row["exact"] else "predicted"]
        + [cell(*row[cost]) for cost in _COSTS]
        for row in rows
    ]
    header = ["N", "Method", "`estimate`", "CX", "gates", "depth"]
    return {"estimates": table(header, lines, text_columns=3)}
