"""Importing optional packages."""

import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from qba_ir.errors import MissingDependencyError


@contextmanager
def needs_extra(extra: str) -> Iterator[None]:
    """Around imports: if a package is missing, say which extra installs it."""
    try:
        yield
    except ModuleNotFoundError as error:
        package = (error.name or extra).partition(".")[0]
        raise MissingDependencyError(
            f'this needs {package}; install it with: pip install "qba-ir[{extra}]"'
        ) from error


def require(module: str, extra: str) -> Any:
    """The module, imported on first use."""
    with needs_extra(extra):
        return importlib.import_module(module)
