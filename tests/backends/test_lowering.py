"""Each operation means on an SDK what it means on the reference simulator."""

import subprocess
import sys
from fractions import Fraction

import cirq
import numpy as np
import pennylane as qml
import pytest
from cirq.contrib.qasm_import import circuit_from_qasm
from qiskit import qasm2, qasm3
from qiskit.quantum_info import Operator

import qba_ir as qba
from oracles import fourier_matrix, random_state
from qba_ir import QFT, BlockEncodedDiag, Gate, PhasePoly, Prepare, Program, Register, Unitary
from qba_ir.pipeline.plugins import get_backend, installed_simulators

sdks = pytest.mark.parametrize("backend", ["qiskit", "cirq", "pennylane"])
TINY = Fraction(1, 10**11)
NARROW = {
    "nothing": [],
    "gphase": [Gate("gphase", [], Fraction(1, 7))],
    "constant phases": [PhasePoly.term(Fraction(1, 5)), PhasePoly()],
    "rotations": [Gate(name, [2], Fraction(7, 9)) for name in ("rx", "p", "ry")],
    "cliffords": [Gate("h", [3]), Gate("cx", [3, 0]), Gate("x", [1])],
    "final swap": [Gate("h", [0]), Gate("swap", [0, 2])],
    "cubic phase": [
        PhasePoly.term(Fraction(1, 77), Register([3, 1]), Register([2, 1], signed=True), 0)
        + PhasePoly.term(Fraction(1, 3))
    ],
    "phase that ignores a qubit": [PhasePoly.term(Fraction(1, 2), Register([0, 1]))],
    "small angles": [
        *(Gate(name, [0], TINY) for name in ("p", "rx", "ry")),
        *(PhasePoly.term(TINY, *range(degree)) for degree in (2, 3)),
    ],
    **{f"qft times {m}": [QFT([2, 0, 3], m)] for m in (1, -1, 3)},
    "block encoding": [BlockEncodedDiag([3, 0], 1, [0.3j, 0, -1, 0.5 - 0.2j], 1.5)],
    "prepare": [Prepare([3, 0, 2], random_state(8)), Prepare([1], [0.6, -0.8], adjoint=True)],
    "unitary": [Unitary([3, 0, 2], fourier_matrix(5, 1) * np.exp(1j * np.arange(5)))],
}
WIDE = {
    "inverse qft": [QFT([4, 9, 0, 2, 7, 1, 8, 3, 5], -1)],
    "high degree": [PhasePoly.term(Fraction(1, 7), *range(10))],
    "high degree, small angle": [PhasePoly.term(10 * TINY, *range(10))],
    "nearly flat table": [BlockEncodedDiag(range(1, 10), 0, 1 + 1e-8 * random_state(512), 2)],
}


def assert_same_state(program, backend):
    state, simulator = random_state(1 << program.num_qubits), get_backend(backend)
    final = simulator.statevector(qba.lower(program, backend), state)
    assert np.linalg.norm(final - qba.simulate(program, state)) < 1e-12


def sdk_matrix(circuit, backend):
    """The operator according to the SDK's own tools, which see only the lowered circuit."""
    if backend == "qiskit":
        return Operator(circuit).data
    if backend == "cirq":
        return circuit.unitary(qubit_order=sorted(circuit.all_qubits(), reverse=True))
    return qml.matrix(circuit, wire_order=sorted(circuit.wires, reverse=True))


@sdks
@pytest.mark.parametrize("name", NARROW)
def test_operations_among_idle_qubits(backend, name):
    program = Program(NARROW[name], 5)
    assert_same_state(program, backend)
    matrix = sdk_matrix(qba.lower(program, backend), backend)
    assert np.abs(matrix - qba.operator(program)).max() < 1e-12


@sdks
@pytest.mark.parametrize("name", WIDE)
def test_operations_too_wide_for_a_matrix(backend, name):
    assert_same_state(Program(WIDE[name], 10), backend)


@sdks
def test_the_native_qft_has_numpys_inverse_sign(backend):
    circuit = qba.lower(Program([QFT(range(3))], 3), backend)
    assert np.abs(sdk_matrix(circuit, backend) - fourier_matrix(8, 1)).max() < 1e-12


def exported(program, exporter):
    """The operator that comes back from an SDK's own OpenQASM."""
    backend, version = exporter.split()
    circuit, wires = qba.lower(program, backend), range(program.num_qubits)
    if backend == "cirq":
        order = [cirq.NamedQubit(f"q_{wire}") for wire in wires[::-1]]
        return circuit_from_qasm(circuit.to_qasm(version=f"{version}.0")).unitary(order)
    if version == "3":
        return Operator(qasm3.loads(qasm3.dumps(circuit))).data
    if backend == "qiskit":
        text = qasm2.dumps(circuit)
    else:
        text = qml.to_openqasm(circuit, wires=qml.wires.Wires(wires), measure_all=False)
    return Operator(qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)).data


@pytest.mark.filterwarnings("ignore:OpenQASM 2.0 does not support global phase")
@pytest.mark.parametrize("exporter", ["qiskit 2", "qiskit 3", "cirq 2", "cirq 3", "pennylane 2"])
def test_each_sdk_exports_every_operation_readably(exporter):
    program = Program([operation for name in NARROW for operation in NARROW[name]], 5)
    matrix, expected = exported(program, exporter), qba.operator(program)
    overlap = np.vdot(expected, matrix)
    assert np.abs(matrix - expected * overlap / abs(overlap)).max() < 1e-8


