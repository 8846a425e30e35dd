"""The `qba` command. Each module here with `configure` and `execute` is one subcommand."""

import argparse
import os
import sys
from collections.abc import Sequence
from contextlib import suppress

from qba_ir import __version__
from qba_ir.cli import compare, compile, draw, estimate, opt, run, show, verify
from qba_ir.cli.output import BAD_INPUT, note, prepare_streams
from qba_ir.errors import QbaError

_COMMANDS = (run, show, opt, compile, estimate, compare, verify, draw)
_LIST_OPTIONS = ("--input", "--axes", "--basis", "--input-layout")
# What a shell reports for SIGINT and SIGPIPE.
_INTERRUPTED, _BROKEN_PIPE = 130, 141
_EPILOG = """\
A PROGRAM is dft:N (numpy.fft.fft's sign), qft:N (the SDKs' sign), a .qba or .qasm
file, or - for standard input. N may be 1009, 0x3f1, 2^255-19, or a shape such as 6x10.

example:
  qba run dft:6 --input 1,1,1,0,0,0 --method bluestein --backend all

exit status: 0 for success, 1 when a check finds a difference, 2 for bad input"""


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    prepare_streams()
    try:
        status = _dispatch(sys.argv[1:] if argv is None else argv)
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        _discard_output()
        return _BROKEN_PIPE
    except KeyboardInterrupt:
        note("interrupted")
        return _INTERRUPTED
    except Exception as error:
        if os.environ.get("QBA_TRACEBACK"):
            raise
        try:
            sys.stdout.flush()
        except OSError:
            _discard_output()
        note(f"error: {_describe(error)}")
        return BAD_INPUT


def _dispatch(argv: Sequence[str]) -> int:
    try:
        arguments = _parser().parse_args(_with_lists_attached(argv))
    except SystemExit as stop:
        return BAD_INPUT if stop.code else 0
    status: int = arguments.execute(arguments)
    return status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="qba",
        description="A quantum Fourier transform of any size, for Qiskit, Cirq and PennyLane.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"qba-ir {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in _COMMANDS:
        name, summary = module.__name__.rpartition(".")[2], module.__doc__
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        module.configure(command)
        command.set_defaults(execute=module.execute)
    return parser


def _with_lists_attached(argv: Sequence[str]) -> list[str]:
    """argparse would take the list in `--input -1,2` for an option."""
    words: list[str] = []
    for word in argv:
        if words and words[-1] in _LIST_OPTIONS and not word.startswith("--"):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words


def _describe(error: Exception) -> str:
    if isinstance(error, QbaError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory; `qba estimate` gives the costs of a program of any size"
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return f"unexpected {type(error).__name__}: {error} (QBA_TRACEBACK=1 shows where)"


def _discard_output() -> None:
    """Python flushes standard output as it exits, which would fail again, and loudly."""
    with suppress(OSError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), sys.stdout.fileno())
