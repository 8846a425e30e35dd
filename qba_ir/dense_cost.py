"""What a dense unitary costs once synthesised."""

#: The most qubits on which synthesis fits one circuit numerically.
FITTED_QUBITS = 5
#: Anything wider is split into blocks of this many qubits, which are fitted one by one.
BLOCK_QUBITS = 4


def predict_dense_cx(qubits: int, columns: int) -> int:
    """The CX for a dense unitary of which only the first `columns` columns matter.

    Up to `FITTED_QUBITS`, this is the fewest that give a circuit as many parameters as the columns
    have: three for each qubit and four for each CX. A matrix with structure can cost less.
    """
    if qubits <= FITTED_QUBITS:
        parameters = (2 << qubits) * columns - columns**2 - 1
        return max((parameters - 3 * qubits + 3) // 4, 0)
    cost = predict_dense_cx(BLOCK_QUBITS, 1 << BLOCK_QUBITS)
    for controls in range(BLOCK_QUBITS, qubits):
        cost = 4 * cost + (3 << controls) - 2
    return cost
