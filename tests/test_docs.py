"""Every `python` and `console` block of the README and the manual runs, a page at a time.

In a console block, a line that starts with `$ ` is a command and the lines after it are its output,
in which `...` stands for anything. A command must succeed unless its output is shown.
"""

import importlib
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import qba_ir as qba

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(python|console)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def check_console(block):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for entry in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        command, _, expected = entry.partition("\n")
        done = subprocess.run(
            command,
            shell=True,
            env={**os.environ, "PATH": path, "PYTHONUNBUFFERED": "1"},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        if expected.strip():
            pattern = ".*".join(re.escape(squeezed(part)) for part in expected.split("..."))
            assert re.fullmatch(pattern, squeezed(done.stdout)), f"$ {command}\n{done.stdout}"
        else:
            assert done.returncode == 0, f"$ {command}\n{done.stdout}"


def squeezed(text):
    return " ".join(text.split())


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=lambda page: page.name
)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for language, block in BLOCK.findall(page.read_text()):
        if language == "python":
            exec(compile(block, page.name, "exec"), namespace)
        else:
            check_console(block)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)$", linked.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]


@pytest.mark.parametrize(
    "module",
    [
        "qba_ir",
        *(f"qba_ir.{name}" for name in ("kit", "adapter", "verification", "testing")),
        *(f"qba_{name}" for name in ("qiskit", "cirq", "pennylane", "qasm")),
    ],
)
def test_the_api_page_lists_every_public_name(module):
    code = " ".join(re.findall(r"`(.*?)`", (ROOT / "docs" / "api.md").read_text()))
    assert set(importlib.import_module(module).__all__) - set(re.findall(r"\w+", code)) == set()


def test_the_table_of_passes_is_the_default_pipeline():
    table = (ROOT / "docs" / "passes.md").read_text().split("|---|---|\n")[1].split("\n\n")[0]
    listed = re.findall(r"^\| `(.*?)`", table, re.MULTILINE)
    assert listed == list(dict.fromkeys(qba.DEFAULT_PASSES))
