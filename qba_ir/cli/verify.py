"""Check a program against its compiled form and the DFT, or against another."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from shutil import get_terminal_size
from threading import Event, RLock, Thread

from qba_ir.cli.arguments import add_program, flags, given, load_program, load_programs
from qba_ir.cli.output import DIFFERENCE, SUCCESS
from qba_ir.errors import QbaError

_LINE = "[{elapsed}] {desc}"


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
    with _progress() as report:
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


@contextmanager
def _progress() -> Iterator[Callable[[str], None]]:
    """If a person is watching, a line with the time and the step in hand. "" clears it."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from tqdm import tqdm

    def report(step: str) -> None:
        with lock:
            bar.set_description_str(step, refresh=bool(step))
            if not step:
                bar.clear()

    def tick() -> None:  # One step can take minutes, and reports nothing meanwhile.
        while not finished.wait(1):
            with lock:
                report(bar.desc)

    finished, lock = Event(), RLock()
    columns, rows = get_terminal_size()  # tqdm shows nothing on a terminal that gives no size.
    with tqdm(desc="reading", leave=False, bar_format=_LINE, ncols=columns, nrows=rows) as bar:
        (clock := Thread(target=tick)).start()
        try:
            yield report
        finally:
            finished.set()
            clock.join()
