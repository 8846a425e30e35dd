"""A job is synthesised for its device's graph, on its best qubits."""

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.providers import BackendV2, QubitProperties
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Statevector
from qiskit.transpiler import CouplingMap, InstructionProperties
from qiskit_ibm_runtime import fake_provider

import qba_ir as qba
from oracles import fourier, random_state
from qba_ir import Gate, Program
from qba_ir.adapter import Chip
from qba_ir.runtime import devices
from qba_ir.runtime.chip import pairs
from qba_ir.runtime.fitting import fittings, routings, suited
from qba_qiskit.calibration import table_of, with_table

LINE = Chip({(wire, wire + 1): 0.01 for wire in range(11)})


def line_device(errors):
    width = len(errors) + 1
    backend = GenericBackendV2(width, coupling_map=CouplingMap.from_line(width), seed=0)
    for pair in list(backend.target["cx"]):
        known = InstructionProperties(duration=1e-7, error=errors[min(pair)])
        backend.target.update_instruction_properties("cx", pair, known)
    return backend


def exact_distribution(job):
    """By Qiskit's own simulator, from the circuit that would be sent."""
    used = list(dict.fromkeys(qubit for step in job.circuit for qubit in step.qubits))
    narrow, wires = QuantumCircuit(used), {}
    for step in job.circuit:
        if step.clbits:
            wires[job.circuit.find_bit(step.clbits[0]).index] = used.index(step.qubits[0])
        else:
            narrow.append(step)
    state = Statevector(narrow)
    weights = {}
    for outcome, weight in enumerate(state.probabilities([wires[bit] for bit in sorted(wires)])):
        if (k := job.decoder.read(outcome)) is not None:
            weights[k] = weights.get(k, 0) + weight
    return np.array([weights[k] for k in sorted(weights)]) / sum(weights.values())


@pytest.mark.parametrize(
    "program",
    [
        qba.qft(12),
        qba.qft(5, "bluestein"),
        qba.qft((3, 2)),
        qba.measured_qft(11, "heralded", 0.01),
        qba.compile(qba.qft(6), coupling=[(6, 5), (5, 4)]),
        qba.compile(qba.qft(6), coupling=[(0, 2), (2, 9)]),
    ],
    ids=["unitary", "postselected", "grid", "measured", "placed", "placed elsewhere"],
)
def test_a_job_has_the_right_distribution_and_avoids_a_dead_coupler(program):
    shape = program.shape or (program.size,)
    x = random_state(np.prod(shape)).reshape(shape)
    job = qba.prepare_job(program, x, device=line_device([0.01, 1, *[0.01] * 6]))
    ideal = np.abs(np.fft.ifftn(x, norm="ortho").ravel()) ** 2
    assert np.abs(exact_distribution(job) - ideal).sum() / 2 < program.error_bound + 1e-9
    assert min(map(int, job.decoder.layout)) >= 2


def test_the_best_calibrated_qubits_are_taken():
    device = line_device([0.2, 0.2, 0.2, 1e-3, 1e-3, 0.2])
    job = qba.prepare_job(qba.qft(7), random_state(7), device=device)
    assert set(job.decoder.layout) == {"3", "4", "5"}
    gates = devices.compile_for(qba.qft(7), device)
    assert set(gates.input_layout) == {3, 4, 5}
    assert np.abs(qba.operator(gates)[:7] - fourier(np.eye(7), 1)).max() < 1e-9


@pytest.mark.parametrize(("lifetime", "shallow"), [(1.0, False), (2e-5, True)])
def test_qubits_that_decay_quickly_get_the_shallow_form(lifetime, shallow):
    device, program = line_device([3e-3] * 19), qba.qft(2**20, epsilon=0.1)
    device.target.qubit_properties = [QubitProperties(t1=lifetime, t2=lifetime)] * 20
    expected = qba.compile(program, coupling="line", shallow=shallow)
    assert len(pairs(devices.compile_for(program, device))) == len(pairs(expected))


