"""Print a program's IR as text."""

from argparse import ArgumentParser, Namespace

from qba_ir.cli.arguments import add_output, add_program, load_program
from qba_ir.cli.output import SUCCESS, check_writable, write_program


def configure(parser: ArgumentParser) -> None:
    add_program(parser)
    add_output(parser)


def execute(arguments: Namespace) -> int:
    check_writable(arguments.output)
    write_program(arguments.output, load_program(arguments))
    return SUCCESS
