"""Check a program against its compiled form and the DFT, or against another."""

from argparse import ArgumentParser, Namespace

from qba_ir.cli.arguments import add_program, load_programs
from qba_ir.cli.output import DIFFERENCE, SUCCESS


def configure(parser: ArgumentParser) -> None:
    add_program(parser)
    parser.add_argument("other", metavar="OTHER", nargs="?", help="a program to compare it with")


def execute(arguments: Namespace) -> int:
    from qba_ir.verification import verify

    names = [name for name in (arguments.program, arguments.other) if name is not None]
    status = SUCCESS
    for verdict in verify(*load_programs(arguments, names)):
        print(verdict, flush=True)
        if verdict.outcome != "equal":
            status = DIFFERENCE
    return status
