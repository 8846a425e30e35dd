"""Cirq's circuits mean what `cirq.unitary` says, global phase included."""

import cirq
import numpy as np
import pytest
import sympy

import qba_ir as qba

a, b, c, d = cirq.LineQubit.range(4)
HADAMARD = cirq.FrozenCircuit(cirq.H(a))
POWERS = [
    kind(exponent=exponent, global_shift=shift)
    for kind in (
        *(cirq.XPowGate, cirq.YPowGate, cirq.ZPowGate, cirq.HPowGate, cirq.SwapPowGate),
        *(cirq.XXPowGate, cirq.YYPowGate, cirq.ZZPowGate, cirq.ISwapPowGate),
        *(cirq.CXPowGate, cirq.CZPowGate, cirq.CCXPowGate, cirq.CCZPowGate),
    )
    for exponent, shift in [(1, 0), (-3, 0.25), (0.37, 0), (2.5, -0.5), (0, 0)]
]


class OwnGate(cirq.Gate):
    def _num_qubits_(self):
        return 3

    def _decompose_(self, qubits):
        yield cirq.Y(qubits[0]) ** 0.3
        yield cirq.CZ(*qubits[::2]) ** 0.2
        yield cirq.CNOT(*qubits[1:])


class Increment(cirq.ArithmeticGate):
    def registers(self):
        return [[2, 2, 2]]

    def with_registers(self, *registers):
        return self

    def apply(self, value):
        return value + 1


def assert_lifts(operations):
    circuit = cirq.Circuit(operations, cirq.I(d))
    expected = circuit.unitary(qubit_order=[d, c, b, a])
    assert np.allclose(qba.operator(qba.lift(circuit)), expected, atol=1e-10, rtol=0)


def placed(gate):
    return gate.on(*[c, a, d, b][: gate.num_qubits()])


def test_the_powers_of_the_common_gates():
    for gate in POWERS:
        assert_lifts(placed(gate))
        assert_lifts(placed(cirq.ControlledGate(gate, control_values=[0])))


@pytest.mark.parametrize(
    "gate",
    [
        cirq.rx(7.0),
        cirq.rz(-0.3),
        cirq.CSWAP,
        cirq.FSimGate(0.3, 0.9),
        cirq.PhasedXZGate(x_exponent=0.1, z_exponent=0.7, axis_phase_exponent=0.4),
        cirq.MatrixGate(cirq.testing.random_unitary(8, random_state=1)),
        cirq.DiagonalGate(list(range(8))),
        cirq.ThreeQubitDiagonalGate([x * x for x in range(8)]),
        cirq.PhaseGradientGate(num_qubits=3, exponent=0.3),
        cirq.QubitPermutationGate([1, 2, 0]),
        cirq.DensePauliString("XYZ", coefficient=1j),
        cirq.PauliStringPhasorGate(cirq.DensePauliString("XYZ"), exponent_neg=0.3),
        cirq.GlobalPhaseGate(1j),
        cirq.GlobalPhaseGate(1j).controlled(2),
        cirq.ControlledGate(cirq.H, control_values=cirq.SumOfProducts([[0, 1], [1, 0]])),
        cirq.ControlledGate(cirq.S, control_values=[(0, 1), 1]),
        cirq.QuantumFourierTransformGate(3).controlled(),
        cirq.SingleQubitCliffordGate.X_sqrt,
        OwnGate(),
        OwnGate() ** -1,
        Increment(),
    ],
    ids=lambda gate: type(gate).__name__,
)
def test_another_gate(gate):
    assert_lifts(placed(gate))


def test_a_subcircuit_that_is_mapped_repeated_tagged_and_controlled():
    body = cirq.CircuitOperation(cirq.FrozenCircuit(cirq.X(a) ** sympy.Symbol("t"), cirq.CZ(a, b)))
    step = body.with_params({"t": 0.3}).with_qubits(c, a).repeat(-2)
    assert_lifts([step.with_tags("mine"), step.controlled_by(b)])


@pytest.mark.parametrize("inverse", [False, True])
@pytest.mark.parametrize("no_swaps", [False, True])
def test_every_form_of_the_qft_is_one(no_swaps, inverse):
    step = cirq.qft(c, a, b, without_reverse=no_swaps, inverse=inverse)
    assert_lifts(step)
    kinds = [type(operation) for operation in qba.lift(cirq.Circuit(step))]
    assert (kinds.count(qba.QFT), len(kinds)) == (1, 1 + no_swaps)


def test_line_qubits_keep_their_numbers_and_others_are_sorted():
    assert qba.lift(cirq.Circuit(cirq.CNOT(d, b))).operations == (qba.Gate("cx", [3, 1]),)
    grid = cirq.Circuit(cirq.CNOT(cirq.GridQubit(5, 3), cirq.GridQubit(4, 7)))
    assert qba.lift(grid).operations == (qba.Gate("cx", [1, 0]),)


@pytest.mark.parametrize(
    ("condition", "holds"),
    [("m2", {1, 2, 3}), (sympy.Eq(sympy.Symbol("m2"), 2), {1}), (sympy.Symbol("m2") > 1, {1, 3})],
)
def test_bits_follow_the_keys_and_conditions_read_them_as_cirq_does(condition, holds):
    circuit = cirq.Circuit(
        cirq.H.on_each(a, b),
        cirq.measure(a, b, key="m2"),
        cirq.X(c).with_classical_controls(condition),
        cirq.measure(d, c, key="m10", invert_mask=(True,)),
    )
    counts = qba.run(qba.lift(circuit), [1] + [0] * 15, shots=200, seed=1).counts
    assert set(counts) == {value + 4 + 8 * (value in holds) for value in range(4)}


@pytest.mark.parametrize(
    ("step", "message"),
    [
        (cirq.reset(a), "reset"),
        (cirq.depolarize(0.1).on(a), "depolarize"),
        (cirq.wait(a, nanos=5), "WaitGate"),
        (cirq.X(a).with_classical_controls("never"), "X"),
        (cirq.CircuitOperation(HADAMARD, 10**12, use_repetition_ids=False), "CircuitOperation"),
        (cirq.XPowGate(dimension=3).on(cirq.LineQid(5, 3)), "X"),
    ],
)
def test_a_refusal_names_the_operation_and_its_moment(step, message):
    with pytest.raises(qba.QbaError, match=rf"cannot lift {message}.* \(moment 1\)"):
        qba.lift(cirq.Circuit(cirq.Moment(cirq.H(a)), cirq.Moment(step)))
