"""Each SDK's results are read as they come, in the right bit order."""

from collections import Counter

import cirq
import pennylane as qml
import pytest
from cirq.contrib.qasm_import import circuit_from_qasm
from qiskit import ClassicalRegister
from qiskit.primitives import StatevectorSampler
from qiskit_aer import AerSimulator

import qba_ir as qba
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


SINGLE_SHOTS = {
    "sampler": sampled,
    "pub": lambda: sampled()[0],
    "data bin": lambda: sampled()[0].data,
    "bit array": lambda: sampled()[0].data.c,
    "bit strings": lambda: sampled()[0].data.c.get_bitstrings(),
    "memory": lambda: on_aer(memory=True),
    "cirq": on_cirq,
    "cirq sweep": lambda: [on_cirq()],
    "cirq measurements": lambda: on_cirq().measurements,
    "cirq from OpenQASM": lambda: on_cirq(circuit_from_qasm(lowered("qasm2"))),
    "pennylane batch": on_pennylane,
    "pennylane": lambda: on_pennylane()[0],
}
TOTALS = {"backend": on_aer, "counts": lambda: on_aer().get_counts()}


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


def test_one_register_among_several():
    circuit = lowered("qiskit")
    circuit.add_register(other := ClassicalRegister(3, "other"))
    circuit.measure([2, 1, 0], other)
    both = lowered("cirq") + cirq.measure(*cirq.LineQubit.range(3)[::-1], key="other")
    for raw in (sampled(circuit), on_aer(circuit), on_aer(circuit, memory=True), on_cirq(both)):
        assert count_outcomes(raw, WIDTH) == {VALUE: SHOTS}
        assert count_outcomes(raw, 3, "other") == {0b110: SHOTS}
        with pytest.raises(QbaError, match=r"no register 'k'.*other"):
            count_outcomes(raw, 3, "k")


def test_results_of_several_circuits_are_refused():
    pair = [lowered("qiskit")] * 2
    for raw in (sampled(*pair), on_aer(pair)):
        with pytest.raises(QbaError, match="results of 2 circuits"):
            count_outcomes(raw, WIDTH)


def test_totals_in_the_other_bit_order_do_not_pass_in_silence():
    with pytest.warns(UserWarning, match="Cirq's histogram"):
        count_outcomes(on_cirq().histogram(key="c"), WIDTH)
    with pytest.warns(UserWarning, match="PennyLane's counts"):
        count_outcomes(on_pennylane(measurements=[qml.counts(wires=range(WIDTH))]), WIDTH)
    assert count_outcomes(dict(Counter([VALUE])), WIDTH) == {VALUE: 1}
