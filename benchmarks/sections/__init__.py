"""The benchmarks. Each module here is one section, and the command takes its name.

A section has `measure()`, which yields rows that can be saved as JSON. If the manual shows them, it
also has `tables(rows)`, which gives Markdown by the name of its place there.
"""

import importlib
import pkgutil
from types import ModuleType

NAMES = tuple(module.name for module in pkgutil.iter_modules(__path__))


def load(name: str) -> ModuleType:
    return importlib.import_module(f"{__name__}.{name}")
