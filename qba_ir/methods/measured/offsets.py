"""The spectrum from a power-of-two QFT on the data alone, after each of several offsets."""

from bisect import bisect_left
from fractions import Fraction

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir import (
    Measure,
    Operation,
    Parameter,
    PhasePoly,
    Program,
    Readout,
    Register,
    Transform,
)
from qba_ir.ir.domain import qubits_for
from qba_ir.ir.sweep import Sweep
from qba_ir.methods.radix2 import radix2
from qba_ir.synthesis.truncation import approximated, with_budget

_OFFSET = "offset"
# The shares of epsilon for the spacing of the offsets, and for dropped rotations. They are small so
# that a saved run can be decoded again at a much smaller epsilon.
_SPACING_SHARE, _ROTATIONS_SHARE = 1 / 16, 1 / 100


def interpolated(size: int, sign: int, epsilon: float) -> Program:
    """Two offsets sample |X|² at 2N − 1 points or more, which fix it everywhere."""
    sweep = Sweep(_OFFSET, 1 if size.bit_count() == 1 else 2)
    return _swept(size, Transform(sign, "interpolated"), sweep, epsilon)


def dithered(size: int, sign: int, epsilon: float) -> Program:
    """Many offsets, of whose shots only those near a whole k are kept."""
    sweep = Sweep(_OFFSET, 1, 0.5) if size.bit_count() == 1 else _dithering(size, epsilon)
    return _swept(size, Transform(sign, "dithered"), sweep, epsilon)


def _dithering(size: int, epsilon: float) -> Sweep:
    epsilon = min(epsilon, 0.5) * (1 - _ROTATIONS_SHARE)

    def suffices(offsets: int) -> bool:
        sweep = Sweep(_OFFSET, offsets).within(size, epsilon)
        return sweep is not None and sweep.spacing_error(size) <= _SPACING_SHARE * epsilon

    offsets = bisect_left(range(limits.OFFSETS), True, lo=2, key=suffices)
    sweep = Sweep(_OFFSET, offsets).within(size, epsilon)
    if not (sweep and suffices(offsets)):
        raise QbaError(
            f"epsilon is too small for the dithered method, which takes up to {limits.OFFSETS:,} "
            "offsets; interpolated is exact, and heralded keeps half of its shots at any epsilon"
        )
    return sweep


def _swept(size: int, claim: Transform, sweep: Sweep, epsilon: float) -> Program:
    qubits = range(qubits_for(size))
    operations: list[Operation] = [
        *radix2(1 << (size - 1).bit_length(), claim.sign),
        Measure(qubits),
    ]
    if sweep.offsets > 1:
        turns = Parameter(sweep.parameter) * Fraction(claim.sign, 1 << len(qubits))
        operations.insert(0, PhasePoly.term(turns, Register(qubits)))
    program = Program(
        operations,
        len(qubits),
        size=size,
        error_bound=sweep.error(size),
        transform=claim,
        readouts=[Readout(Readout.binary(qubits).terms, size, sweep=sweep)],
    )
    # Each axis of a grid has its own gain, so it spends its own budget.
    return approximated(with_budget(program, epsilon))
