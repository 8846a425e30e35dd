"""An exact transform without ancillas, for sizes 2^b·P whose odd part P is small."""

from fractions import Fraction

from qba_ir import limits
from qba_ir.ir import QFT, Gate, Operation, PhasePoly, Program, Register, Transform
from qba_ir.ir.domain import qubits_for
from qba_ir.ir.fourier import fourier_matrix
from qba_ir.methods.chirp import Basis, OddTransform, circular_convolution, factor_twos
from qba_ir.methods.radix2 import radix2_operations


def mixed_radix(size: int, sign: int) -> list[Program]:
    """The constructions around a dense transform of the odd part, for the caller to choose from.

    Cooley–Tukey is the cheaper one when b is large, but a control costs it more.
    """
    twos, odd = factor_twos(size)
    limit = 1 << limits.UNITARY_QUBITS
    limits.check("points in the odd part for the mixed-radix method", odd, limit, "try periodic")
    width = qubits_for(size)
    if odd == 1:
        choices = [radix2_operations(size, sign)]
    elif twos == 0:
        choices = [[fourier_matrix(range(width), size, sign)]]
    else:
        high = Register(range(twos, width))
        convolution = circular_convolution(size, sign, *dense_basis(size))
        choices = [convolution, _cooley_tukey(size, sign, high)]
    transform = Transform(sign, "mixed-radix")
    return [Program(choice, width, size=size, transform=transform) for choice in choices]


def dense_basis(size: int) -> list[Basis]:
    """For a size that is not a power of two. There is none if its odd part is too large."""
    twos, odd = factor_twos(size)
    if odd > 1 << limits.UNITARY_QUBITS:
        return []
    high = Register(range(twos, qubits_for(size)))
    return [Basis.of(size, OddTransform([fourier_matrix(high.qubits, odd, 1)], high, gain=1))]


def _cooley_tukey(size: int, sign: int, high: Register) -> list[Operation]:
    """One radix-P step and one radix-2^b step, which leave the frequency as high + P·low."""
    twos, odd = factor_twos(size)
    low = Register(range(twos))
    return [
        fourier_matrix(high.qubits, odd, sign),
        PhasePoly.term(Fraction(sign, size), low, high),
        QFT(low.qubits, sign),
        QFT(high.qubits),
        *(operation for bit in low.qubits for operation in _multiply_step(odd, high, bit)),
        QFT(high.qubits, -1),
    ]


def _multiply_step(odd: int, carry: Register, bit: int) -> list[Operation]:
    """Long multiplication: carry + P·bit leaves its lowest bit in `bit` and the rest in `carry`.

    The carry stays in the Fourier basis between steps, where adding a constant is a phase.
    """
    span = 1 << len(carry)
    total = Register([*carry.qubits, bit])
    return [
        # As carry < P, this makes (carry, bit) hold the sum, offset by span − P.
        PhasePoly.term(Fraction(odd, span), bit, carry)
        + PhasePoly.term(Fraction(-odd, span), carry),
        QFT(carry.qubits, -1),
        QFT(total.qubits),
        PhasePoly.term(Fraction(odd - span, 2 * span), total),
        # The first layer of an inverse QFT peels off the lowest bit.
        Gate("h", [bit]),
        PhasePoly.term(Fraction(-1, 2 * span), bit, carry),
    ]
