"""The scripts under docs/examples, each of which asserts its own answer."""

import runpy
from pathlib import Path

import pytest

DOCS = Path(__file__).parent.parent / "docs"


@pytest.mark.parametrize("script", sorted(DOCS.glob("examples/*.py")), ids=lambda path: path.stem)
def test_example(script, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(script), run_name="__main__")
    # The manual quotes the first line that each prints.
    manual = "".join(page.read_text(encoding="utf-8") for page in DOCS.glob("*.md"))
    assert capsys.readouterr().out.splitlines()[0] in manual
