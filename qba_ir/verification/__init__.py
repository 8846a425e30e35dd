"""Checking that programs are equivalent. `docs/equivalence.md` has the definition."""

from qba_ir.verification.comparison import compare
from qba_ir.verification.suite import verify
from qba_ir.verification.verdict import Verdict

__all__ = ["Verdict", "compare", "verify"]
