"""The benchmarks. Each module here is one section, and the command takes its name."""

import importlib
import pkgutil
from collections.abc import Iterator
from typing import Protocol, cast

from benchmarks.records import Row

NAMES = tuple(module.name for module in pkgutil.iter_modules(__path__))


class Section(Protocol):
    def measure(self) -> Iterator[Row]:
        """Rows that can be saved as JSON."""

    def tables(self, rows: list[Row]) -> dict[str, str]:
        """Markdown for those rows, by the name of its place in the manual."""


def load(name: str) -> Section:
    return cast(Section, importlib.import_module(f"{__name__}.{name}"))
