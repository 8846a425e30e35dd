"""How the command behaves as a process: its files, streams and failures."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import qba_ir as qba
from qba_ir.cli.output import write_text

TEXT = str(qba.dft(4))


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path):
    def pieces():
        yield "new"
        raise KeyboardInterrupt

    (tmp_path / "out").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_text(str(tmp_path / "out"), pieces())
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out", "old")]


def test_writing_through_a_link_keeps_the_link_and_the_mode(cli):
    Path("real").touch(mode=0o600)
    Path("link").symlink_to("real")
    assert cli("show dft:4 -o link").status == 0
    assert Path("link").is_symlink()
    assert Path("real").read_text() == TEXT
    assert Path("real").stat().st_mode & 0o777 == 0o600


def test_a_pipe_is_written_into_and_not_replaced(cli):
    os.mkfifo("pipe")
    with open(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)) as reader:
        assert cli("show dft:4 -o pipe").status == 0
        assert reader.read() == TEXT
    assert Path("pipe").is_fifo()


@pytest.mark.parametrize("path", [".", "missing/out", "missing/", "loop", "x" * 300])
def test_a_path_that_cannot_be_written(cli, path):
    Path("loop").symlink_to("loop")
    outcome = cli(f"show dft:4 -o {path}")
    assert outcome.status == 2
    assert f"cannot write {path}: " in outcome.err


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (KeyboardInterrupt(), 130, "interrupted"),
        (MemoryError(), 2, "out of memory"),
        (RuntimeError("in a plugin"), 2, "unexpected RuntimeError: in a plugin"),
    ],
)
def test_any_failure_is_one_line(cli, monkeypatch, error, status, message):
    def fail(program):
        raise error

    monkeypatch.setattr("qba_ir.cli.estimate.estimate", fail)
    outcome = cli("estimate dft:4")
    assert (outcome.status, outcome.err.count("\n")) == (status, 1)
    assert message in outcome.err


def test_dev_stdout_appends_where_the_shell_appends(spawn, tmp_path):
    (tmp_path / "log").write_text("before\n")
    with (tmp_path / "log").open("a") as log:
        spawn("show dft:4 -o /dev/stdout", stdout=log).communicate()
    assert (tmp_path / "log").read_text() == f"before\n{TEXT}"


def test_a_closed_pipe_ends_the_command_quietly(spawn):
    reader, writer = os.pipe()
    os.close(reader)
    process = spawn("show dft:4", stdout=writer)
    os.close(writer)
    assert (process.communicate()[1], process.returncode) == (b"", 141)


def test_an_ascii_terminal_gets_the_same_diagram_in_ascii(spawn, cli):
    line = "draw dft:3 --method bluestein --width 200"
    out, _ = spawn(line, env={**os.environ, "PYTHONIOENCODING": "ascii"}).communicate()
    assert b"?" not in out
    assert list(map(len, out.splitlines())) == list(map(len, cli(line).out.splitlines()))


def test_help_and_show_load_nothing_heavy():
    script = (
        "import sys; from qba_ir.cli import main; main(['--help']); main(['show', 'dft:6']);"
        "print(*sys.modules, file=sys.stderr)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    heavy = {"scipy", "networkx", "matplotlib", "tqdm", "hypothesis", "qiskit", "cirq", "pennylane"}
    assert not heavy & set(done.stderr.split())
