"""Every check that applies to one program: what `qba verify` runs."""

from collections.abc import Iterator

from qba_ir.compiler import compile
from qba_ir.ir import Program
from qba_ir.verification.comparison import compare, examine, require_programs
from qba_ir.verification.criterion import Criterion
from qba_ir.verification.verdict import Verdict


def verify(program: Program, other: Program | None = None) -> Iterator[Verdict]:
    """Check `program` against `other`, or else against its compiled form and the DFT."""
    if other is not None:
        yield compare(program, other)
        return
    require_programs(program)
    gates = compile(program)
    criterion = Criterion.rewriting(program, gates)
    yield criterion.judge("the program and its compiled form", examine(program, gates, criterion))
