"""Our own passes and backends go through the same checks as anyone else's."""

import cirq
import pytest
from cirq.contrib.qasm_import import circuit_from_qasm
from hypothesis import settings
from qiskit import qasm2, qasm3
from qiskit.quantum_info import Operator

import qba_ir as qba
from qba_ir.pipeline.plugins import pass_names
from qba_ir.testing import check_backend, check_pass, strategies

# A phase gradient is too wide to simulate, and each rotation takes a search.
COSTLY = ("expand-to-toffolis", "synthesize-rotations")
# The runs are many to each example, so the quick profile takes few.
FEW = max(settings().max_examples // 8, 1)

pytestmark = pytest.mark.filterwarnings("ignore:the pass changed none")


@pytest.mark.parametrize("name", [*pass_names(), "approximate:budget=0.05"])
def test_pass(name):
    few_gates = strategies.programs("gates", max_qubits=2, max_operations=4)
    check_pass(name, programs=few_gates if name in COSTLY else None, examples=FEW)


@pytest.mark.slow
@pytest.mark.filterwarnings("error:the pass was not checked")
@pytest.mark.parametrize("name", [name for name in pass_names() if name not in COSTLY])
def test_pass_at_the_default_settings(name):
    check_pass(name)


def pipeline(program):
    gates = qba.compile(program)
    assert gates.is_compiled
    return gates


def test_default_pipeline():
    check_pass(pipeline, examples=FEW)
    check_pass(pipeline, programs=strategies.programs(max_qubits=4, arithmetic=True))


@pytest.mark.parametrize(
    "rewrite", [*(name for name in pass_names() if name not in COSTLY), pipeline]
)
def test_pass_respects_measurements(rewrite):
    check_pass(rewrite, programs=strategies.measured_programs())


@pytest.mark.parametrize("name", ["reference", "qiskit", "cirq", "pennylane"])
def test_simulator(name):
    check_backend(name)


def read_by_cirq(text):
    width = qasm2.loads(text).num_qubits
    order = [cirq.NamedQubit(f"q_{qubit}") for qubit in reversed(range(width))]
    return circuit_from_qasm(text).unitary(order)


@pytest.mark.parametrize(
    ("name", "matrix", "global_phase"),
    [
        ("qasm2", lambda text: Operator(qasm2.loads(text, strict=True)).data, False),
        ("qasm2", read_by_cirq, False),
        ("qasm3", lambda text: Operator(qasm3.loads(text)).data, True),
    ],
    ids=["qasm2-qiskit", "qasm2-cirq", "qasm3-qiskit"],
)
def test_writer(name, matrix, global_phase):
    small = strategies.programs("gates") | strategies.programs(max_qubits=3, max_operations=3)
    check_backend(name, matrix=matrix, global_phase=global_phase, programs=small, examples=10)
