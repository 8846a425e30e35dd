"""Work in a process of its own, so that no cache, heap or pinned package carries over."""

import gc
import json
import multiprocessing
import os
import statistics
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from benchmarks.stopwatch import peak_megabytes

T = TypeVar("T")

TIME_LIMIT = 600.0
# No table has this size, so a result that is cached in warming up is never measured.
_WARM_UP_SIZE = 11
_REPEATS, _REPEAT_BELOW_SECONDS = 3, 1.0


@dataclass(frozen=True)
class Timed(Generic[T]):
    """What a function returned, the CPU time it took, and what it added to the peak memory."""

    value: T
    seconds: float
    megabytes: float


def timed(function: Callable[[int], T], size: int, limit: float = TIME_LIMIT) -> Timed[T]:
    """Measure `function(size)`: once if it is slow, and otherwise the median of a few processes.

    Raises:
        multiprocessing.TimeoutError: After `limit` seconds.
    """
    first = _in_new_process(function, size, limit)
    if first.seconds >= _REPEAT_BELOW_SECONDS:
        return first
    runs = [first, *(_in_new_process(function, size, limit) for _ in range(_REPEATS - 1))]
    return replace(first, seconds=statistics.median(run.seconds for run in runs))


def in_other_python(variable: str, script: str, request: object) -> Any:
    """What `script` prints for `request`, both in JSON; None if `variable` names no Python."""
    if (python := os.environ.get(variable)) is None:
        return None
    answer = subprocess.check_output([python, "-c", script], input=json.dumps(request), text=True)
    return json.loads(answer)


def _in_new_process(function: Callable[[int], T], size: int, limit: float) -> Timed[T]:
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["benchmarks.contenders"])
    with context.Pool(1) as pool:
        return pool.apply_async(_measure, (function, size)).get(limit)


def _measure(function: Callable[[int], T], size: int) -> Timed[T]:
    gc.freeze()  # No contender should pay for collecting the other SDKs' modules.
    function(_WARM_UP_SIZE)  # Finishes the lazy imports.
    before, start = peak_megabytes(), time.process_time()
    value = function(size)
    return Timed(value, time.process_time() - start, peak_megabytes() - before)
