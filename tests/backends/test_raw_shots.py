"""Each SDK's results are read as they come, in the right bit order."""

import json
from collections import Counter

import cirq
import numpy as np
import pandas as pd
import pennylane as qml
import pytest
import sympy
from cirq.contrib.qasm_import import circuit_from_qasm
from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.circuit import Clbit
from qiskit.primitives import StatevectorSampler
from qiskit_aer import AerSimulator

import qba_cirq
import qba_ir as qba
import qba_qiskit
from qba_ir import Gate, Program, QbaError
from qba_ir.runtime.raw_shots import count_outcomes, list_outcomes

# Wider than a byte, and not the same backwards.
WIDTH, VALUE, SHOTS = 10, 0b0100000011, 3
PROGRAM = Program([Gate("x", [0]), Gate("x", [1]), Gate("x", [8])], WIDTH)


def lowered(backend):
    return qba.lower(PROGRAM, backend, measure=True)


def sampled(*circuits):
    return StatevectorSampler().run(circuits or [lowered("qiskit")], shots=SHOTS).result()


def on_aer(circuit=None, **options):
    return AerSimulator().run(circuit or lowered("qiskit"), shots=SHOTS, **options).result()


def on_cirq(circuit=None):
    return cirq.Simulator().run(circuit or lowered("cirq"), repetitions=SHOTS)


def on_pennylane(**changes):
    script = lowered("pennylane").copy(shots=SHOTS, **changes)
    return qml.execute([script], qml.device("default.qubit"))


def saved(value):
    return json.loads(json.dumps(value, default=lambda v: np.asarray(v).tolist(), skipkeys=True))


SINGLE_SHOTS = {
    "sampler": sampled,
    "pub": lambda: sampled()[0],
    "data bin": lambda: sampled()[0].data,
    "bit array": lambda: sampled()[0].data.c,
    "bit strings": lambda: sampled()[0].data.c.get_bitstrings(),
    "memory": lambda: on_aer(memory=True),
    "saved memory": lambda: saved(on_aer(memory=True).to_dict()),
    "cirq": on_cirq,
    "cirq records": lambda: on_cirq().records,
    "saved cirq measurements": lambda: saved(on_cirq().measurements),
    "unnamed table": lambda: pd.DataFrame(on_pennylane()[0]),
    "cirq sweep": lambda: [on_cirq()],
    "cirq measurements": lambda: on_cirq().measurements,
    "cirq from OpenQASM": lambda: on_cirq(circuit_from_qasm(lowered("qasm2"))),
    "pennylane batch": on_pennylane,
    "pennylane": lambda: on_pennylane()[0],
}
TOTALS = {
    "backend": on_aer,
    "counts": lambda: on_aer().get_counts(),
    "experiment": lambda: on_aer().results[0],
    "saved result": lambda: saved(on_aer().to_dict()),
    "saved counts": lambda: saved(on_aer().get_counts()),
}
# These hold integers, so they can only show that a shot is too wide.
UNPADDED = {
    "hexadecimal counts": lambda: saved(on_aer().data()["counts"]),
    "hexadecimal memory": lambda: on_aer(memory=True).data()["memory"],
    "data": lambda: on_aer(memory=True).data(),
    "prefixed binary": lambda: {bin(VALUE): SHOTS},
    "cirq table": lambda: on_cirq().data,
}


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("form", SINGLE_SHOTS | TOTALS)
def test_every_form_gives_the_same_outcomes(form):
    raw = (SINGLE_SHOTS | TOTALS)[form]()
    assert count_outcomes(raw, WIDTH) == {VALUE: SHOTS}
    for width in (WIDTH - 1, WIDTH + 1):
        with pytest.raises(QbaError, match="is this the right job"):
            count_outcomes(raw, width)
    if form in TOTALS:
        with pytest.raises(QbaError, match="memory=True"):
            list_outcomes(raw, WIDTH)
    else:
        assert list_outcomes(raw, WIDTH) == [VALUE] * SHOTS


@pytest.mark.parametrize("form", UNPADDED)
def test_integers_are_read_in_their_own_bit_order(form):
    raw = UNPADDED[form]()
    assert count_outcomes(raw, WIDTH) == {VALUE: SHOTS}
    with pytest.raises(QbaError, match="is this the right job"):
        count_outcomes(raw, WIDTH - 2)


def test_one_register_among_several():
    circuit = lowered("qiskit")
    circuit.add_register(other := ClassicalRegister(3, "other"))
    circuit.measure([2, 1, 0], other)
    both = lowered("cirq") + cirq.measure(*cirq.LineQubit.range(3)[::-1], key="other")
    results = [sampled(circuit), on_aer(circuit), on_aer(circuit, memory=True), on_cirq(both)]
    for raw in (*results, results[1].get_counts(), saved(results[1].to_dict()), results[3].data):
        assert count_outcomes(raw, WIDTH) == {VALUE: SHOTS}
        assert count_outcomes(raw, 3, "other") == {0b110: SHOTS}
        with pytest.raises(QbaError, match=r"no register 'k'.*other"):
            count_outcomes(raw, 3, "k")


def test_results_of_several_circuits_are_refused():
    pair = [lowered("qiskit")] * 2
    for raw in (sampled(*pair), on_aer(pair), saved(on_aer(pair).to_dict())):
        with pytest.raises(QbaError, match="results of 2 circuits"):
            count_outcomes(raw, WIDTH)


