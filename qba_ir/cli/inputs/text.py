"""The one place where files are opened and decoded. Nothing here reads without a bound."""

import codecs
import io
import json
import os
import sys
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from itertools import chain

from qba_ir import limits
from qba_ir.errors import ParseError, QbaError

STANDARD_INPUT = "-"
_CHUNK_BYTES = 1 << 16
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive",
    b"\x1f\x8b": "compressed, as .gz and R's .rds and .RData are",
    b"\xd0\xcf\x11\xe0": "an .xls or encrypted workbook",
    b"\x80": "a pickle, which could run code and is never loaded",
    b"\x89HDF": "an HDF5 file",
    b"PAR1": "a Parquet file",
}
# Full-width forms, typographic minus signs, and the marks left where files were joined.
_LOOKALIKES = {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)}
_LOOKALIKES |= {ord("−"): "-", ord("–"): "-", 0xFEFF: ""}


def in_plain_characters(text: str) -> str:
    return text if text.isascii() else text.translate(_LOOKALIKES)


def quoted(text: str) -> str:
    """A user's text, short and harmless enough for a message."""
    return repr(text if len(text) <= 40 else f"{text[:37]}...")


@contextmanager
def errors_named(source: str) -> Iterator[None]:
    """Put the name of the file in front of any error that reading it raises."""
    name = "standard input" if source == STANDARD_INPUT else source
    try:
        yield
    except QbaError as error:
        raise QbaError(f"{name}: {error}") from error
    except OSError as error:
        raise QbaError(f"cannot read {name}: {error.strerror}") from error


def read_chunks(source: str, max_bytes: int, advice: str = "") -> Generator[bytes, None, None]:
    """The bytes of a file or of standard input, which may be endless."""
    if source != STANDARD_INPUT:
        limits.check("bytes", os.path.getsize(source), max_bytes, advice)
    elif sys.stdin is None:
        raise QbaError("it is closed")
    with nullcontext(sys.stdin.buffer) if source == STANDARD_INPUT else open(source, "rb") as file:
        total, chunk = 0, b""
        # Only the last chunk is short. Reading past it would wait for a terminal a second time.
        while not total or len(chunk) == _CHUNK_BYTES:
            chunk = file.read(_CHUNK_BYTES)
            if not chunk and not total:
                raise QbaError("it is empty")
            total += len(chunk)
            limits.check("bytes", total, max_bytes, advice)
            yield chunk


def decode_lines(chunks: Iterator[bytes], longest: Callable[[str], int]) -> Iterator[str]:
    """Lines without their ends, whatever the encoding and the line ends.

    `longest` says how many characters a line may have, given how it starts.
    """
    number, pieces, length = 1, [""], 0
    for text in _decode(chunks):
        rest, *following = text.split("\n")
        pieces.append(rest)
        length += len(rest)
        if length > (limit := longest("".join(pieces[:2]))):
            raise ParseError(f"this line is longer than {limit:,} characters", number, limit + 1)
        if following:
            for line in ["".join(pieces), *following[:-1]]:
                yield _without_fence(line)
            number, pieces, length = number + len(following), following[-1:], len(following[-1])
    if length:
        yield _without_fence("".join(pieces))


def read_lines(chunks: Iterator[bytes], characters: int, count: int, advice: str = "") -> list[str]:
    """Every line, of at most `count` lines with this many `characters` in all."""
    lines, length = [], 0
    for line in decode_lines(chunks, lambda start: characters):
        lines.append(line)
        length += len(line)
        limits.check("characters", length, characters, advice)
        limits.check("lines", len(lines), count, advice)
    return lines


def without_comments(lines: Iterable[str]) -> str:
    """The text with its comment lines left blank, so that the others keep their numbers."""
    return "\n".join("" if line.lstrip().startswith(("#", "//")) else line for line in lines)


def _decode(chunks: Iterator[bytes]) -> Iterable[str]:
    head = next(chunks)
    for magic, kind in _NOT_TEXT.items():
        if head.startswith(magic):
            raise QbaError(f"it is {kind}; save it as CSV or plain text")
    # What carries meaning is ASCII, so a title or a comment in a legacy code page does no harm.
    decoder = codecs.getincrementaldecoder(json.detect_encoding(head))(errors="replace")
    newlines = io.IncrementalNewlineDecoder(decoder, translate=True)
    for chunk in chain([head], chunks):
        text = newlines.decode(chunk)
        if "\0" in text:
            raise QbaError("it holds binary data, not text")
        yield in_plain_characters(text)
    yield newlines.decode(b"", final=True)


def _without_fence(line: str) -> str:
    """Text copied from a README may bring its code fence along."""
    return "" if line.startswith("```") else line