@pytest.mark.parametrize("exporter", ["qiskit 2", "qiskit 3", "pennylane 2"])
def test_boxes_keep_their_global_phase_through_an_export(exporter):
    program = qba.dft(6, "bluestein")
    kept = qba.Decoder.of(program).project(exported(program, exporter)[:, :6])
    assert np.abs(kept - qba.operator(program)).max() < 1e-8


def test_the_five_steps_stay_readable():
    program = qba.dft(6, "bluestein")
    steps = ["Chirp", "qft", "BlockDiag", "IQFT", "Chirp"]
    assert [step.label or step.name for step in qba.lower(program, "qiskit")] == steps
    labels = [step.label() for step in qba.lower(program, "pennylane")]
    assert labels == ["Chirp", "QFT", "BlockDiag", "QFT†", "Chirp"]
    chirp, qft, diagonal, inverse, _ = qba.lower(program, "cirq").all_operations()
    assert (chirp.tags, diagonal.tags) == (("Chirp",), ("BlockDiag",))
    assert qft.gate == inverse.gate**-1 == cirq.QuantumFourierTransformGate(4)


def test_measurements_come_only_when_asked_for():
    program = qba.dft(3, "bluestein")
    for measure in (False, True):
        qiskit, on_cirq, script = (
            qba.lower(program, name, measure=measure) for name in ("qiskit", "cirq", "pennylane")
        )
        assert qiskit.count_ops().get("measure", 0) == 4 * measure
        assert on_cirq.has_measurements() == bool(script.measurements) == measure


def test_registers_too_wide_for_a_float():
    wide = Register(range(1100))
    program = Program([PhasePoly.term(Fraction(1, 2**1100), wide)], 1100)
    (box,) = qba.lower(program, "qiskit")
    on_qiskit = [step.params[0] for step in box.operation.definition]
    on_cirq = [op.gate.exponent * np.pi for op in cirq.decompose(qba.lower(program, "cirq"))]
    (box,) = qba.lower(program, "pennylane")
    on_pennylane = [op.data[0] for op in box.decomposition()]
    for angles in (on_qiskit, on_cirq, on_pennylane):
        assert sorted(angles) == pytest.approx(np.pi * 0.5 ** np.arange(1100.0)[::-1])


def test_a_qft_too_wide_for_cirqs_own_is_spelled_out(monkeypatch):
    gradient = cirq.PhaseGradientGate(num_qubits=1100, exponent=0.5)
    with pytest.raises(OverflowError):
        cirq.decompose_once(gradient.on(*cirq.LineQubit.range(1100)))
    monkeypatch.setattr("qba_cirq.lowering._WIDEST_QFT", 2)
    program = Program([QFT(range(3), -1)], 3)
    (operation,) = qba.lower(program, "cirq").all_operations()
    assert operation.tags == ("IQFT",)
    assert_same_state(program, "cirq")


def test_lowering_inside_a_qnode_queues_nothing():
    with qml.queuing.AnnotatedQueue() as queue:
        qba.lower(qba.dft(3, "bluestein"), "pennylane", measure=True)
    assert not queue


@pytest.mark.filterwarnings("error")
@sdks
def test_no_warning_of_any_kind(backend):
    for shots in (None, 100):
        result = qba.run(qba.dft(3, "bluestein"), [1, 2, 0], backend, shots=shots, seed=0)
        assert 0 < result.success_probability < 1


def test_without_sdks_the_core_works_and_says_what_to_install():
    script = """
import sys
sys.modules.update(dict.fromkeys(["qiskit", "cirq", "pennylane"]))
import qba_ir as qba
gates = qba.compile(qba.dft(3, "bluestein"))
print(round(13 * qba.run(gates, [0, 1, 0]).success_probability), qba.lower(gates, "qasm2")[:12])
for where in [*({"backend": b} for b in ("qiskit", "cirq", "pennylane")), {"device": "fake_fez"}]:
    try:
        qba.run(gates, [0, 1, 0], shots=1, **where)
    except qba.MissingDependencyError as error:
        print(str(error).split(": ")[-1])
"""
    output = subprocess.check_output([sys.executable, "-c", script], text=True).splitlines()
    extras = ["qiskit", "cirq", "pennylane", "qiskit"]
    assert output == ["3 OPENQASM 2.0", *(f'pip install "qba-ir[{extra}]"' for extra in extras)]


def test_qiskit_without_aer_lowers_but_cannot_run(monkeypatch):
    monkeypatch.setitem(sys.modules, "qiskit_aer", None)
    assert qba.lower(qba.dft(4), "qiskit").num_qubits == 2
    with pytest.raises(qba.MissingDependencyError, match=r"qiskit_aer.*qba-ir\[aer\]"):
        qba.run(qba.dft(4), [1, 0, 0, 0], "qiskit")
    missing = []
    assert installed_simulators(missing.append) == ["reference", "cirq", "pennylane"]
    assert ["qba-ir[aer]" in str(error) for error in missing] == [True]
