"""The benchmarks, by the names that the command takes."""

from collections.abc import Iterator
from typing import Protocol

from benchmarks.records import Row
from benchmarks.sections import (
    commands,
    estimates,
    growth,
    noise,
    passes,
    peers,
    radix2,
    routing,
    simulators,
)


class Section(Protocol):
    def measure(self) -> Iterator[Row]:
        """Rows that can be saved as JSON."""

    def tables(self, rows: list[Row]) -> dict[str, str]:
        """Markdown for those rows, by the name of its place in the page."""


SECTIONS: dict[str, Section] = {
    "peers": peers,
    "radix2": radix2,
    "routing": routing,
    "passes": passes,
    "noise": noise,
    "simulators": simulators,
    "growth": growth,
    "estimates": estimates,
    "commands": commands,
}