def test_totals_in_the_other_bit_order_do_not_pass_in_silence():
    with pytest.warns(UserWarning, match="Cirq's histogram"):
        count_outcomes(on_cirq().histogram(key="c"), WIDTH)
    with pytest.warns(UserWarning, match="PennyLane's counts"):
        count_outcomes(on_pennylane(measurements=[qml.counts(wires=range(WIDTH))]), WIDTH)
    assert count_outcomes(dict(Counter([VALUE])), WIDTH) == {VALUE: 1}


def fourier_state(size, k, qubits):
    """The state whose `qft` is |k⟩."""
    return np.pad(np.fft.fft(np.eye(size)[k], norm="ortho"), (0, 2**qubits - size))


def cirq_transform(dynamic):
    """A circuit that always gives k = 5 of 12, and its decoder."""
    data, circuit = cirq.LineQubit.range(4), cirq.Circuit()
    circuit.append(cirq.StatePreparationChannel(fourier_state(12, 5, 4))(*data))
    decoder = qba_cirq.append_measured(circuit, qba.measured_qft(12, dynamic=dynamic), data)
    return circuit + cirq.reset_each(*circuit.all_qubits()), decoder


@pytest.mark.parametrize("dynamic", [False, True])
def test_cirq_tables_are_read_by_column_name(dynamic):
    circuit, decoder = cirq_transform(dynamic)
    table = on_cirq(circuit + cirq.measure(cirq.q("other"), key="flag")).data
    for columns in (list(table), sorted(table), sorted(table, reverse=True)):
        assert decoder.decode_shots(table[columns]) == [5] * SHOTS
    with pytest.raises(QbaError, match="another program"):
        qba.Decoder.of(qba.measured_qft(6)).decode(table)


def test_a_table_of_a_sweep_is_not_pooled():
    circuit = cirq.Circuit(cirq.X(cirq.q(0)) ** sympy.Symbol("t"), lowered("cirq"))
    table = cirq.Simulator().sample(circuit, repetitions=SHOTS, params=cirq.Points("t", [0, 1]))
    with pytest.raises(QbaError, match="several runs"):
        count_outcomes(table, WIDTH)
    assert count_outcomes(table[table.t == 1], WIDTH) == {VALUE ^ 1: SHOTS}


@pytest.mark.parametrize("dynamic", [False, True])
@pytest.mark.parametrize("ids", [False, True])
def test_every_repetition_of_a_subcircuit_is_a_shot(dynamic, ids):
    circuit, decoder = cirq_transform(dynamic)
    loop = cirq.CircuitOperation(circuit.freeze(), repetitions=3, use_repetition_ids=ids)
    result = on_cirq(cirq.Circuit(loop))
    assert decoder.decode(result).counts == {5: 3 * SHOTS}
    if ids:
        assert decoder.decode(result.data).counts == {5: 3 * SHOTS}
        assert decoder.decode(result, f"1:{decoder.key}").counts == {5: SHOTS}


@pytest.mark.parametrize("ids", [False, True])
def test_repetitions_keep_their_order(ids):
    high, low = cirq.LineQubit.range(2)
    count = cirq.FrozenCircuit(cirq.measure(low, high, key="c"), cirq.CX(low, high), cirq.X(low))
    loop = cirq.CircuitOperation(count, repetitions=12, use_repetition_ids=ids)
    assert list_outcomes(on_cirq(cirq.Circuit(loop)), 2) == [0, 1, 2, 3] * 3 * SHOTS


def test_named_key_paths_are_not_pooled():
    left, right = (cirq.with_key_path_prefix(lowered("cirq"), (name,)) for name in "ab")
    assert count_outcomes(on_cirq(left), WIDTH) == {VALUE: SHOTS}
    with pytest.raises(QbaError, match="choose with key= from a:c, b:c"):
        count_outcomes(result := on_cirq(left + right), WIDTH)
    assert count_outcomes(result, WIDTH, "b:c") == {0: SHOTS}


@pytest.mark.parametrize("extra", ["register", "bit before", "bit after", "alias"])
def test_a_qiskit_register_is_found_by_name_or_refused(extra):
    circuit = QuantumCircuit(4, 2)
    circuit.initialize(fourier_state(12, 5, 4))
    circuit.add_bits([Clbit()] * (extra == "bit before"))
    decoder = qba_qiskit.append_measured(circuit, qba.measured_qft(12), range(4))
    circuit.add_bits([Clbit()] * (extra == "bit after"))
    circuit.add_register(ClassicalRegister(3, "later"))
    if extra == "alias":
        circuit.add_register(ClassicalRegister(name="alias", bits=circuit.clbits[:1]))
    result = on_aer(circuit)
    forms = [result, result.get_counts(), saved(result.to_dict()), on_aer(circuit, memory=True)]
    if extra == "register":
        assert all(decoder.decode(raw).counts == {5: SHOTS} for raw in forms)
        return
    for raw in forms:
        with pytest.raises(QbaError, match="every Clbit in exactly one register"):
            decoder.decode(raw)
    assert decoder.decode(sampled(circuit)).counts == {5: SHOTS}


@pytest.mark.parametrize(
    "raw",
    [
        {"results": 3},
        {"results": [{"data": {}}]},
        {"data": {"counts": {"0x1": 1}}, "header": {"creg_sizes": [["c", 10**12]]}},
        {"data": {"counts": {"0x7": 1}}, "header": {"creg_sizes": [["c", 2]]}},
        {"memory": [[0.5, 0.1]]},
        {"c": [[0, 1], [0]]},
        {"c_0": [[0]], "c_1": [[0], [1]]},
        {"0x": 1},
        pd.DataFrame({"c": [0.5]}),
        pd.DataFrame({"q0": [0], "q1": [1]}),
    ],
)
def test_damaged_results_are_refused(raw):
    with pytest.raises(QbaError):
        count_outcomes(raw, 2)
