"""The inputs that a program declares. Clearing any bit of one gives another."""

import numpy as np
from numpy.typing import NDArray

from qba_ir.ir import Program
from qba_ir.ir.notation import format_integer


def count_inputs(program: Program) -> int:
    return program.size


def input_values(program: Program) -> NDArray[np.int64]:
    """The declared basis states, for a program that is small enough to simulate."""
    return np.arange(program.size)


def input_qubits(program: Program) -> set[int]:
    """The qubits that are not zero in every declared input."""
    return set(range((program.size - 1).bit_length()))


def declares_everything(program: Program) -> bool:
    """Whether every state of all its qubits can reach each of its operations."""
    return program.size == 1 << program.num_qubits and not program.postselections


def mismatch(first: Program, second: Program) -> str:
    """How the two programs' declared inputs differ, if they do."""
    if (first.size, first.data_qubits) == (second.size, second.data_qubits):
        return ""
    shapes = (f"{format_integer(p.size)} on {p.data_qubits} qubit(s)" for p in (first, second))
    return f"the declared inputs differ: {' against '.join(shapes)}"
