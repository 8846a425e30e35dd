"""Where results go: the terminal, or a file that is replaced whole or not at all."""

import codecs
import errno
import io
import os
import stat
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from qba_ir.errors import QbaError
from qba_ir.ir import Program, printer

SUCCESS, DIFFERENCE, BAD_INPUT = 0, 1, 2

# One character for one, so that a diagram keeps its shape.
_PLAIN = dict(zip("─═│┌┐└┘┬┴┼┤├●⊕×»†²³παθ−⟩", "-=|++++++|||@Xx>'23pat->", strict=True))
_PLAIN |= {"±": "+/-", "≥": ">=", "≤": "<=", "…": "..."}


def prepare_streams() -> None:
    """Make printing safe on a terminal that lacks our symbols, and on a closed one."""
    codecs.register_error("qba-plain", _plain)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="qba-plain")


def note(message: str) -> None:
    with suppress(OSError):
        print(f"qba: {message}", file=sys.stderr, flush=True)


def check_writable(path: str | None) -> None:
    """Fail now, if writing `path` after all the work would fail."""
    if path is None or _is_standard_output(path):
        return
    with _errors_named(path):
        if os.path.isdir(path) or not os.path.basename(path):
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
        if os.path.exists(path) and not os.access(path, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        if not _is_stream(path):
            with _temporary_beside(_resolved(path)):
                pass


def write_program(path: str | None, program: Program) -> None:
    write_text(path, (f"{line}\n" for line in printer.lines(program)))


def write_text(path: str | None, pieces: Iterable[str]) -> None:
    """Write to `path`, or to standard output if there is none."""
    if path is None or _is_standard_output(path):
        sys.stdout.writelines(pieces)
    else:
        write_bytes(path, (piece.encode() for piece in pieces))


def write_bytes(path: str, pieces: Iterable[bytes]) -> None:
    """Replace the file that `path` names or links to. A pipe or a device is written in place."""
    with _errors_named(path):
        if _is_stream(path):
            with open(path, "ab") as file:
                file.writelines(pieces)
            return
        target = _resolved(path)
        with _temporary_beside(target) as temporary:
            with temporary.open("wb") as file:
                if target.exists():
                    temporary.chmod(stat.S_IMODE(target.stat().st_mode))
                file.writelines(pieces)
            temporary.replace(target)


def _plain(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    missing = error.object[error.start : error.end]
    return "".join(_PLAIN.get(character, "?") for character in missing), error.end


def _is_standard_output(path: str) -> bool:
    return path in ("-", "/dev/stdout")


def _is_stream(path: str) -> bool:
    """Whether `path` is something to write into, such as a pipe or an open descriptor."""
    is_descriptor = path == "/dev/stderr" or path.startswith(("/dev/fd/", "/proc/self/fd/"))
    return is_descriptor or (os.path.exists(path) and not os.path.isfile(path))


def _resolved(path: str) -> Path:
    with suppress(FileNotFoundError):
        os.stat(path)  # A name that is too long, or a loop of links, fails here.
    return Path(os.path.realpath(path))


@contextmanager
def _temporary_beside(target: Path) -> Iterator[Path]:
    temporary = target.with_name(f".qba-{os.urandom(6).hex()}.tmp")
    temporary.touch(exist_ok=False)
    try:
        yield temporary
    finally:
        temporary.unlink(missing_ok=True)


@contextmanager
def _errors_named(path: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise QbaError(f"cannot write {path}: {error.strerror}") from error


def format_table(rows: Sequence[Sequence[str]], alignment: str) -> str:
    """Rows in columns, each aligned by one character of `alignment`, < or >.

    The last cell of a short row runs on across the columns that it leaves empty.
    """
    widths = [0] * len(alignment)
    for row in rows:
        for column, text in enumerate(row if len(row) == len(alignment) else row[:-1]):
            widths[column] = max(widths[column], len(text))
    lines = (
        "  ".join(
            f"{text:{side}{width}}"
            for text, side, width in zip(row, alignment, widths, strict=False)
        )
        for row in rows
    )
    return "\n".join(line.rstrip() for line in lines)
