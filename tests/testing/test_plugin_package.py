"""A separate package, installed the way pip would leave it, is the equal of our own plugins."""

import os
import subprocess
import sys

MODULE = """
import numpy as np

import qba_ir as qba


def unswap(program):
    def rule(operation):
        if isinstance(operation, qba.Gate) and operation.name == "swap":
            a, b = operation.qubits
            return [qba.Gate("cx", pair) for pair in [(a, b), (b, a), (a, b)]]

    return qba.rewrite(program, rule)


def step(gate, state):
    index, turn = np.arange(len(state)), np.exp(1j * gate.radians)
    if gate.name == "gphase":
        return turn * state
    bit, flipped = index >> gate.qubits[0] & 1, state[index ^ 1 << gate.qubits[-1]]
    cos, sin, sign = np.cos(gate.radians / 2), np.sin(gate.radians / 2), 1 - 2 * bit
    return {
        "p": np.where(bit, turn, 1) * state,
        "x": flipped,
        "cx": np.where(bit, flipped, state),
        "h": (sign * state + flipped) / np.sqrt(2),
        "rx": cos * state - 1j * sin * flipped,
        "ry": cos * state - sign * sin * flipped,
    }[gate.name]


class Tiny:
    def supports(self, operation):
        return False

    def lower(self, program, *, measure=False):
        return program.num_qubits, [op for op in unswap(program) if isinstance(op, qba.Gate)]

    def statevector(self, circuit, state):
        for gate in circuit[1]:
            state = step(gate, state)
        return state

    def sample(self, circuit, shots, seed):
        weights = abs(self.statevector(circuit, np.eye(1, 1 << circuit[0])[0])) ** 2
        counts = np.random.default_rng(seed).multinomial(shots, weights / weights.sum())
        return dict(enumerate(counts.tolist()))
"""
ENTRY_POINTS = """
[qba_ir.passes]
unswap = tiny_plugin:unswap

[qba_ir.backends]
tiny = tiny_plugin:Tiny
"""
USE = """
import qba_ir as qba
from qba_ir.testing import check_backend, check_pass

check_pass("unswap", examples=20)
check_backend("tiny", examples=20)
print(len(qba.compile(qba.Program([qba.Gate("swap", [0, 1])], 2), ["unswap"])))
print(round(qba.run(qba.dft(3, "bluestein"), [0, 1, 0], "tiny").success_probability * 13, 9))
"""


def test_a_pass_and_a_backend_are_found_and_pass_the_checks(tmp_path):
    metadata = tmp_path / "tiny_plugin-1.0.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: tiny-plugin\nVersion: 1.0\n")
    (metadata / "entry_points.txt").write_text(ENTRY_POINTS)
    (tmp_path / "tiny_plugin.py").write_text(MODULE)
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    result = subprocess.run(
        [sys.executable, "-c", USE], env=environment, cwd=tmp_path, capture_output=True, text=True
    )
    assert result.stdout.split() == ["3", "3.0"], result.stderr
