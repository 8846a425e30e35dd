"""One rotation at a time, and the check on what the library returns."""

import subprocess
import sys
from fractions import Fraction

import pytest

import qba_ir as qba
from oracles import spectral_error
from qba_ir.errors import QbaError
from qba_ir.ir import Conditioned, Gate, Measure, Program
from qba_ir.reference.simulator import operator
from qba_ir.synthesis.fault_tolerant import gridsynth


@pytest.fixture(autouse=True)
def forget():
    gridsynth.synthesize.cache_clear()


@pytest.mark.parametrize("name", ["p", "rx", "ry"])
def test_the_declared_error_is_the_true_one(name):
    for turns in (Fraction(-3, 7), Fraction(1, 8) + Fraction(1, 10**7), Fraction(1, 1 << 11)):
        program = Program([Gate(name, [0], turns)], 1)
        circuit = qba.compile(program, target="clifford+t", epsilon=1e-5)
        error = spectral_error(operator(circuit), operator(program))
        assert error == pytest.approx(circuit.error_bound, abs=1e-12)
        assert circuit.error_bound <= 1e-5


def test_a_rotation_depends_on_neither_the_earlier_ones_nor_qiskit():
    requests = [(Fraction(n, 97), 10.0**-n) for n in (2, 5, 8, 11)]
    script = f"""
import sys
from fractions import Fraction
sys.modules["qiskit"] = None
from qba_ir.synthesis.fault_tolerant.gridsynth import synthesize
print([synthesize(*request) for request in {requests[::-1]}][::-1])
"""
    fresh = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert fresh.strip() == str([gridsynth.synthesize(*request) for request in requests])


def test_a_tolerance_below_what_a_double_holds_is_met():
    assert 1e-21 < gridsynth.synthesize(Fraction(1, 11), 1e-19).error <= 1e-19


def test_a_wrong_result_is_refused(monkeypatch):
    honest = gridsynth._letters
    monkeypatch.setattr(gridsynth, "_letters", lambda *request: honest(*request) + "T")
    with pytest.raises(QbaError, match="missed a rotation"):
        gridsynth.synthesize(Fraction(1, 11), 1e-3)


def test_a_conditioned_rotation_stays_conditioned():
    turned = Conditioned(0, Gate("ry", [1], Fraction(1, 7)))
    program = Program([Gate("h", [0]), Measure([0]), turned, Measure([1])], 2)
    circuit = qba.compile(program, target="clifford+t", epsilon=1e-4)
    found, ideal = (qba.run(p, [1, 0, 0, 0]).probabilities for p in (circuit, program))
    assert found == pytest.approx(ideal, abs=1e-4)
