"""The measured methods. `docs/measured-bounds.md` derives the two that use a window."""

from collections.abc import Sequence
from fractions import Fraction

from qba_ir import limits
from qba_ir.ir import (
    QFT,
    Gate,
    Measure,
    Operation,
    PhasePoly,
    Program,
    Readout,
    Register,
    Transform,
)
from qba_ir.ir.domain import qubits_for
from qba_ir.ir.fourier import fourier_matrix
from qba_ir.methods.chirp import factor_twos
from qba_ir.methods.measured.sliding import FLAT, SlidingWindow
from qba_ir.methods.measured.variation import variation_bound


def padded(size: int, sign: int, padding: int = 0) -> Program:
    """A power-of-two QFT with `padding` more qubits than the data, rounded to the nearest k."""
    qubits = range(qubits_for(size) + padding)
    error = 0.0 if size.bit_count() == 1 else variation_bound(FLAT, size, 1 << len(qubits), 0)
    readout = _nearest(size, qubits, digits=())
    return _measuring([QFT(qubits, sign)], Transform(sign, "padded"), readout, error)


def heralded(size: int, sign: int, window: SlidingWindow, slide_bits: int) -> Program:
    """Repeat the data under the window, and keep the half of the shots where the repeats add up."""
    width = qubits_for(size)
    extended = Register(range(width + 1))
    repeats = Register(range(width + 1, width + 1 + window.width))
    *low, top = repeats.qubits
    operations = [
        *window.operations(size, slide_bits, repeats),
        QFT(extended.qubits, sign),
        _twiddle(size, sign, window, extended, repeats),
        Gate("h", [top]),
    ]
    if low:
        operations.append(QFT(low, -sign))
    error = variation_bound(window, size, 2 << width, slide_bits)
    readout, herald = _nearest(size, extended.qubits, low), Readout.binary([top], 1)
    return _measuring(operations, Transform(sign, "heralded"), readout, error, [herald])


def certain(size: int, sign: int, window: SlidingWindow, slide_bits: int) -> Program:
    """`heralded` with the lower half of the repeats moved by subtracting N, so no shot is lost."""
    width, (twos, odd) = qubits_for(size), factor_twos(size)
    high, repeats = Register(range(twos, width)), Register(range(width, width + window.width))
    *low, top = repeats.qubits
    extended = Register([*range(width), top])
    operations = [
        *window.operations(size, slide_bits, repeats),
        Gate("x", [top]),
        QFT(high.qubits),
        PhasePoly.term(Fraction(-odd, 1 << len(high)), top, high),
        QFT(high.qubits, -1),
        QFT(extended.qubits, sign),
    ]
    if low:
        operations += [_twiddle(size, sign, window, extended, Register(low)), QFT(low, -sign)]
    error = variation_bound(window, size, 2 << width, slide_bits)
    readout = _nearest(size, extended.qubits, low)
    return _measuring(operations, Transform(sign, "certain"), readout, error)


def cooley_tukey(size: int, sign: int) -> Program:
    """A dense step for the odd part P and a QFT for the rest, which leave k as high + P·low."""
    twos, odd = factor_twos(size)
    limit = 1 << limits.UNITARY_QUBITS
    limits.check("points in the odd part for the mixed-radix method", odd, limit, "try heralded")
    low, high = range(twos), range(twos, qubits_for(size))
    operations: list[Operation] = [fourier_matrix(high, odd, sign)]
    if low:
        twiddle = PhasePoly.term(Fraction(sign, size), Register(low), Register(high))
        operations += [twiddle, QFT(low, sign)]
    herald = Readout.binary(high, odd)
    readout = Readout([*herald.terms, *((odd << bit, [bit]) for bit in low)], size)
    return _measuring(operations, Transform(sign, "mixed-radix"), readout, 0.0, [herald])


def _twiddle(
    size: int, sign: int, window: SlidingWindow, peak: Register, repeats: Register
) -> PhasePoly:
    """The phase that the repeats, N/span apart, have at the frequency which `peak` holds."""
    return PhasePoly.term(Fraction(sign * size, window.span << len(peak)), repeats, peak)


def _nearest(size: int, peak: Sequence[int], digits: Sequence[int]) -> Readout:
    """The k nearest to N·peak/2^len(peak), of those whose lowest binary digits are `digits`."""
    shift = len(peak) + len(digits)
    terms = [(size << place, [bit]) for place, bit in enumerate(peak)]
    terms += [(-1 << place, [bit]) for place, bit in enumerate(digits, len(peak))]
    return Readout(terms, size, True, 1 << shift - 1, shift, [[bit] for bit in digits])


def _measuring(
    operations: list[Operation],
    transform: Transform,
    readout: Readout,
    error: float,
    heralds: Sequence[Readout] = (),
) -> Program:
    width = qubits_for(readout.bound)
    qubits = 1 + max(max(operation.qubits, default=0) for operation in operations)
    return Program(
        [*operations, Measure(range(qubits))],
        width,
        qubits - width,
        size=readout.bound,
        error_bound=error,
        transform=transform,
        readouts=[readout],
        heralds=heralds,
    )
