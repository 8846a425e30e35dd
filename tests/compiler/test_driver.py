import subprocess
import sys

import numpy as np
import pytest

import qba_ir as qba
from qba_ir.synthesis.cx_cost import predict


def test_a_users_function_runs_beside_our_passes():
    def append_x(program):
        return program.with_operations([*program, qba.Gate("x", [0])])

    seen = []
    result = qba.compile(
        qba.qft(2),
        ["expand-qft", append_x],
        after_each=lambda name, before, after: seen.append((name, len(before), len(after))),
    )
    assert result.operations == (qba.Gate("h", [0]), qba.Gate("x", [0]))
    assert seen == [("expand-qft", 1, 1), ("append_x", 1, 2)]


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("merge", "unknown pass 'merge'; choose from .*merge-phases, "),
        ("approximate:error=1", "its options are budget"),
        ("approximate:budget=small", "takes a float"),
        ("approximate:budget=-1", "zero or more"),
        (lambda program: None, "returned NoneType"),
    ],
)
def test_bad_passes_are_refused(spec, message):
    with pytest.raises(qba.QbaError, match=message):
        qba.compile(qba.qft(2), [spec])


def test_compiling_gates_again_adds_no_cx():
    gates = qba.compile(qba.qft(251))
    assert qba.estimate(qba.compile(gates)).cx <= qba.estimate(gates).cx


def test_estimate_answers_at_2048_bits_and_says_that_it_predicts():
    costs = qba.estimate(qba.qft(3**1292, epsilon=1e-7))
    assert (costs.exact, costs.qubits, costs.method) == (False, 2053, "periodic")
    assert 2 * 2048**2 < costs.cx < 2.5 * 2048**2
    assert costs.error_bound <= 1e-7


@pytest.mark.parametrize("size", [1_000_003, 3**20, 3**30, 2**50, 3 << 40, 7**9 << 10, 2**61 - 1])
def test_predictions_are_within_a_tenth_of_the_counts(size):
    program = qba.qft(size, epsilon=1e-7)
    counted, predicted = qba.estimate(program), predict(program)
    assert counted.exact
    assert predicted.cx == pytest.approx(counted.cx, rel=0.1)
    assert predicted.gates == pytest.approx(counted.gates, rel=0.1)
    if size % 2 and (size + 1).bit_count() > 1:
        assert predicted.depth == pytest.approx(counted.depth, rel=0.1)


@pytest.mark.parametrize(
    ("x", "message"),
    [
        ([1, 0], "length 2, but the program's size is 3"),
        ([0, 0, 0], "all zero"),
        ([1, np.nan, 0], "value 1 is NaN"),
        ([1, 0, np.inf], "value 2 is infinite"),
        (["a", "b", "c"], "sequence of numbers"),
        (np.eye(3), "shape"),
    ],
)
def test_bad_inputs_are_refused(x, message):
    with pytest.raises(qba.QbaError, match=message):
        qba.run(qba.dft(3), x)


@pytest.mark.parametrize("scale", [1e-320, 1e300])
def test_inputs_of_any_scale_are_normalised(scale):
    np.testing.assert_allclose(qba.run(qba.dft(3), [scale, 0, 0]).amplitudes, [3**-0.5] * 3)


def test_a_simulation_too_large_for_memory_is_refused():
    with pytest.raises(qba.LimitError, match="qubits to simulate"):
        qba.run(qba.dft(2**40), [1])


def test_an_impossible_postselection_is_an_error():
    with pytest.raises(qba.QbaError, match="impossible postselection"):
        qba.run(qba.Program([qba.Postselect([0])], 1), [0, 1])


def test_the_core_works_without_any_optional_package():
    script = """
import sys
sys.modules.update(dict.fromkeys("qiskit cirq pennylane matplotlib hypothesis".split()))
import qba_ir as qba
assert not {"scipy", "networkx", "qba_passes"} & set(sys.modules)
print(abs(qba.run(qba.compile(qba.dft(3)), [1, 1, 1]).amplitudes).round(9))
"""
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert output.stdout == "[1. 0. 0.]\n", output.stderr
