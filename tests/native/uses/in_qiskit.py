"""What Qiskit's users do to a gate. Matrices have the first qubit lowest."""

import copy
import io
import pickle

import numpy as np
from matplotlib.figure import Figure
from qiskit import QuantumCircuit, converters, qasm2, qasm3, qpy, transpile
from qiskit.circuit import AnnotatedOperation, ControlModifier, InverseModifier, PowerModifier
from qiskit.circuit.library import QFTGate, phase_estimation
from qiskit.primitives import StatevectorSampler
from qiskit.quantum_info import DensityMatrix, Operator, Statevector, SuperOp
from qiskit.transpiler import CouplingMap, PassManager, passes
from qiskit_aer import AerSimulator

from qba_qiskit import QFTNGate

OWN = QFTGate(2)
OURS = [QFTNGate(3), QFTNGate(3).inverse().control(ctrl_state=0)]
MORE = [QFTNGate(1), QFTNGate(8), QFTNGate((2, 3)), QFTNGate(3, 0.3, method="periodic")]
BASIS = ["cx", "rz", "sx", "x"]


def circuit(*gates):
    made = QuantumCircuit(gates[0].num_qubits)
    for gate in gates:
        made.append(gate, made.qubits)
    return made


def matrix(thing):
    if not isinstance(thing, QuantumCircuit):
        thing = circuit(thing)
    return Operator.from_circuit(thing).data


def reference(gate):
    return matrix(gate.definition)


def transpiled(thing, **options):
    whole = thing if isinstance(thing, QuantumCircuit) else circuit(thing)
    return transpile(whole, basis_gates=BASIS, seed_transpiler=1, **options)


def controlled(u, value=1):
    on = np.diag([1 - value, value])
    return np.kron(u, on) + np.kron(np.eye(len(u)), np.eye(2) - on)


def through_qpy(gate):
    file = io.BytesIO()
    qpy.dump(circuit(gate), file)
    return qpy.load(io.BytesIO(file.getvalue()))[0]


def through_qasm2(gate):
    legacy = qasm2.LEGACY_CUSTOM_INSTRUCTIONS
    return qasm2.loads(qasm2.dumps(circuit(gate)), custom_instructions=legacy)


def on_aer(gate):
    simulator, whole = AerSimulator(method="unitary"), circuit(gate)
    whole.save_unitary()
    whole = transpile(whole, simulator, optimization_level=1)
    return simulator.run(whole).result().get_unitary().data


def in_a_branch(gate):
    whole = QuantumCircuit(gate.num_qubits, 1)
    with whole.if_test((0, 0)):
        whole.append(gate, whole.qubits)
    flat = transpile(whole, basis_gates=[*BASIS, "if_else"], optimization_level=0)
    return flat.data[-1].operation.blocks[0]


def sampled(gate):
    whole = circuit(gate, gate.inverse())
    whole.measure_all()
    return StatevectorSampler(seed=1).run([whole], shots=8).result()[0].data.meas.array


def after(kind, gate):
    """A pass run on the gate between others, which are then undone."""
    layer = QuantumCircuit(gate.num_qubits)
    layer.x(0)
    layer.t(layer.qubits)
    whole = PassManager([kind()]).run(layer.compose(circuit(gate)).compose(layer))
    return layer.inverse().compose(whole).compose(layer.inverse())


