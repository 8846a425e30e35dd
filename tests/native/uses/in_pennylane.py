"""What PennyLane's users do to an operation. Matrices have wire 0 highest."""

import copy
import pickle
from contextlib import contextmanager

import numpy as np
import pennylane as qml
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from pennylane.tape import QuantumScript
from qiskit import qasm2
from qiskit.quantum_info import Operator
from scipy.linalg import block_diag

from qba_pennylane import QFTN

OWN = qml.QFT([0, 1])
OURS = [QFTN(3, [0, 1]), QFTN(3, [1, 2]).controlled([0], [0]).adjoint()]
MORE = [
    QFTN(1, [0]),
    QFTN(2, [0]),
    QFTN(8, range(3)),
    QFTN((2, 3), range(3)),
    QFTN(3, [0, 1], range(2, 8), 0.3, method="periodic"),
]
GATE_SET = {"CNOT", "PhaseShift", "RX", "RY", "RZ", "Hadamard", "PauliX", "GlobalPhase"}
SPARE = -1


def script(*operations):
    return QuantumScript(operations)


def matrix(thing):
    return qml.matrix(thing, wire_order=sorted(thing.wires))


def reference(op):
    return matrix(script(qml.Identity(op.wires), *op.decomposition()))


def controlled(u, value=1):
    return block_diag(*[np.eye(len(u)), u][:: 1 if value else -1])


@contextmanager
def using_graph(enabled):
    if enabled:
        qml.decomposition.enable_graph()
    try:
        yield
    finally:
        qml.decomposition.disable_graph()


def decomposed(op, graph=False):
    with using_graph(graph):
        (tape,), _ = qml.transforms.decompose(script(op), gate_set=GATE_SET)
    return script(qml.Identity(op.wires), *tape)


def read_by_qiskit(op):
    text = qml.to_openqasm(script(op), wires=sorted(op.wires), measure_all=False)
    loaded = qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    return Operator(loaded.reverse_bits()).data


def after(transform, op):
    """A transform run on the operation between others, which are then undone."""
    first, *_, last = [*op.wires, *op.wires]
    layer = [qml.X(first), qml.T(first), qml.Hadamard(last)]
    (tape,), _ = transform(script(*layer, op, *layer[::-1]))
    undo = [qml.adjoint(gate) for gate in layer]
    return script(*undo[::-1], *tape, *undo)


def node(op, device="default.qubit", result=qml.state):
    @qml.qnode(qml.device(device, wires=sorted(op.wires)))
    def circuit(angle=0.0):
        qml.RY(angle, op.wires[-1])
        qml.apply(op)
        return result()

    return circuit


def slope(op, u):
    """The gradient of the chance of all zeros, and what it should be."""
    function = node(op, result=qml.probs)
    actual = qml.grad(lambda angle: function(angle)[0])(qml.numpy.array(0.0))
    return np.array([actual]), np.array([(u[0, 0].conj() * u[0, 1]).real])


def commutations(op, u):
    """Whatever is said to commute with the operation must do so."""
    others = [kind(wire) for kind in (qml.X, qml.Z, qml.Hadamard) for wire in op.wires]
    claimed = [other for other in others if qml.is_commuting(op, other)]
    claimed += [other for other in others if qml.is_commuting(other, op)]
    full = [qml.matrix(other, wire_order=sorted(op.wires)) for other in claimed]
    return np.array([sum(abs(u @ v - v @ u).sum() for v in full)]), np.zeros(1)


def drawn(op):
    return qml.drawer.tape_mpl(script(op), fig=FigureCanvasAgg(Figure()).figure)[1]


def relabelled(op):
    return qml.map_wires(op, dict(zip(op.wires, ["a", 7, "c", 3, 4, 5, 6, 8], strict=False)))


