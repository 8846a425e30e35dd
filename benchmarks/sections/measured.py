"""The CX of the measured transform, beside the unitary one at the same epsilon."""

from collections.abc import Iterator

import qba_ir as qba
from benchmarks import sizes
from benchmarks.records import Row, select
from benchmarks.tables import pivot

_SIZES = sizes.named(7, 24, 31, 100, 101, 251, 1009, 10007) | sizes.generic_primes(61, 256)
_PLACES = {"measured-coarse": 1e-2, "measured-default": 1e-3}


def measure() -> Iterator[Row]:
    for epsilon in _PLACES.values():
        for name, size in _SIZES.items():
            programs = {"unitary `qft`": qba.qft(size, epsilon=epsilon)}
            for method in "heralded", "certain", "auto":
                programs[f"`{method}`"] = qba.measured_qft(size, method, epsilon)
            programs["`heralded`, dynamic"] = qba.measured_qft(size, "heralded", epsilon, True)
            for contender, program in programs.items():
                costs = qba.estimate(qba.compile(program))
                row = {"epsilon": epsilon, "N": name, "contender": contender}
                yield row | {"cx": costs.cx, "qubits": costs.qubits, "method": costs.method}


def tables(rows: list[Row]) -> dict[str, str]:
    def cell(row: Row) -> str:
        chosen = f", {row['method']}" if row["contender"] == "`auto`" else ""
        return f"{row['cx']:,}{chosen}"

    return {place: pivot(select(rows, epsilon=value), cell) for place, value in _PLACES.items()}
