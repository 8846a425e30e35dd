"""Compile time and memory for each emitted gate, as the output grows."""

from collections.abc import Iterator
from functools import partial

import qba_ir as qba
from benchmarks import sizes
from benchmarks.contenders import ours
from benchmarks.isolation import timed
from benchmarks.records import Row

_SERIES = {
    "periodic": sizes.generic_primes(64, 128, 256),
    "bluestein-tuned": sizes.named(2500, 10_000, 40_000),
}


def measure() -> Iterator[Row]:
    for method, named_sizes in _SERIES.items():
        for name, size in named_sizes.items():
            run = timed(partial(_count_gates, method=method), size)
            costs = {"gates": run.value, "seconds": run.seconds, "megabytes": run.megabytes}
            yield {"method": method, "N": name, **costs}


def _count_gates(size: int, method: str) -> int:
    return len(qba.compile(ours.program(size, method)))
