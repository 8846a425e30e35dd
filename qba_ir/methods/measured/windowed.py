"""The windows and slides that an epsilon leaves a measured form to choose from."""

from bisect import bisect_left
from collections.abc import Callable
from functools import partial
from itertools import islice

from qba_ir.errors import QbaError
from qba_ir.ir import Program
from qba_ir.ir.domain import qubits_for
from qba_ir.methods.measured.sliding import WINDOWS, SlidingWindow
from qba_ir.methods.measured.variation import MIN_EPSILON, variation_bound

# Each slide bit quarters the slide's error, so more than this would be lost in rounding.
_MOST_SLIDE_BITS = 30
_TIGHT = 0.9


def windowed(
    form: Callable[[int, int, SlidingWindow, int], Program], size: int, sign: int, epsilon: float
) -> list[Program]:
    width = qubits_for(size)
    choices = range(1, min(width, _MOST_SLIDE_BITS) + 1)

    def fits(window: SlidingWindow, slide_bits: int) -> bool:
        return variation_bound(window, size, 2 << width, slide_bits) <= epsilon

    windows = list(islice((window for window in WINDOWS if fits(window, choices[-1])), 2))
    if not windows:
        raise QbaError(f"the heralded and certain methods need epsilon of at least {MIN_EPSILON}")
    narrow, found = windows[0], []
    # A wider window can pay only if the narrow one leaves little of epsilon for its slide.
    is_tight = variation_bound(narrow, size, 2 << width, choices[-1]) > epsilon * _TIGHT
    for window in windows if is_tight else [narrow]:
        fewest = bisect_left(choices, True, key=partial(fits, window))
        # A finer slide leaves more of epsilon for dropping rotations.
        found += [form(size, sign, window, bits) for bits in choices[fewest : fewest + 2]]
    return found
