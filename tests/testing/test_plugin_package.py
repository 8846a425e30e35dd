"""The pass and the backend of the docs, as a separate package laid out as pip would leave it."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs" / "plugins.md"
USE = """
import qba_ir as qba
from qba_ir.testing import check_backend, check_pass

check_pass("unswap", examples=3)
check_backend("tiny", examples=3)
print(len(qba.compile(qba.Program([qba.Gate("swap", [0, 1])], 2), ["unswap"])))
print(round(qba.run(qba.dft(3, "bluestein"), [0, 1, 0], "tiny").success_probability * 13, 9))
"""


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)


def test_a_pass_and_a_backend_are_found_and_pass_the_checks(tmp_path):
    metadata = tmp_path / "tiny_plugin-1.0.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: tiny-plugin\nVersion: 1.0\n")
    groups = tomllib.loads(blocks("toml")[0])["project"]["entry-points"]
    (metadata / "entry_points.txt").write_text(
        "".join(
            f"[{group}]\n{name} = {target}\n"
            for group, points in groups.items()
            for name, target in points.items()
        )
    )
    module = re.sub(r"^check_.*", "", "".join(blocks("python")[:2]), flags=re.MULTILINE)
    (tmp_path / "tiny_plugin.py").write_text(module)
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    result = subprocess.run(
        [sys.executable, "-c", USE], env=environment, cwd=tmp_path, capture_output=True, text=True
    )
    assert result.stdout.split() == ["3", "3.0"], result.stderr
