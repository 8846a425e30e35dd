"""Each section's rows, saved as JSON with the machine that measured them."""

import json
import os
import platform
import re
import time
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path
from typing import Any

Row = dict[str, Any]

_FOLDER = Path(__file__).parent / "results"
_PACKAGES = ("numpy", "scipy", "qiskit", "qiskit-aer", "cirq-core", "pennylane")


def record(section: str, measurements: Iterable[Row]) -> None:
    """Show each row as it is measured, and save them once all are."""
    start, rows = time.perf_counter(), []
    for row in measurements:
        print(f"{section} {time.perf_counter() - start:4.0f} s  {row}", flush=True)
        rows.append(row)
    saved = {"machine": _machine(), "seconds": round(time.perf_counter() - start), "rows": rows}
    (_FOLDER / f"{section}.json").write_text(json.dumps(saved, indent=1) + "\n")


def load(section: str) -> Row | None:
    path = _FOLDER / f"{section}.json"
    return json.loads(path.read_text()) if path.exists() else None


def select(rows: Iterable[Row], **wanted: object) -> list[Row]:
    return [row for row in rows if all(row.get(key) == value for key, value in wanted.items())]


def _machine() -> str:
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    hardware = f"{_processor()}, {os.cpu_count()} cores, {memory:.0f} GiB, {platform.system()}"
    packages = ", ".join(f"{name} {version(name)}" for name in _PACKAGES)
    return f"{hardware}; Python {platform.python_version()}, {packages}"


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return model[1] if model else platform.machine()
