"""A transform of any size from adders and one QFT. `docs/arithmetic.md` derives it.

The data, repeated with period N under a Gaussian window, has a spectrum of Gaussian peaks, one for
each frequency k. So F = V†·QFT·U, where U spreads j into its repeats and V spreads k into its peak.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from qba_ir.ir import QFT, Gate, Measure, Operation, Register
from qba_ir.ir.arithmetic import Add
from qba_ir.ir.operations import inverted
from qba_ir.methods.arithmetic.widths import Widths

#: Operations in order, under the name of what they achieve.
Steps = dict[str, list[Operation]]


def unitary_steps(widths: Widths, sign: int) -> Steps:
    y = range(widths.qft_bits)
    k = range(y.stop, y.stop + widths.data_bits)
    # These hold one fraction after another.
    spare = range(
        k.stop, k.stop + max(widths.slide.length, widths.guard_bits, widths.fraction_bits)
    )
    # With each peak half a spacing up, the one at k = 0 no longer wraps around M.
    shift = widths.spacing // 2
    return {
        **_make_peaks(widths, sign, spare),
        "find k": [Add(y, constant=shift), *_find_peak(widths, y, k, spare, shift)],
        **_erase_peak(widths, y, k, spare, shift),
        "swap": [Gate("swap", pair) for pair in zip(y, k, strict=False)],
    }


def measured_steps(widths: Widths, sign: int) -> Steps:
    """Once y is measured, the decoder can find its peak, and nothing needs erasing."""
    y = range(widths.qft_bits)
    spare = range(y.stop, y.stop + widths.slide.length)
    return {**_make_peaks(widths, sign, spare), "measure": [Measure(y)]}


def _make_peaks(widths: Widths, sign: int, spare: range) -> Steps:
    data, repeats = range(widths.data_bits), range(widths.data_bits, widths.qft_bits)
    return {
        "window": _window(widths, data, repeats, spare[: widths.slide.length]),
        "repeat": list(_repeat(widths.size, data, repeats)),
        "qft": [QFT([*data, *repeats], sign)],
    }


def _window(widths: Widths, data: range, repeats: range, slide: range) -> list[Operation]:
    """Leave `repeats` with the amplitudes g(x/N), for the x that `_repeat` will make of it."""
    compute = list(widths.slide.added(data, slide))
    centre, unit = (1 << len(repeats) - 1) - 1, Fraction(1, 1 << widths.slide_bits)
    window = widths.window.slid(Register(repeats), centre, unit, Register(slide))
    return [*compute, *window, *inverted(compute)]


def _repeat(size: int, data: Sequence[int], repeats: Sequence[int]) -> Iterator[Add]:
    """x = j + N·(K/2 − 1 − repeats) in place, signed: non-restoring division, run backwards.

    Each step adds or subtracts enough that the bit which chose becomes the sum's sign.
    """
    yield Add(data, repeats[:1], [-size])
    for bit, sign in enumerate(repeats[1:]):
        yield Add([*data, *repeats[: bit + 1]], [sign], [-size << bit + 1], size << bit)


def _find_peak(widths: Widths, y: range, k: range, spare: range, shift: int) -> list[Operation]:
    """k = round((y − shift)·N/M), with guard bits that are erased again."""
    guard = spare[: widths.guard_bits]
    half = round((Fraction(1, 2) - shift / widths.spacing) * (1 << len(guard)))
    return [
        *widths.quotient.added(y, [*guard, *k], constant=half),
        *inverted(widths.quotient.added(y, guard, constant=half)),
    ]


def _erase_peak(widths: Widths, y: range, k: range, spare: range, shift: int) -> Steps:
    """Take k·M/N from y. That leaves one peak, slid by a fraction that depends on k alone."""
    fraction, offset = spare[: widths.fraction_bits], y[: widths.peak.qubits]
    centre, scale = 1 << widths.repeat_bits, 1 << len(fraction)
    largest = (scale << len(offset)) - 1
    position = widths.position.added(k, [*fraction, *y], largest, (shift - centre) * scale)
    peak = widths.peak.slid(Register(offset), centre, Fraction(-1, scale), Register(fraction))
    return {
        "subtract k": inverted(position),
        "erase peak": inverted(peak),
        "erase fraction": list(widths.position.added(k, fraction, scale - 1)),
    }
