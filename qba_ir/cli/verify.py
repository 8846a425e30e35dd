"""Check a program against its compiled form and the DFT, or against another."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable

from qba_ir.cli.arguments import add_program, load_programs
from qba_ir.cli.output import DIFFERENCE, SUCCESS
from qba_ir.errors import QbaError


def configure(parser: ArgumentParser) -> None:
    add_program(parser)
    parser.add_argument("other", metavar="OTHER", nargs="?", help="a program to compare it with")
    parser.add_argument(
        "--tolerance",
        type=float,
        metavar="T",
        help="with OTHER: the distance allowed, in place of the errors that the two declare",
    )


def execute(arguments: Namespace) -> int:
    from qba_ir.verification.comparison import compare
    from qba_ir.verification.suite import each_verdict

    verdicts: Iterable[object]
    if arguments.other is not None:
        first, second = load_programs(arguments, [arguments.program, arguments.other])
        verdicts = [compare(first, second, tolerance=arguments.tolerance)]
    elif arguments.tolerance is not None:
        raise QbaError("--tolerance applies to a comparison of two programs")
    else:
        verdicts = each_verdict(*load_programs(arguments, [arguments.program]))
    status = SUCCESS
    for verdict in verdicts:
        print(verdict, flush=True)
        if not verdict:
            status = DIFFERENCE
    return status
