import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap

from benchmarks import contenders
from benchmarks.accuracy import check
from benchmarks.contenders import Contender, count_cx, qiskit_peers
from benchmarks.contenders.translation import from_gates
from benchmarks.sections.routing import by_qiskit

EVERYONE = [value for value in vars(contenders).values() if isinstance(value, Contender)]


@pytest.mark.parametrize("contender", EVERYONE, ids=lambda contender: contender.name)
def test_each_contender_is_the_qft_in_cx_and_one_qubit_gates(contender):
    size = 8 if contender is contenders.QFT_GATE else 6
    circuit = contender.circuit(size)
    assert count_cx(circuit) > 0
    assert check(circuit, size, contender.postselects).error < 1e-6


@pytest.mark.parametrize("contender", [contenders.AUTHORS, contenders.EXPERT])
def test_the_check_agrees_with_qiskits_own_operator(contender):
    circuit = contender.circuit(3)
    block = Operator.from_circuit(circuit).data[:3, :3]
    np.testing.assert_allclose(block, np.fft.ifft(np.eye(3)) * 3 / np.sqrt(13), atol=1e-9)
    assert check(circuit, 3, postselects=True).success == pytest.approx(3 / 13)


def test_the_check_undoes_the_final_layout():
    circuit = QuantumCircuit(3)
    circuit.compose(qiskit_peers.radix2(8), inplace=True)
    circuit.swap(0, 1)
    for control, target in [(0, 1), (1, 0), (0, 1)]:
        circuit.cx(control, target)
    gates = qiskit_peers.to_gates(circuit)
    assert gates.layout.final_index_layout() == [1, 2, 0]
    assert check(gates, 8, postselects=False).error < 1e-12


def test_the_check_refuses_the_wrong_sign_and_a_dirty_ancilla():
    right = contenders.QISKIT_DENSE.circuit(3)
    dirty = QuantumCircuit(3).compose(right, [0, 1])
    dirty.ry(0.1, 2)
    for wrong in (right.inverse(), dirty):
        with pytest.raises(AssertionError, match="not the QFT"):
            check(wrong, 3, postselects=False)


def test_no_other_entangling_gate_goes_uncounted():
    circuit = QuantumCircuit(2)
    circuit.swap(0, 1)
    with pytest.raises(AssertionError, match="not the only"):
        count_cx(circuit)
    with pytest.raises(ValueError, match="neither"):
        from_gates([(np.diag([1, 1, 1, 1j]), [0, 1])], 2)


def test_routing_costs_gates_only_where_couplings_are_missing():
    circuit = contenders.EXPERT.circuit(3)
    assert count_cx(by_qiskit(circuit, CouplingMap.from_full(4))) <= count_cx(circuit)
    assert count_cx(by_qiskit(circuit, CouplingMap.from_line(4))) > count_cx(circuit)
