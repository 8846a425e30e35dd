"""The transform as one matrix: exact and without ancillas, but Θ(N²) gates."""

from qba_ir import limits
from qba_ir.ir import Program, Transform
from qba_ir.ir.domain import qubits_for
from qba_ir.ir.fourier import fourier_matrix


def dense(size: int, sign: int) -> Program:
    limits.check("points for the dense method", size, 1 << limits.UNITARY_QUBITS, "try periodic")
    width = qubits_for(size)
    operation = fourier_matrix(range(width), size, sign)
    return Program([operation], width, size=size, transform=Transform(sign, "dense"))
