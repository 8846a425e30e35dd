"""Test a pass, a backend or a program. `docs/plugins.md` shows how."""

from importlib.util import find_spec

from qba_ir.errors import MissingDependencyError

if not find_spec("hypothesis"):
    raise MissingDependencyError(
        'qba_ir.testing needs Hypothesis; install it with: pip install "qba-ir[testing]"'
    )

from qba_ir.testing import strategies
from qba_ir.testing.checks import assert_equivalent, check_backend, check_pass

__all__ = ["assert_equivalent", "check_backend", "check_pass", "strategies"]
