"""Rewrite a program with chosen passes, and print the result."""

import dataclasses
import inspect
import sys
from argparse import ArgumentParser, Namespace

from qba_ir.cli.arguments import add_output, add_program, load_program
from qba_ir.cli.costs import counts, format_error
from qba_ir.cli.output import DIFFERENCE, SUCCESS, check_writable, format_table, note, write_program
from qba_ir.errors import QbaError
from qba_ir.ir import Program
from qba_ir.pipeline.compiler import DEFAULT_PASSES, compile
from qba_ir.pipeline.estimation import estimate
from qba_ir.pipeline.plugins import get_pass, pass_names


class _NotVerifiedError(Exception):
    """Stops the pipeline at a pass whose output was not shown to equal its input."""


def configure(parser: ArgumentParser) -> None:
    add_program(parser, nargs="?")
    parser.add_argument(
        "--passes",
        metavar="A,B,C",
        help="such as merge-phases,approximate:budget=1e-6 (default: those of compile)",
    )
    parser.add_argument("--list-passes", action="store_true", help="list the passes and exit")
    add_output(parser)
    group = parser.add_argument_group("after each pass, on standard error")
    group.add_argument("--print-after-each", action="store_true", help="print the IR")
    group.add_argument("--costs-after-each", action="store_true", help="print the costs")
    group.add_argument("--verify-after-each", action="store_true", help="check the equivalence")


def execute(arguments: Namespace) -> int:
    if arguments.list_passes:
        print(format_table([("pass", "options", ""), *map(_describe, pass_names())], "<<<"))
        print(f"\nthe default: {','.join(DEFAULT_PASSES)}")
        return SUCCESS
    if arguments.program is None:
        raise QbaError("opt needs a PROGRAM, or --list-passes")
    check_writable(arguments.output)
    program = load_program(arguments)
    passes = DEFAULT_PASSES if arguments.passes is None else _specs(arguments.passes)

    def after_each(name: str, before: Program, after: Program) -> None:
        if arguments.print_after_each:
            print(f"# after {name}\n{after}", file=sys.stderr)
        if arguments.costs_after_each:
            _print_costs(name, after)
        if arguments.verify_after_each:
            _verify(name, before, after)

    if arguments.costs_after_each:
        _print_costs("input", program)
    try:
        write_program(arguments.output, compile(program, passes, after_each=after_each))
    except _NotVerifiedError as error:
        note(f"stopped after {error}; nothing was written")
        return DIFFERENCE
    return SUCCESS


def _specs(text: str) -> list[str]:
    return [spec.strip() for spec in text.split(",") if spec.strip()]


def _describe(name: str) -> tuple[str, str, str]:
    try:
        plugin = get_pass(name)
    except (QbaError, TypeError) as error:  # It cannot load, or an option has no default.
        return name, "", str(error)
    fields = dataclasses.fields(plugin) if dataclasses.is_dataclass(plugin) else ()
    options = ":".join(f"{field.name}={getattr(plugin, field.name)}" for field in fields)
    return name, options, (inspect.getdoc(plugin) or "").partition("\n")[0]


def _print_costs(name: str, program: Program) -> None:
    costs = estimate(program)
    listed = ", ".join(f"{n} {what}" for what, n in counts(costs).items() if what != "depth")
    listed += f", depth {counts(costs)['depth']}" if costs.t is None else ""
    print(
        f"{name:18} {len(program):7,} operations; compiled: {listed}, "
        f"error bound {format_error(costs)}",
        file=sys.stderr,
    )


def _verify(name: str, before: Program, after: Program) -> None:
    from qba_ir.verification.comparison import examine
    from qba_ir.verification.criterion import Criterion

    criterion = Criterion.rewriting(before, after)
    verdict = criterion.judge(f"before and after {name}", examine(before, after, criterion))
    print(verdict, file=sys.stderr)
    if verdict.outcome != "equal":
        raise _NotVerifiedError(name)
