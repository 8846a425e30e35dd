"""What a dense unitary costs once synthesised."""

import math

# The most qubits on which synthesis fits a circuit numerically.
FITTED_QUBITS = 4


def predict_dense_cx(qubits: int, columns: int) -> int:
    """The cost of a dense unitary of which only the first `columns` columns matter."""
    if qubits > FITTED_QUBITS:
        return int(22 * 4**qubits - 72 * 2**qubits + 80) // 48
    parameters = (2 << qubits) * columns - columns**2 - 1
    return max(math.ceil((parameters - 3 * qubits) / 4), 0)
