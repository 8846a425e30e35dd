"""Trying a pass on programs, and reporting what went wrong."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

from qba_ir.ir import Arithmetic, Fourier, Measure, Operation, Postselect, Program, Toffoli
from qba_ir.ir.printer import lines
from qba_ir.pipeline.compiler import compile
from qba_ir.pipeline.plugins import Pass
from qba_ir.testing.runs import shrunk
from qba_ir.verification.comparison import examine
from qba_ir.verification.criterion import Criterion
from qba_ir.verification.verdict import Verdict

_QUOTED_LINES = 40
# For each example: the most runs, and the most operations in those that the pass changes.
_RUNS, _OPERATIONS = 80, 500
# A pass need not know these, so long as it raises an error when it meets one.
_OPTIONAL = (Arithmetic, Measure, Fourier)
_UNCHANGED = Verdict("equal", "before and after the pass", "nothing changed", 0.0, 0.0, "exact")


class PassTrial:
    """Checks a pass on one program after another, and remembers what the user should be told."""

    def __init__(self, apply: Pass) -> None:
        self._apply = apply
        self._tried = self._changed = self._operations = 0
        self._unchecked: dict[str, str] = {}

    def check(self, before: Program) -> None:
        after = compile(before, [self._apply])
        require(self._judge(before, after), before=before, after=after)

    def search(self, runs: Iterable[Program], examples: int) -> None:
        """A run that the pass leaves alone costs little, so a rare rule is offered many more."""
        for program in islice(runs, _RUNS * examples):
            if self._fails(program):
                program = shrunk(program, self._fails)
                try:
                    self.check(program)
                except Exception as error:
                    if not isinstance(error, AssertionError):
                        error.add_note(quoted(before=program))
                    raise
                raise AssertionError(f"the pass fails only at times\n{quoted(before=program)}")
            if self._operations > _OPERATIONS * examples:
                return

    def caveats(self) -> Iterator[str]:
        if not self._changed:
            yield (
                f"the pass changed none of {self._tried:,} programs, so nothing was checked; "
                "give `programs=` a strategy for programs that it rewrites"
            )
        for what, example in self._unchecked.items():
            yield f"the pass was not checked on some programs, as {what}: {example}"

    def _fails(self, before: Program) -> bool:
        try:
            after = compile(before, [self._apply])
        except Exception as error:
            if not any(isinstance(operation, _OPTIONAL) for operation in before):
                return True
            self._skip("it raised an error", repr(error), before)
            return False
        verdict = self._judge(before, after)
        if verdict.outcome == "undecided":
            self._skip("no check decided", str(verdict), before)
        return verdict.outcome == "different"

    def _skip(self, what: str, detail: str, program: Program) -> None:
        if what not in self._unchecked:
            self._unchecked[what] = f"{detail}\n{quoted(before=program)}"

    def _judge(self, before: Program, after: Program) -> Verdict:
        self._tried += 1
        if after is before or after == replace(before, readouts=before.effective_readouts):
            return _UNCHANGED
        self._changed += 1
        self._operations += len(before) + len(after)
        criterion = Criterion.rewriting(before, after)
        verdict = criterion.judge("before and after the pass", examine(before, after, criterion))
        if verdict and (kept := _promises(after)).outcome == "different" and _promises(before):
            return kept
        return verdict


def _promises(program: Program) -> Verdict:
    """Simulation ignores a Toffoli's role. It is true if postselecting on it changes nothing."""
    held: list[Operation] = []
    for operation in program:
        if isinstance(operation, Toffoli) and operation.role != "toggle":
            is_zero = Postselect([operation.target])
            held += [is_zero, operation] if operation.role == "compute" else [operation, is_zero]
        else:
            held.append(operation)
    if len(held) == len(program):
        return _UNCHANGED
    criterion = Criterion.declared(program.error_bound, "declared error")
    finding = examine(program, program.with_operations(held), criterion)
    return criterion.judge("the result and the promises of its Toffolis", finding)


def require(verdict: Verdict, **programs: Program) -> None:
    if not verdict:
        raise AssertionError(f"{verdict}\n{quoted(**programs)}")


def quoted(**programs: Program) -> str:
    blocks = []
    for name, program in programs.items():
        shown = list(islice(lines(program), _QUOTED_LINES + 1))
        if len(shown) > _QUOTED_LINES:
            shown[-1] = f"# and more, to {len(program):,} operations"
        blocks.append("\n".join([f"\n# {name}", *shown]))
    return "\n".join(blocks)
