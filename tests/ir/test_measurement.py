import numpy as np
import pytest

import qba_ir as qba
from oracles import fourier, random_state
from qba_ir import Conditioned, Decoder, Gate, Layout, Measure, Program, Readout

TELEPORT = """qba 1
qubits 1
ancillas 2
size 2
h q[1]
cx q[1] q[2]
cx q[0] q[1]
h q[0]
measure q[0..1] -> m[0..1]
if m[1] x q[2]
if m[0] p q[2] 1/2
h q[2]
measure q[2] -> m[2]
readout m[2] < 2
"""
EVERYTHING = """qba 1
qubits 3
ancillas 2
size 6
shape 3,2
input q[0] < 1
output q[1..2] < 3
transform dft dense,radix2 axes 0,1
target clifford+t
layout q[9,4..7] -> q[4..7,9]
and q[4] q[5] q[6]
unand q[4] q[5] q[6]
ccx q[4] q[5] q[9]
add q[4..5] source q[6..7] weights 3,-1 constant 2 controls q[9]
lookup q[4..5] address q[9] values 1,2
measure q[4..7] -> m[3..0]
if m[0] cx q[4] q[9]
if m[1] gphase 1/8
readout 3*xor[0,2] - 5*m[1..3] + 7 >> 4 digits xor[1] xor[0..1] mod 1009
herald m[0] < 1
"""


@pytest.mark.parametrize("text", [TELEPORT, EVERYTHING])
def test_the_text_round_trips(text):
    assert str(qba.parse(text)) == text


@pytest.mark.parametrize("prepare", [lambda program: program, qba.compile])
def test_teleportation_gives_the_exact_distribution(prepare):
    x = random_state(2)
    result = qba.run(prepare(qba.parse(TELEPORT)), x)
    np.testing.assert_allclose(result.probabilities, np.abs(fourier(x, 1)) ** 2, atol=1e-12)
    assert result.amplitudes is None


def test_shots_follow_the_conditions():
    assert qba.run(qba.parse(TELEPORT), [1, -1], shots=50, seed=1).counts == {1: 50}


def test_depth_counts_the_wait_for_a_bit():
    steps = [Gate("h", [0]), Measure([0]), Conditioned(0, Gate("h", [1]))]
    assert qba.estimate(Program(steps, 2)).depth == 2


def test_a_measured_qubit_can_be_reset_and_used_again():
    h, x = Gate("h", [0]), Gate("x", [0])
    program = Program([h, Measure([0], [0]), Conditioned(0, x), x, Measure([0], [1])], 1)
    np.testing.assert_allclose(qba.run(program, [1, 0]).probabilities, [0, 0, 0.5, 0.5])


@pytest.mark.parametrize("method", ["dense", "bluestein", "periodic"])
def test_measuring_a_transform_gives_its_spectrum(method):
    program, x = qba.qft(5, method, epsilon=1e-4), random_state(5)
    for measured in (program.measured(), qba.compile(program.measured())):
        result = qba.run(measured, x)
        np.testing.assert_allclose(result.probabilities, np.abs(fourier(x, 1)) ** 2, atol=1e-4)
        expected = qba.run(program, x).success_probability
        assert result.success_probability == pytest.approx(expected, abs=1e-4)
        assert qba.estimate(measured).success_probability == pytest.approx(expected, abs=1e-4)


def test_two_measured_registers_give_tuples():
    both = qba.qft(3).measured().on([0, 1], 4).then(qba.qft(4).measured().on([2, 3], 4))
    x = np.kron(fourier(np.eye(4)[3], -1), np.pad(fourier(np.eye(3)[1], -1), (0, 1)))
    assert qba.run(both, x, shots=10, seed=0).counts == {(1, 3): 10}
    assert qba.run(both, x).probabilities[1, 3] == pytest.approx(1)


def test_a_wide_readout_decodes_and_is_saved():
    size = 2**255 - 19
    readout = Readout([(size - 2, [0]), (5, [0, 1])], size, wraps=True)
    decoder = Decoder.of(Program([Measure([0, 1])], 2, readouts=[readout]))
    assert Decoder.from_json(decoder.to_json()) == decoder
    assert decoder.decode({"11": 2, "01": 1}).counts == {3: 1, size - 2: 2}


def test_an_erasure_by_measurement_leaves_a_state():
    erased = qba.parse(
        "qba 1\nqubits 1\nancillas 1\ncoherent\ncx q[0] q[1]\nh q[1]\nmeasure q[1] -> m[1]\n"
        "if m[1] p q[0] 1/2\nif m[1] x q[1]"
    )
    x = random_state(2)
    np.testing.assert_allclose(qba.run(erased, x).amplitudes, x)


def test_a_layout_changes_no_result():
    body = [Gate("h", [7]), Gate("cx", [7, 3]), Gate("swap", [3, 7]), qba.Postselect([3])]
    placed = Program(body, 2, layout=Layout([7, 3], [3, 7]))
    plain = Program([Gate("h", [0]), Gate("cx", [0, 1]), qba.Postselect([0])], 2)
    for program in (placed, qba.compile(placed), placed.unplaced()):
        np.testing.assert_allclose(qba.operator(program), qba.operator(plain), atol=1e-12)
    assert qba.compile(placed).output_layout == (3, 7)


def test_many_postselections_on_one_qubit_need_no_more_qubits():
    program = qba.parse("qba 1\nqubits 1\n" + "ry q[0] 1/100\npostselect q[0] < 1\n" * 30)
    for backend in ("reference", "cirq"):
        result = qba.run(program, [1, 0], backend)
        np.testing.assert_allclose(result.amplitudes, [1, 0], atol=1e-12)
        assert result.success_probability == pytest.approx(np.cos(np.pi / 100) ** 60)
    sampled = qba.run(program, [1, 0], shots=4000, seed=0)
    assert sampled.success_probability == pytest.approx(0.9708, abs=0.01)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Program([Measure([0]), Measure([0])], 1), "measured twice"),
        (lambda: Program([Conditioned(0, Gate("x", [0]))], 1), "before any measurement"),
        (lambda: Program([], 1, readouts=[Readout.binary([0])]), "before any measurement"),
        (lambda: Measure([0, 1], [0]), "as many bits"),
        (lambda: Conditioned(0, qba.QFT([0])), "only a gate"),
        (lambda: Readout([1], 2), "pairs"),
        (lambda: Layout([0, 1], [1, 2]), "same wires"),
        (lambda: qba.parse("qba 1\nqubits 1\nif m[0] x q[0]"), "line 3.*before any"),
        (lambda: qba.parse("qba 1\nqubits 1\nlayout q[4] -> q[4]\nx q[0]"), "line 4.*layout"),
        (lambda: qba.qft(3).measured().inverse(), "no inverse"),
        (lambda: qba.qft(3).measured().controlled(), "cannot be controlled"),
        (lambda: qba.simulate(qba.qft(3).measured(), [1]), "no state"),
        (lambda: qba.compile(qba.qft(3), None), "a list"),
        (lambda: qba.compile(qba.qft(3), after_each=1), "a function"),
        (lambda: qba.rewrite(None, print), "expected a Program"),
        (lambda: qba.rewrite(qba.qft(3), None), "a function"),
        (lambda: qba.dependency_graph(None), "expected a Program"),
        (lambda: Decoder.of(None), "expected a Program"),
        (lambda: qba.simulate(qba.qft(3), ["a"]), "numbers"),
        (lambda: qba.simulate(qba.qft(3), [None, 1]), "NaN"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(qba.QbaError, match=message):
        call()
