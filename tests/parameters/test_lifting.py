"""An SDK's parameters become ours, with the same names and values."""

import math

import numpy as np
import pytest

import qba_ir as qba
from qba_ir import Gate, Parameter, PhasePoly, Program, QbaError, Register

VALUES = {"a": -8.3, "θ[0]": 14.9}
t = Parameter("t")


def test_qiskit_gates_keep_their_meaning_and_their_angles():
    qiskit = pytest.importorskip("qiskit")
    from qiskit.circuit import ParameterVector, library
    from qiskit.quantum_info import Operator, SparsePauliOp

    a, (b,) = qiskit.circuit.Parameter("a"), ParameterVector("θ", 1)
    circuit = qiskit.QuantumCircuit(3, global_phase=a / 3)
    for gate in library.get_standard_gate_name_mapping().values():
        if gate.params and gate.name != "delay":
            angles = [a, 0.3 - 2 * b, math.pi * a + b, b][: len(gate.params)]
            circuit.append(type(gate)(*angles), range(gate.num_qubits))
    circuit.append(library.PauliEvolutionGate(SparsePauliOp("XYZ", 0.7), b), range(3))
    circuit.append(library.RYGate(a).control(2, annotated=True), range(3))
    circuit.mcp(b, [0, 1], 2)
    wanted = Operator(circuit.assign_parameters(VALUES)).data
    program = qba.lift(circuit)
    assert np.allclose(qba.operator(program.bind(VALUES)), wanted)
    again = qba.lower(qba.compile(program), "qiskit").assign_parameters(VALUES)
    assert np.allclose(Operator(again).data, wanted)

    single = qiskit.QuantumCircuit(1)
    single.rx(a, 0)
    assert qba.lift(single).operations == (Gate("rx", [0], Parameter("a") / math.tau),)
    assert str(qba.lower(qba.lift(single), "qiskit").data[0].params[0]) == "a"


def test_cirq_gates_keep_their_meaning():
    cirq = pytest.importorskip("cirq")
    import sympy

    a, b = map(sympy.Symbol, VALUES)
    p, q, r = cirq.LineQubit.range(3)
    circuit = cirq.Circuit(
        [gate(p) ** (a / 2 + 0.1) for gate in (cirq.X, cirq.Y, cirq.Z, cirq.H)],
        [gate(q, p) ** (a - b) for gate in (cirq.CZ, cirq.CX, cirq.ZZ, cirq.SWAP, cirq.ISWAP)],
        cirq.CCX(p, r, q) ** b,
        cirq.rx(a)(r).controlled_by(q),
        cirq.rz(sympy.pi * b)(r),
        cirq.FSimGate(a, b)(p, r),
        cirq.DiagonalGate([a, 0, b, 1])(q, r),
        cirq.global_phase_operation(sympy.exp(sympy.I * a)),
        cirq.global_phase_operation(1j ** (2 * b)),
    )
    wanted = cirq.resolve_parameters(circuit, VALUES).unitary([r, q, p])
    assert np.allclose(qba.operator(qba.lift(circuit).bind(VALUES)), wanted)


@pytest.mark.parametrize("backend", ["qiskit", "cirq", "qasm3"])
def test_lowering_and_lifting_is_proved_to_change_nothing(backend):
    pytest.importorskip({"qasm3": "openqasm"}.get(backend, backend))
    from qba_ir.verification import compare

    k, odd = Register(range(3)), Parameter('θ["0"]')
    operations = [Gate("ry", [0], t / 3 + 0.25), PhasePoly.term(t / 2 - odd, k, k)]
    gates = qba.compile(Program([*operations, Gate("gphase", [], odd / math.tau)], 3))
    lifted = qba.lift(qba.lower(gates, backend))
    assert lifted.parameters == gates.parameters
    verdict = compare(gates, lifted)
    assert verdict
    assert verdict.proved


def test_openqasm_inputs():
    pytest.importorskip("openqasm")
    head = (
        "OPENQASM 3;\ninput float a;\ninput angle unused;\nqubit q;\ngate g(x) r { rx(x/2) r; }\n"
    )
    program = qba.lift(head + "g(4*pi*a - pi) q;")
    assert program.operations == (Gate("rx", [0], Parameter("a") - 0.25),)
    assert len(program.parameters) == 2
    for line in "g(a*a) q;", "g(sin(a)) q;", "g(a**2) q;", "pow(0.5) @ p(a) q;", "angle b = 2*a;":
        with pytest.raises(QbaError, match=r"line 6.*parameter 'a'"):
            qba.lift(head + line)


def test_what_is_not_affine_is_refused():
    qiskit, cirq = pytest.importorskip("qiskit"), pytest.importorskip("cirq")
    import sympy

    a, x = qiskit.circuit.Parameter("a"), sympy.Symbol("x")
    step = sympy.Piecewise((0, x < 1), (1, True))
    circuits = [cirq.Circuit(cirq.rx(f)(cirq.q(0))) for f in (x * x, step, sympy.sin(x))]
    for angle in a * a, abs(a), a.sin(), 1 / a:
        circuits.append(qiskit.QuantumCircuit(1))
        circuits[-1].rx(angle, 0)
    for circuit in circuits:
        with pytest.raises(QbaError, match="is not affine"):
            qba.lift(circuit)
