"""Bluestein's convolution on the circle Z_N, where all three diagonals are chirps.

F = χ · G† · (γχ) · G · χ, for any G that reaches the Fourier basis of Z_N with the frequency
linear in its output bits. `docs/mathematics.md` derives it.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from qba_ir.ir import QFT, Operation, PhasePoly, Register
from qba_ir.ir.domain import qubits_for
from qba_ir.ir.operations import inverted


def factor_twos(size: int) -> tuple[int, int]:
    """b and the odd P for which size = 2^b·P."""
    twos = (size & -size).bit_length() - 1
    return twos, size >> twos


@dataclass(frozen=True)
class OddTransform:
    """Operations that transform over Z_P, leaving the frequency as `gain`·`output` mod P."""

    operations: list[Operation]
    output: Register
    gain: int


@dataclass(frozen=True)
class Basis:
    """G: it takes the Fourier basis of Z_N to states in which k is Σ weight·register mod N.

    Attributes:
        error: How far G†·D·G is from F†·D·F, for any phase D of period N.
    """

    operations: list[Operation]
    frequency: list[tuple[int, Register]]
    ancillas: int = 0
    error: float = 0.0

    @classmethod
    def of(cls, size: int, odd_part: OddTransform, ancillas: int = 0, error: float = 0.0) -> Basis:
        """Given a transform of the size's odd part, on the high data qubits."""
        twos, odd = factor_twos(size)
        stride = (odd_part.gain * pow(2, -twos, odd) % odd) << twos
        forward, frequency = list(odd_part.operations), [(stride, odd_part.output)]
        if twos:
            low = Register(range(twos))
            twiddle = PhasePoly.term(Fraction(stride, size), low, odd_part.output)
            forward += [twiddle, QFT(low.qubits)]
            frequency.append((odd, low))
        return cls(forward, frequency, ancillas, error)


def circular_convolution(size: int, sign: int, basis: Basis) -> list[Operation]:
    chirp = _chirp(size, sign, [(1, Register(range(qubits_for(size))))])
    gauss_sum = PhasePoly.term(Fraction(sign * (size - 1 if size % 2 else -1), 8))
    middle = _chirp(size, sign, basis.frequency) + gauss_sum
    return [chirp, *basis.operations, middle, *inverted(basis.operations), chirp]


def _chirp(size: int, sign: int, argument: list[tuple[int, Register]]) -> PhasePoly:
    """sign·t²/2N for t = Σ weight·register, plus t/2 for odd N to give it period N."""
    squares = [(Fraction(sign * a * b, 2 * size), (x, y)) for a, x in argument for b, y in argument]
    parity = [(Fraction(a * size, 2), (x.part(0, 1),)) for a, x in argument]
    return PhasePoly([*squares, *parity])
