"""Matching and replacing operations."""

from collections.abc import Callable, Iterable

from qba_ir.errors import QbaError
from qba_ir.ir.numbers import integer
from qba_ir.ir.operations import Operation
from qba_ir.ir.program import Program, require_programs


def rewrite(
    program: Program, rule: Callable[..., Iterable[Operation] | None], *, window: int = 1
) -> Program:
    """Offer `rule` each run of `window` consecutive operations, once, from first to last.

    The rule takes them as arguments. It returns what replaces them, or None to keep them.
    """
    require_programs(program)
    if not callable(rule):
        raise QbaError(f"a rule is a function of the operations, not {type(rule).__name__}")
    window = integer(window, "the window", 1)
    operations, result, index = program.operations, list[Operation](), 0
    while index + window <= len(operations):
        replacement = rule(*operations[index : index + window])
        if replacement is None:
            result.append(operations[index])
            index += 1
        elif isinstance(replacement, Iterable):
            result.extend(replacement)
            index += window
        else:
            raise QbaError(f"a rule returns a list of operations or None, not {replacement!r}")
    return program.with_operations([*result, *operations[index:]])
