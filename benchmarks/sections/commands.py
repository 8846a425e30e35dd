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
from benchmarks.tables import table, verdict

_BASELINE = 'python -c "import numpy"'
_QUICK = ("qba --help", "qba show dft:6")
_START_UP_TARGET, _START_UP_ROUNDS = 3, 11
# The seconds, and the megabytes if there is a target for them. {P256} is a 256-bit prime.
_TARGETS = {
    "qba compile qft:{P256} --to qasm3 -o out.qasm": (20, 1500),
    "qba estimate qft:{P2048}": (1, None),
    "qba verify qft:2^61-1": (30, None),
    "qba verify qft:{P61}": (30, None),
    "qba verify qft:{P256}": (600, None),
}
_TIME_LIMIT = 1800
_PROGRAMS = {"python": sys.executable, "qba": str(Path(sysconfig.get_path("scripts")) / "qba")}


def measure() -> Iterator[Row]:
    # Taking turns, so that a busy moment slows all three alike.
    runs = [_run(command) for _ in range(_START_UP_ROUNDS) for command in (_BASELINE, *_QUICK)]
    for command in (_BASELINE, *_QUICK):
        seconds = statistics.median(run["seconds"] for run in select(runs, command=command))
        yield {"command": command, "seconds": seconds}
    primes = {f"P{bits}": generic_prime(bits) for bits in (61, 256, 2048)}
    for command in _TARGETS:
        yield _run(command.format_map(primes)) | {"command": command}


def _run(command: str) -> Row:
    program, *arguments = shlex.split(command)
    line = [sys.executable, "-I", stopwatch.__file__, str(_TIME_LIMIT), _PROGRAMS[program]]
    with TemporaryDirectory() as folder:
        output = subprocess.check_output([*line, *arguments], cwd=folder)
    seconds, megabytes = map(float, output.split())
    return {"command": command, "seconds": seconds, "megabytes": megabytes}


def tables(rows: list[Row]) -> dict[str, str]:
    measured = {row["command"]: row for row in rows}
    baseline = measured[_BASELINE]["seconds"]
    start_up: list[list[object]] = [[f"`{_BASELINE}`", baseline, "", "", ""]]
    for command in _QUICK:
        seconds = measured[command]["seconds"]
        ratio = seconds / baseline
        outcome = verdict(ratio <= _START_UP_TARGET)
        start_up.append([f"`{command}`", seconds, ratio, f"≤ {_START_UP_TARGET}", outcome])
    large = [_against_target(measured[command], *target) for command, target in _TARGETS.items()]
    return {
        "start-up": table(["Command", "s", "ratio", "target", ""], start_up),
        "commands": table(["Command", "s", "peak MB", "target", ""], large),
    }


def _against_target(row: Row, seconds: int, megabytes: int | None) -> list[object]:
    target, met = f"{seconds} s", row["seconds"] <= seconds
    if megabytes is not None:
        target, met = f"{target}, {megabytes:,} MB", met and row["megabytes"] <= megabytes
    return [f"`{row['command']}`", row["seconds"], row["megabytes"], target, verdict(met)]