TRANSFORMS = {
    "commute_controlled left": lambda tape: qml.transforms.commute_controlled(tape, "left"),
    "compile to a basis": lambda tape: qml.compile(tape, basis_set=list(GATE_SET)),
    "pattern matching": lambda tape: qml.transforms.pattern_matching_optimization(
        tape, [script(qml.X(0), qml.X(0))]
    ),
    "simplify": qml.simplify,
    **{
        name: getattr(qml.transforms, name)
        for name in [
            "cancel_inverses",
            "combine_global_phases",
            "commute_controlled",
            "compile",
            "convert_to_numpy_parameters",
            "defer_measurements",
            "merge_rotations",
            "remove_barrier",
            "single_qubit_fusion",
            "undo_swaps",
            "unitary_to_rot",
        ]
    },
}

#: Each gives the operation again, as a matrix or as something that has one.
SAME = {
    "matrix": lambda op: op.matrix(),
    "compute_matrix": lambda op: op.compute_matrix(**op.hyperparameters),
    "qml.matrix": qml.matrix,
    "copy": copy.copy,
    "deepcopy": copy.deepcopy,
    "pickle": lambda op: pickle.loads(pickle.dumps(op)),
    "pytree": lambda op: qml.pytrees.unflatten(*qml.pytrees.flatten(op)),
    "map_wires": lambda op: qml.map_wires(op, {wire: wire + 5 for wire in op.wires}),
    "bind_new_parameters": lambda op: qml.ops.functions.bind_new_parameters(op, []),
    "decompose": decomposed,
    "decompose by graph": lambda op: decomposed(op, graph=True),
    "to_openqasm": read_by_qiskit,
    **{name: lambda op, run=run: after(run, op) for name, run in TRANSFORMS.items()},
}

#: Each takes the operation and its matrix, and gives a result and what that should be.
DERIVED = {
    "adjoint": lambda op, u: (qml.adjoint(op).matrix(), u.conj().T),
    "adjoint by graph": lambda op, u: (decomposed(qml.adjoint(op), True), u.conj().T),
    "ctrl": lambda op, u: (decomposed(qml.ctrl(op, SPARE, 0)), controlled(u, 0)),
    "ctrl by graph": lambda op, u: (decomposed(qml.ctrl(op, SPARE), True), controlled(u)),
    "ctrl, commuted": lambda op, u: (
        after(qml.transforms.commute_controlled, qml.ctrl(op, SPARE)),
        controlled(u),
    ),
    "pow": lambda op, u: (decomposed(op**2), u @ u),
    "root": lambda op, u: (np.linalg.matrix_power((op**0.5).matrix(), 2), u),
    "prod": lambda op, u: ((op @ op).matrix(), u @ u),
    "sum": lambda op, u: ((op + 2 * op).matrix(), 3 * u),
    "eigvals": lambda op, u: (np.array([op.eigvals().sum()]), np.array([u.trace()])),
    "is_unitary": lambda op, u: (np.array([qml.is_unitary(op)]), np.ones(1)),
    "is_commuting": commutations,
    "default.qubit": lambda op, u: (node(op)(), u[:, 0]),
    "lightning.qubit": lambda op, u: (node(op, "lightning.qubit")(), u[:, 0]),
    "reference.qubit": lambda op, u: (node(op, "reference.qubit")(), u[:, 0]),
    "default.mixed": lambda op, u: (node(op, "default.mixed")(), np.outer(u[:, 0], u[:, 0].conj())),
    "grad": slope,
}

#: Each must not raise.
OTHER = {
    "assert_valid": qml.ops.functions.assert_valid,
    "assert_valid on any wires": lambda op: qml.ops.functions.assert_valid(relabelled(op)),
    "draw": lambda op: qml.draw(node(op), level="device")(),
    "draw_mpl": drawn,
    "specs": lambda op: qml.specs(node(op))(),
    "estimate": lambda op: qml.estimator.estimate(node(op))(),
    "commutation_dag": lambda op: qml.commutation_dag(script(qml.X(0), op, op, qml.Z(0))),
    "QuantumPhaseEstimation": lambda op: decomposed(
        qml.QuantumPhaseEstimation(op, estimation_wires=[SPARE])
    ),
    "ControlledSequence": lambda op: decomposed(qml.ControlledSequence(op, [SPARE]), True),
    "insert": lambda op: qml.noise.insert(script(op), qml.BitFlip, 0.1),
    "fold_global": lambda op: qml.noise.fold_global(script(op), 2),
}
