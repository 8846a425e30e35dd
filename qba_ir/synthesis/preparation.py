"""Preparing a state by its Schmidt decomposition."""

import numpy as np

from qba_ir.ir import Operation, Prepare, Program, Unitary
from qba_ir.ir.gate import cx
from qba_ir.ir.operations import ComplexArray
from qba_ir.ir.ranges import Ranges
from qba_ir.synthesis.blocks import synthesize_blocks

# On fewer qubits the cascade is as short, and on more the blocks are slow to fit.
_WORTH_SPLITTING = range(4, 7)


def from_zero(operation: Operation, ranges: Ranges) -> Program | None:
    """Fewer gates, on qubits 0, 1, …, if `operation` prepares a state on qubits that are zero."""
    if not isinstance(operation, Prepare) or operation.adjoint:
        return None
    if (width := len(operation.qubits)) not in _WORTH_SPLITTING or ranges.largest(operation.qubits):
        return None
    state = np.array(operation.amplitudes, dtype=np.complex128)
    return synthesize_blocks(Program(schmidt_preparation(state), width, size=1))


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
