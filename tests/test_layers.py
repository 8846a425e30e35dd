"""What import-linter, which checks the layers, cannot say."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def imported_from_the_core(source):
    nodes = list(ast.walk(ast.parse(source)))
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {name.name for node in nodes if isinstance(node, ast.Import) for name in node.names}
    return {module for module in modules if module.startswith(("qba_ir", "qba_passes"))}


@pytest.mark.parametrize("path", sorted(ROOT.glob("backends/**/*.py")), ids=lambda path: path.stem)
def test_a_built_in_backend_imports_only_what_a_plugin_may(path):
    assert imported_from_the_core(path.read_text()) <= {"qba_ir", "qba_ir.adapter"}


def test_a_private_import_is_seen_even_inside_a_function():
    assert imported_from_the_core("def f():\n from qba_ir.ir import gate") == {"qba_ir.ir"}


@pytest.mark.parametrize("path", sorted(ROOT.glob("passes/**/*.py")), ids=lambda path: path.stem)
def test_a_built_in_pass_imports_only_what_a_plugin_may(path):
    core = {name for name in imported_from_the_core(path.read_text()) if name.startswith("qba_ir")}
    assert core <= {"qba_ir", "qba_ir.kit"}
