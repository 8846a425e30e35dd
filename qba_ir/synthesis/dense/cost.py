"""What a dense unitary costs once synthesised."""

#: The most qubits on which synthesis fits one circuit numerically.
FITTED_QUBITS = 5
#: Anything wider is split into blocks of this many qubits, which are fitted one by one.
BLOCK_QUBITS = 4
# On the widest fits, this 1% more makes convergence reliable and twice as fast.
_SPARE_CX = 2


def predict_dense_cx(qubits: int, columns: int) -> int:
    """The CX for a dense unitary of which only the first `columns` columns matter.

    Up to `FITTED_QUBITS`, a circuit needs as many parameters as the columns have, and it gets
    three for each qubit and four for each CX. A matrix with structure can cost less.
    """
    if qubits <= FITTED_QUBITS:
        parameters = (2 << qubits) * columns - columns**2 - 1
        fewest = max((parameters - 3 * qubits + 3) // 4, 0)
        return fewest + (_SPARE_CX if qubits == FITTED_QUBITS else 0)
    cost = predict_dense_cx(BLOCK_QUBITS, 1 << BLOCK_QUBITS)
    for controls in range(BLOCK_QUBITS, qubits):
        cost = 4 * cost + (3 << controls) - 2
    return cost
