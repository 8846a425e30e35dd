"""The scripts under docs/examples, each of which asserts its own answer."""

import runpy
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"


@pytest.mark.parametrize("name", ["discrete_log", "spectrum", "ring_walk"])
def test_example(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")
    # The manual quotes the first line that each prints.
    manual = (EXAMPLES.parent / "native-gates.md").read_text(encoding="utf-8")
    assert capsys.readouterr().out.splitlines()[0] in manual
