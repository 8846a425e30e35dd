"""What every SDK's router needs to know."""

import math

from qba_ir.errors import QbaError
from qba_ir.ir import Conditioned, Gate, Program

# Optimisers that resynthesise two-qubit blocks round small angles away without a word: Qiskit's
# up to about 1.4e-4, and Cirq's up to about 1e-7.
_SMALL_ANGLE, _ROUNDING = 1e-3, 1e-12
_MOST_ROUTINGS, _GATES_TO_ROUTE = 8, 1000


def has_small_angles(gates: Program) -> bool:
    """Whether some rotation is close enough to a Clifford gate to be mistaken for it."""
    bare = (op.gate if isinstance(op, Conditioned) else op for op in gates)
    rotations = (gate for gate in bare if isinstance(gate, Gate) and gate.qubits)
    angles = (gate.radians for gate in rotations if not gate.parameter_names)
    return any(_ROUNDING < abs(math.remainder(a, math.pi / 2)) < _SMALL_ANGLE for a in angles)


def routing_seeds(gates: Program) -> range:
    """The seeds to route with: several for a short circuit, and one for a long one."""
    return range(min(_MOST_ROUTINGS, 1 + _GATES_TO_ROUTE // (len(gates) + 1)))


def check_width(gates: Program, available: int) -> None:
    if gates.num_qubits > available:
        needed = gates.num_qubits
        raise QbaError(f"the program needs {needed} qubits, but the device has {available}")


def refuse_feed_forward(gates: Program, device: str) -> None:
    """For a device that cannot condition a gate on a measured bit."""
    if any(isinstance(operation, Conditioned) for operation in gates):
        also = ' and target="toffoli"' * (gates.target == "clifford+t")
        raise QbaError(
            f"{device} has no feed-forward, so it cannot condition a gate on a measurement; "
            f"build the program with dynamic=False{also}"
        )