@pytest.mark.parametrize("size", [2, 7])
@pytest.mark.parametrize("gap", ["no measure", "no readout error", "no gate error"])
def test_a_gap_in_the_calibration_is_not_taken_for_perfection(gap, size):
    device = line_device([0.01] * 5)
    table = table_of(device.target)
    table["measure"] = {(wire,): InstructionProperties(error=0.2) for wire in range(6)}
    for wire in range(3):
        if gap == "no measure":
            del table["measure"][wire,]
        elif gap == "no readout error":
            table["measure"][wire,] = InstructionProperties(duration=1e-6)
        else:
            table["cx"][wire, wire + 1] = table["cx"][wire + 1, wire] = None
            table["measure"][wire,] = InstructionProperties(error=0.205)
    device._target = with_table(device.target, table)
    job = qba.prepare_job(qba.qft(size), random_state(size), device=device)
    assert set(job.decoder.layout) <= {"3", "4", "5"}
    if gap == "no measure":
        with pytest.raises(qba.QbaError, match=r"needs 4 qubits, .* has 3 usable .* out of 6"):
            devices.compile_for(qba.qft(16), device)


OFFLINE_IBM = [
    pytest.param(kind, marks=[] if "Cairo" in name else [pytest.mark.slow], id=name)
    for name, kind in vars(fake_provider).items()
    if isinstance(kind, type) and issubclass(kind, BackendV2)
]


@pytest.mark.parametrize("kind", OFFLINE_IBM)
def test_every_offline_ibm_device(kind):
    """Cairo's one-way couplers are of two kinds, and Kyoto's are all dead."""
    device = kind()
    size = 2 if device.name in ("fake_armonk", "fake_kyoto") else 12
    x = random_state(size)
    job = qba.prepare_job(qba.qft(size), x, device=device)
    assert np.abs(exact_distribution(job) - np.abs(fourier(x, 1)) ** 2).max() < 1e-6
    for step in job.circuit:
        known = device.target[step.name][tuple(job.circuit.find_bit(q).index for q in step.qubits)]
        assert (known.error or 0) < 0.5
    if size > 2 and "if_else" in device.target:
        job = qba.prepare_job(
            qba.measured_qft(5, "heralded", 0.1, dynamic=True), x[:5], device=device
        )
        assert "if_else" in job.circuit.count_ops()


def test_googles_calibration_is_read():
    chip = devices.open_device("weber").chip()
    (errors,) = [[chip.graph().edges[pair]["error"] for pair in r] for r in chip.regions(3)]
    assert 0 < max(errors) < np.median(list(chip.couplers.values()))


def test_the_sdks_routing_is_kept_only_where_it_is_better(monkeypatch):
    def is_ours():
        return devices.best_circuit(qba.qft(128), None, device)[0].layout is not None

    def spoilt(*arguments):
        for gates in fittings(*arguments):
            a, b, c = sorted(gates.input_layout)[:3]
            waste = [Gate("cx", [a, b]), Gate("cx", [b, c])] * 60 * bool(gates.layout)
            yield gates.with_operations([*gates, *waste])

    device = devices.open_device(line_device([0.01] * 6))
    assert is_ours()
    monkeypatch.setattr(devices, "fittings", spoilt)
    assert not is_ours()


def test_auto_chooses_again_for_the_graph_and_a_named_method_stays():
    program = qba.parse(str(qba.qft(31, epsilon=0.1)))
    assert program.ancillas
    (routed, *_) = routings(suited(program, LINE), LINE)
    assert len(pairs(routed)) < len(pairs(qba.compile(program, coupling="line")))
    named = qba.parse(str(qba.qft(31, "periodic", epsilon=0.1)))
    assert suited(named, LINE) == named != program
    changed = program.with_operations([*program, Gate("x", [0])])
    assert suited(changed, LINE) == changed


@pytest.mark.parametrize(
    ("program", "methods"),
    [
        (qba.measured_dft(17), "dense"),
        (qba.dft(61), "dense"),
        (qba.dft(61, defer=True), "dense"),
        (qba.dft((37, 2)), "dense,radix2"),
        (qba.dft((37, 2), defer=True), "dense,radix2"),
    ],
)
def test_auto_takes_a_dearer_method_if_no_other_fits(program, methods):
    narrow = Chip({(wire, wire + 1): 0.0 for wire in range(program.data_qubits - 1)})
    assert suited(program, narrow).transform.method == methods


def test_the_scratch_of_arithmetic_counts_when_the_qubits_are_chosen():
    program = qba.parse("qba 1\nqubits 3\nlookup q[1] address q[0,2] values 0,0,0,1")
    job = qba.prepare_job(program, np.eye(8)[5], device=line_device([0.01] * 4))
    assert exact_distribution(job)[7] == pytest.approx(1)


def test_one_qubit_needs_no_region():
    job = qba.prepare_job(Program([Gate("h", [0])], 1), [1, 1], device=line_device([0.01]))
    assert exact_distribution(job) == pytest.approx([1, 0])
