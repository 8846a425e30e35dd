"""Finding the circuit for a unitary: stored, remembered, or else fitted and checked."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from qba_ir.errors import QbaError
from qba_ir.ir import Gate
from qba_ir.ir.operations import ComplexArray
from qba_ir.synthesis.dense.probe import miss
from qba_ir.synthesis.dense.stored import stored_gates

# Far above the rounding of the largest circuit, and of a matrix that the IR accepts as unitary.
_FAILURE = 1e-10


def synthesize_unitary(
    matrix: ComplexArray, qubits: Sequence[int], columns: int, on_line: bool = False
) -> list[Gate]:
    """Gates on `qubits` that reproduce the first `columns` columns of `matrix`, phase included.

    With `on_line` they suit a device that couples only the neighbours in `qubits`.
    """
    matrix = np.asarray(matrix, dtype=np.complex128)
    # A matrix shares its circuit with its conjugate and, if the wanted columns stay among
    # themselves, with its inverse. The same relative is synthesised whichever is asked for first.
    relatives = {(False, False): matrix, (True, False): matrix.conj()}
    if not matrix[columns:, :columns].any():
        relatives |= {(False, True): matrix.conj().T, (True, True): matrix.T}
    for how, relative in relatives.items():
        if gates := stored_gates(relative, columns, on_line):
            return _placed(gates, qubits, *how)
    # Adding zero turns −0.0 into 0.0.
    entries, how = min(((m + 0).tobytes(), how) for how, m in relatives.items())
    return _placed(_fitted(entries, len(qubits), columns, on_line), qubits, *how)


def _placed(
    gates: Sequence[Gate], qubits: Sequence[int], conjugate: bool, invert: bool
) -> list[Gate]:
    if list(qubits) != list(range(len(qubits))):
        gates = [gate.relabel(qubits) for gate in gates]
    if conjugate:
        gates = [gate if gate.name == "ry" else gate.inverse() for gate in gates]
    return [gate.inverse() for gate in reversed(gates)] if invert else list(gates)


@lru_cache(maxsize=64)
def _fitted(entries: bytes, width: int, columns: int, on_line: bool) -> tuple[Gate, ...]:
    # Loaded on demand, as they need scipy.
    from qba_ir.synthesis.dense.recursion import fitted_gates
    from qba_ir.synthesis.dense.template_search import Search

    matrix = np.frombuffer(entries, dtype=np.complex128).reshape(1 << width, 1 << width)
    gates = fitted_gates(matrix, columns, Search(on_line))
    if not (error := miss(gates, matrix[:, :columns])) < _FAILURE:
        raise QbaError(f"synthesis missed a dense matrix by {error:.1e}; is it unitary?")
    return tuple(gates)
