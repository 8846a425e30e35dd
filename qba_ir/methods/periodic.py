"""A unitary transform of any size in O(log² N) gates, to within a chosen error."""

from fractions import Fraction

from qba_ir.errors import QbaError
from qba_ir.ir import QFT, Gate, Operation, PhasePoly, Prepare, Program, Register, Transform
from qba_ir.ir.domain import qubits_for
from qba_ir.ir.gate import cx
from qba_ir.methods.chirp import Basis, OddTransform, circular_convolution, factor_twos
from qba_ir.methods.radix2 import radix2_operations
from qba_ir.methods.window import ANCILLAS, MIN_EPSILON, window, window_error


def periodic(size: int, sign: int, epsilon: float) -> Program:
    """The transform with the fewest ancillas whose window meets `epsilon`."""
    width, transform = qubits_for(size), Transform(sign, "periodic")
    if size.bit_count() == 1:
        return Program(radix2_operations(size, sign), width, size=size, transform=transform)
    if epsilon < MIN_EPSILON:
        raise QbaError(f"the periodic method needs epsilon of at least {MIN_EPSILON}")
    (basis,) = windowed_basis(size, epsilon)
    return Program(
        circular_convolution(size, sign, basis),
        width,
        basis.ancillas,
        size=size,
        error_bound=basis.error,
        transform=transform,
    )


def windowed_basis(size: int, epsilon: float) -> list[Basis]:
    """For a size that is not a power of two. There is none for too small an `epsilon`."""
    width, (twos, odd) = qubits_for(size), factor_twos(size)
    for ancillas in (count for count in ANCILLAS if window_error(count) <= epsilon):
        high, repeats = Register(range(twos, width)), Register(range(width, width + ancillas))
        odd_part = _odd_transform(odd, high, repeats)
        return [Basis.of(size, odd_part, ancillas, window_error(ancillas))]
    return []


def _odd_transform(period: int, data: Register, repeats: Register) -> OddTransform:
    """Repeat the data with its period under the window, so that its spectrum is narrow peaks.

    The repeats stand at x = L·data + period·repeats, for L half the window's length. Subtracting
    the period where `repeats` is negative makes the qubits encode x one to one.
    """
    *low, top = repeats.qubits
    extended = Register([*data.qubits, top])
    output = Register([*extended.qubits, *low], signed=True)
    operations = [
        *_slid_window(period, data, repeats),
        QFT(data.qubits),
        PhasePoly.term(Fraction(-period, 1 << len(data)), top, data),
        QFT(data.qubits, -1),
        QFT(extended.qubits, pow(period, -1, 1 << len(extended))),
        PhasePoly.term(Fraction(1, 1 << len(output)), Register(low), extended),
        QFT(low),
    ]
    return OddTransform(operations, output, gain=-pow(2, -len(extended), period))


def _slid_window(period: int, data: Register, repeats: Register) -> list[Operation]:
    """Leave `repeats` in the window's Fourier transform, moved along by L·data/period."""
    *low, top = repeats.qubits
    length = 1 << len(repeats)
    centre, offset = Fraction(length - 1, 2), Fraction(length // 2 - 1, 2 * length)
    slope = Fraction(1, 2 * period)
    return [
        # The window is symmetric, so mirroring one half costs less than preparing both.
        Prepare(low, window(len(repeats))[: length // 2] * 2**0.5),
        Gate("h", [top]),
        *(cx(top, qubit) for qubit in low),
        # (repeats − centre)·(slope·data − offset), without the constant that G† would undo.
        PhasePoly([(slope, [repeats, data]), (-offset, [repeats]), (-centre * slope, [data])]),
        QFT(repeats.qubits),
        PhasePoly.term(-centre / length, Register(repeats.qubits, signed=True)),
    ]
