"""A circuit and its shots take memory in proportion to what the program does."""

import numpy as np
import pytest
from qiskit import qasm3
from qiskit_aer import AerSimulator

import qba_ir as qba
from qba_ir import Conditioned, Gate, Measure, Program, Readout

FAR = 9_999_999
STATIC = [Gate("x", [0]), Gate("x", [1]), Measure([0, 1, 2], [FAR, 70, 5])]
DYNAMIC = [Gate("x", [0]), Measure([0], [FAR]), Conditioned(FAR, Gate("x", [1]))]
DYNAMIC += [Measure([1, 2], [70, 5])]
far_bits = pytest.mark.parametrize(
    "program",
    [
        Program(steps, 3, readouts=[Readout.binary([70, 5, FAR])], heralds=[Readout.binary([5], 1)])
        for steps in (STATIC, DYNAMIC)
    ],
    ids=["static", "dynamic"],
)


@far_bits
@pytest.mark.parametrize(
    "where",
    [{"backend": name} for name in ("reference", "qiskit", "cirq", "pennylane")]
    + [{"device": AerSimulator()}],
)
def test_bits_that_are_far_apart_run(program, where):
    assert qba.Decoder.of(program).width == 3
    assert qba.run(program, np.eye(8)[0], shots=5, **where).counts == {0b101: 5}


@far_bits
def test_bits_that_are_far_apart_make_short_openqasm(program):
    text = qba.lower(program, "qasm3")
    assert len(text) < 1000
    assert str(FAR) not in text
    decoder = qba.Decoder.from_json(qba.Decoder.of(program).to_json())
    result = AerSimulator().run(qasm3.loads(text), shots=5).result()
    assert decoder.decode(result).counts == {0b101: 5}


def test_a_far_bit_keeps_its_weight_and_a_near_one_its_place():
    far, near = (Program([Measure([0], [bit])], 1) for bit in (FAR, 3))
    assert qba.lower(far, "qiskit").num_clbits == 1
    assert qba.Decoder.of(far).read(1).bit_length() == FAR + 1
    assert qba.Decoder.of(near).decode({"1000": 1}).counts == {8: 1}


def test_aer_branches_a_bounded_number_of_shots_at_once(monkeypatch):
    batches, run = [], AerSimulator.run

    def counted(self, circuit, shots, **options):
        batches.append(shots)
        return run(self, circuit, shots=shots, **options)

    monkeypatch.setattr(AerSimulator, "run", counted)
    program = qba.measured_qft(4, dynamic=True)
    assert qba.run(program, np.ones(4), "qiskit", shots=15_000).counts == {0: 15_000}
    assert max(batches) < 10_000
