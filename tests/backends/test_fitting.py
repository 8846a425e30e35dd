"""A job is synthesised for its device's graph, on its best qubits."""

import numpy as np
import pytest
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Statevector
from qiskit.transpiler import CouplingMap, InstructionProperties

import qba_ir as qba
from oracles import fourier, random_state
from qba_ir import Gate, Program
from qba_ir.adapter import Chip
from qba_ir.runtime import devices
from qba_ir.runtime.chip import pairs
from qba_ir.runtime.fitting import fittings, rivals, routings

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
    steps, index = job.circuit.data, job.circuit.find_bit
    wires = {index(s.clbits[0]).index: index(s.qubits[0]).index for s in steps if s.clbits}
    state = Statevector(job.circuit.remove_final_measurements(inplace=False))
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
    program = qba.qft(31, epsilon=0.1)
    narrow = Chip({(wire, wire + 1): 0.0 for wire in range(4)})
    assert program.ancillas
    assert [rival.transform.method for rival in rivals(program, narrow)] == ["dense"]
    _, routed = routings(rivals(program, LINE), LINE)
    assert len(pairs(routed[0])) < len(pairs(qba.compile(program, coupling="line")))
    named = qba.qft(31, "periodic", epsilon=0.1)
    assert rivals(named, LINE) == [named]


@pytest.mark.parametrize(
    "program", [qba.measured_dft(17), qba.dft(61)], ids=["measured", "unitary"]
)
def test_auto_takes_a_dearer_method_if_no_other_fits(program):
    narrow = Chip({(wire, wire + 1): 0.0 for wire in range(program.data_qubits - 1)})
    assert program.ancillas
    assert [rival.transform.method for rival in rivals(program, narrow)] == ["dense"]


def test_one_qubit_needs_no_region():
    job = qba.prepare_job(Program([Gate("h", [0])], 1), [1, 1], device=line_device([0.01]))
    assert exact_distribution(job) == pytest.approx([1, 0])
