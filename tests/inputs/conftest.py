import io
import itertools

import pytest


class Endless(io.RawIOBase):
    """A pipe that repeats itself for ever, and counts what was taken from it."""

    def __init__(self, opening, repeated):
        self._bytes = itertools.chain(opening, itertools.cycle(repeated))
        self.taken = 0

    def readable(self):
        return True

    def readinto(self, buffer):
        buffer[:] = bytes(itertools.islice(self._bytes, len(buffer)))
        self.taken += len(buffer)
        return len(buffer)


@pytest.fixture
def endless_stdin(monkeypatch):
    def install(opening, repeated):
        pipe = Endless(opening, repeated)
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BufferedReader(pipe)))
        return pipe

    return install


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "données 1.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return str(path)

    return save
