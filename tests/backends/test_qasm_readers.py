"""QDK, Amazon Braket and pytket read our OpenQASM as numpy's transform: `make readers`."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import qba_ir as qba
from qba_ir import Conditioned, Gate, Measure, Program

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def no_telemetry(monkeypatch):
    """QDK reads this when it is imported, so the readers are imported late."""
    monkeypatch.setenv("QDK_PYTHON_TELEMETRY", "none")


def state_in_qdk(text):
    qdk, openqasm = pytest.importorskip("qdk.qsharp"), pytest.importorskip("qdk.openqasm")
    qdk.init()
    openqasm.import_openqasm(text, program_type=openqasm.ProgramType.Fragments)
    return qdk.dump_machine().as_dense_state()


def run_in_braket(text, shots):
    simulator = pytest.importorskip("braket.default_simulator").StateVectorSimulator()
    program = pytest.importorskip("braket.ir.openqasm").Program(source=text)
    return simulator.run(program, shots=shots)


def state_in_braket(text):
    return run_in_braket(text + "#pragma braket result state_vector\n", 0).resultTypes[0].value


def state_in_pytket(text):
    circuit = pytest.importorskip("pytket.qasm").circuit_from_qasm_str(text)
    if circuit.n_qubits > 11:
        pytest.skip("pytket simulates up to 11 qubits")
    return circuit.get_statevector()


def shots_in_qdk(text, shots):
    results = pytest.importorskip("qdk.openqasm").run(text, shots=shots, seed=1)
    return [np.array([str(bit) == "One" for bit in np.ravel(shot)]) for shot in results]


def shots_in_braket(text, shots):
    return np.array(run_in_braket(text, shots).measurements, int)


def final_state(read, text):
    """All three put the most significant qubit first."""
    state = np.asarray(read(text))
    return state.reshape([2] * (len(state).bit_length() - 1)).T.ravel()


def started_from(value, gates):
    flips = [Gate("x", [wire]) for bit, wire in enumerate(gates.input_layout) if value >> bit & 1]
    return gates.with_operations([*flips, *gates])


readers = pytest.mark.parametrize(
    ("backend", "read"),
    [
        ("qasm2", state_in_qdk),
        ("qasm3", state_in_qdk),
        ("braket", state_in_braket),
        ("qasm2", state_in_pytket),
    ],
)
samplers = pytest.mark.parametrize(
    ("backend", "sample"),
    [("qasm2", shots_in_qdk), ("qasm3", shots_in_qdk), ("braket", shots_in_braket)],
)


@readers
@pytest.mark.parametrize(
    ("size", "options"),
    [
        *((size, {}) for size in (2, 3, 5, 8, 12, 23, 37)),
        (6, {"method": "bluestein"}),
        (3, {"epsilon": 1e-3, "target": "clifford+t"}),
    ],
    ids=str,
)
def test_transforms_keep_their_phase(backend, read, size, options):
    gates = qba.compile(qba.qft(size, **options))
    for j in (1, size - 1):
        text = qba.lower(started_from(j, gates), backend)
        if "// gphase" in text:
            pytest.skip("OpenQASM 2 cannot give a Clifford+T circuit this phase")
        found = qba.Decoder.of(gates).decode_state(final_state(read, text)).amplitudes
        expected = np.fft.ifft(np.eye(size)[j], norm="ortho")
        assert np.abs(found - expected).max() < gates.error_bound + 1e-9


TINY = Fraction(1, 10**17)
TURNS = [Fraction(1, 2), Fraction(-1, 2), Fraction(-8, 9), 1, -TINY, -20 * TINY, 1 - 20 * TINY]


@readers
@pytest.mark.parametrize("turns", TURNS, ids=str)
def test_every_gate(backend, read, turns):
    gates = [Gate("h", [0]), Gate("rx", [1], turns), Gate("ry", [1], Fraction(-1, 3))]
    gates += [Gate("p", [0], turns), Gate("swap", [0, 1]), Gate("gphase", [], Fraction(-2, 7))]
    gates += [Gate("p", [1], Fraction(k, 8)) for k in range(8)] + [qba.Toffoli(0, 1, 3)]
    for target in ("cx", "toffoli"):
        program = replace(Program(gates, 4), target=target)
        found = final_state(read, qba.lower(program, backend))
        assert np.abs(found - qba.operator(program)[:, 0]).max() < 1e-9


@pytest.mark.parametrize("backend", ["qasm2", "qasm3"])
@pytest.mark.parametrize("turns", TURNS, ids=str)
def test_a_conditioned_rotation_keeps_its_sign_in_qdk(backend, turns):
    steps = [Gate("x", [1]), Measure([1], [0])]
    steps += [Conditioned(0, Gate(name, [0], turns)) for name in ("rx", "ry")]
    found = final_state(state_in_qdk, qba.lower(Program(steps, 1, 1, coherent=True), backend))
    cos, sin = np.cos(np.pi * turns), np.sin(np.pi * turns)
    expected = np.array([[cos, -sin], [sin, cos]]) @ [cos, -1j * sin]
    assert np.abs(found - [0, 0, *expected]).max() < 1e-9


@samplers
@pytest.mark.parametrize("coupling", [None, "line"])
@pytest.mark.parametrize("dynamic", [False, True])
def test_shots_of_a_measured_transform_decode(backend, sample, dynamic, coupling):
    """The transform of |0⟩ + |3⟩ on six points has only even k."""
    gates = qba.compile(qba.measured_qft(6, "certain", 1e-6, dynamic=dynamic), coupling=coupling)
    a, b = gates.input_layout[:2]
    gates = gates.with_operations([Gate("h", [a]), Gate("cx", [a, b]), *gates])
    result = qba.Decoder.of(gates).decode(sample(qba.lower(gates, backend), 60))
    assert set(result.counts) == set(np.flatnonzero(np.fft.ifft([1, 0, 0, 1, 0, 0]).round(9)))


@pytest.mark.parametrize("is_dynamic", [False, True])
@pytest.mark.parametrize("bit", [3, 9_999])
def test_braket_shots_decode_where_bits_are_left_unwritten(bit, is_dynamic):
    steps = [Gate("x", [0]), Measure([0], [bit]), *[Conditioned(bit, Gate("x", [1]))] * is_dynamic]
    program = Program([*steps, Measure([1], [1])], 2, readouts=[qba.Readout.binary([bit, 1])])
    shots = shots_in_braket(qba.lower(program, "braket"), 2)
    assert qba.Decoder.of(program).decode(shots).counts == {1 + 2 * is_dynamic: 2}


def test_braket_gives_scratch_bits_after_the_result():
    steps = [Gate("x", [1]), Measure([1], [0]), Conditioned(0, Gate("x", [1])), Gate("x", [0])]
    text = qba.lower(Program(steps, 1, 1, coherent=True), "braket", measure=True)
    assert shots_in_braket(text, 1).tolist() == [[1, 0, 1]]
