"""What `estimate` predicts, against what the compiler emits."""

from collections.abc import Iterator

import qba_ir as qba
from benchmarks import sizes
from benchmarks.contenders import ours
from benchmarks.records import Row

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
            costs = {
                cost: {"compiled": getattr(counted, cost), "estimated": getattr(estimated, cost)}
                for cost in _COSTS
            }
            yield {"N": name, "method": estimated.method, "exact": estimated.exact, **costs}