#: Each gives the gate again, as a matrix or as something that has one.
SAME = {
    "to_matrix": lambda g: g.to_matrix(),
    "array": np.array,
    "Operator": lambda g: Operator(g).data,
    "copy": lambda g: g.copy(),
    "renamed": lambda g: transpiled(g.copy("mine")),
    "to_mutable": lambda g: g.to_mutable(),
    "deepcopy": copy.deepcopy,
    "pickle": lambda g: pickle.loads(pickle.dumps(g)),
    "inverse twice": lambda g: g.inverse().inverse(),
    "reverse_ops twice": lambda g: circuit(g).reverse_ops().reverse_ops(),
    "reverse_bits twice": lambda g: circuit(g).reverse_bits().reverse_bits(),
    "decompose": lambda g: circuit(g).decompose(reps=3),
    "to_gate": lambda g: circuit(g).to_gate(),
    "to_instruction": lambda g: circuit(g).to_instruction(),
    "dag": lambda g: converters.dag_to_circuit(converters.circuit_to_dag(circuit(g))),
    "qpy": through_qpy,
    "qpy, transpiled": lambda g: transpiled(through_qpy(g)),
    "qasm2": through_qasm2,
    "qasm3": lambda g: qasm3.loads(qasm3.dumps(circuit(g))),
    "no basis": lambda g: transpile(circuit(g)),
    "line": lambda g: transpiled(g, coupling_map=CouplingMap.from_line(g.num_qubits)),
    "aer": on_aer,
    "if_test": in_a_branch,
    **{f"level {n}": lambda g, n=n: transpiled(g, optimization_level=n) for n in range(4)},
    **{
        name: lambda g, name=name: after(getattr(passes, name), g)
        for name in [
            "CommutativeCancellation",
            "CommutativeInverseCancellation",
            "ConsolidateBlocks",
            "Decompose",
            "HighLevelSynthesis",
            "OptimizeAnnotated",
            "RemoveIdentityEquivalent",
            "Unroll3qOrMore",
        ]
    },
}

#: Each takes the gate and its matrix, and gives a result and what that should be.
DERIVED = {
    "inverse": lambda g, u: (g.inverse(), u.conj().T),
    "inverse, annotated": lambda g, u: (transpiled(g.inverse(annotated=True)), u.conj().T),
    "control": lambda g, u: (g.control(annotated=False), controlled(u)),
    "control on 0": lambda g, u: (
        transpiled(g.control(ctrl_state=0, annotated=True)),
        controlled(u, 0),
    ),
    "control, qasm3": lambda g, u: (
        qasm3.loads(qasm3.dumps(circuit(g.control(annotated=False)))),
        controlled(u),
    ),
    "power": lambda g, u: (g.power(-2), np.linalg.matrix_power(u, -2)),
    "power, annotated": lambda g, u: (transpiled(g.power(2, annotated=True)), u @ u),
    "root": lambda g, u: (circuit(g**0.5, g**0.5), u),
    "repeat": lambda g, u: (g.repeat(2), u @ u),
    "circuit inverse": lambda g, u: (circuit(g).inverse(), u.conj().T),
    "circuit control": lambda g, u: (circuit(g).control(annotated=False), controlled(u)),
    "circuit power": lambda g, u: (circuit(g).power(2), u @ u),
    "modifiers": lambda g, u: (
        transpiled(
            AnnotatedOperation(
                circuit(g).to_gate(), [InverseModifier(), ControlModifier(1, 0), PowerModifier(2)]
            )
        ),
        controlled(np.linalg.matrix_power(u, -2), 0),
    ),
    "Statevector": lambda g, u: (Statevector(circuit(g)).data, u[:, 0]),
    "DensityMatrix": lambda g, u: (DensityMatrix(g).data, np.outer(u[:, 0], u[:, 0].conj())),
    "sampler": lambda g, u: (sampled(g), np.zeros((8, 1))),
}

#: Each must not raise.
OTHER = {
    "text": lambda g: str(circuit(g).draw("text")),
    "latex": lambda g: circuit(g).draw("latex_source"),
    "mpl": lambda g: circuit(g).draw("mpl", ax=Figure().subplots()),
    "repr": repr,
    "label": lambda g: setattr(g.to_mutable(), "label", "mine"),
    "soft_compare": lambda g: g.soft_compare(g),
    "counts": lambda g: (circuit(g).depth(), circuit(g).count_ops()),
    "SuperOp": lambda g: g.num_qubits > 4 or SuperOp(g),
    "phase_estimation": lambda g: transpiled(phase_estimation(1, circuit(g)), optimization_level=1),
}
