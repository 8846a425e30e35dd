import io
import subprocess
import sys
from dataclasses import dataclass
from importlib.metadata import EntryPoint

import pytest

from qba_ir.cli import main
from qba_ir.pipeline import plugins


@dataclass
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Run a command line in this process, in an empty directory."""
    monkeypatch.chdir(tmp_path)

    def call(line, stdin=""):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        return Outcome(main(line.split()), *capsys.readouterr())

    return call


@pytest.fixture
def spawn(tmp_path):
    """Start a command line as a process of its own."""

    def start(line, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        command = [sys.executable, "-m", "qba_ir", *line.split()]
        return subprocess.Popen(command, cwd=tmp_path, **options)

    return start


@pytest.fixture
def plug_in(monkeypatch):
    """Make the only passes or backends be ours of the names in `keep`, and `added`."""

    def install(kind, keep, **added):
        group, original = f"qba_ir.{kind}", plugins._entry_points
        points = {name: original(group)[name] for name in keep}
        for name, plugin in added.items():
            target = plugin if isinstance(plugin, str) else f"qba_ir:_{name}"
            monkeypatch.setattr(f"qba_ir._{name}", plugin, raising=False)
            points[name] = EntryPoint(name, target, group)

        def entry_points(asked):
            return points if asked == group else original(asked)

        entry_points.cache_clear = original.cache_clear
        monkeypatch.setattr(plugins, "_entry_points", entry_points)

    return install
