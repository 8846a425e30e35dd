"""Check a program against its compiled form and the DFT, or against another."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from pathlib import Path

from qba_ir.cli.arguments import add_program, flags, given, load_program, load_programs
from qba_ir.cli.output import DIFFERENCE, SUCCESS
from qba_ir.cli.progress import progress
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
    parser.add_argument(
        "--up-to-phase", action="store_true", help="with OTHER: let the global phases differ"
    )


def execute(arguments: Namespace) -> int:
    if arguments.other is None and (unused := given(arguments, ("tolerance", "up_to_phase"))):
        raise QbaError(f"{flags(unused)} can only apply to a comparison of two programs")
    status = SUCCESS
    with progress("reading") as report:
        for verdict in _verdicts(arguments, report):
            report("")
            print(verdict, flush=True)
            if not verdict:
                status = DIFFERENCE
    return status


def _verdicts(arguments: Namespace, report: Callable[[str], None]) -> Iterator[object]:
    from qba_ir.verification.comparison import compare
    from qba_ir.verification.declared import with_inputs_of
    from qba_ir.verification.suite import each_verdict

    if arguments.other is None:
        yield from each_verdict(load_program(arguments), report)
        return
    first, second = load_programs(arguments, names := [arguments.program, arguments.other])
    is_circuit = [".qasm" in Path(name).suffix.lower() for name in names]
    if is_circuit == [True, False]:
        first = with_inputs_of(second, first)
    elif is_circuit == [False, True]:
        second = with_inputs_of(first, second)
    report("comparing")
    yield compare(
        first, second, tolerance=arguments.tolerance, global_phase=not arguments.up_to_phase
    )
