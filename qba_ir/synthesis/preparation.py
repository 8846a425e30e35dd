"""Preparing a state by its Schmidt decomposition."""

import numpy as np

from qba_ir.ir import Operation, Prepare, Unitary
from qba_ir.ir.gate import cx
from qba_ir.ir.operations import ComplexArray


def schmidt_preparation(state: ComplexArray) -> list[Operation]:
    """Prepare the singular values on the low half, copy them to the high half, and rotate each."""
    width = len(state).bit_length() - 1
    if width == 1:
        return [Prepare([0], state)]
    low, high = range(width // 2), range(width // 2, width)
    left, weights, right = np.linalg.svd(state.reshape(1 << len(high), -1))
    return [
        *schmidt_preparation(weights.astype(np.complex128)),
        *(cx(qubit, high[qubit]) for qubit in low),
        Unitary(low, right.T),
        Unitary(high, left),
    ]
