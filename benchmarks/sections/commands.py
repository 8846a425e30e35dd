"""Whole commands, from the start of the process to its exit."""

import shlex
import statistics
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import stopwatch
from benchmarks.records import Row, select
from benchmarks.sizes import generic_prime

_BASELINE = 'python -c "import numpy"'
_QUICK = ("qba --help", "qba show dft:6")
_START_UP_ROUNDS = 11
# {P256} is a 256-bit prime.
_LARGE = (
    "qba compile qft:{P256} --to qasm3 -o out.qasm",
    "qba estimate qft:{P2048}",
    "qba verify qft:2^61-1",
    "qba verify qft:{P61}",
    "qba verify qft:{P256}",
)
_TIME_LIMIT = 1800
_PROGRAMS = {"python": sys.executable, "qba": str(Path(sysconfig.get_path("scripts")) / "qba")}


def measure() -> Iterator[Row]:
    # Taking turns, so that a busy moment slows all three alike.
    runs = [_run(command) for _ in range(_START_UP_ROUNDS) for command in (_BASELINE, *_QUICK)]
    for command in (_BASELINE, *_QUICK):
        seconds = statistics.median(run["seconds"] for run in select(runs, command=command))
        yield {"command": command, "seconds": seconds}
    primes = {f"P{bits}": generic_prime(bits) for bits in (61, 256, 2048)}
    for command in _LARGE:
        yield _run(command.format_map(primes)) | {"command": command}


def _run(command: str) -> Row:
    program, *arguments = shlex.split(command)
    line = [sys.executable, "-I", stopwatch.__file__, str(_TIME_LIMIT), _PROGRAMS[program]]
    with TemporaryDirectory() as folder:
        output = subprocess.check_output([*line, *arguments], cwd=folder)
    seconds, megabytes = map(float, output.split())
    return {"command": command, "seconds": seconds, "megabytes": megabytes}
