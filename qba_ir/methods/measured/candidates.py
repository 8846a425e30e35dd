"""The measured programs that a method's name and an epsilon leave to choose from."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir import Program, Transform
from qba_ir.ir.domain import qubits_for
from qba_ir.methods.arithmetic import measured_arithmetic
from qba_ir.methods.chirp import factor_twos
from qba_ir.methods.dense import dense
from qba_ir.methods.measured.forms import certain, cooley_tukey, heralded, padded
from qba_ir.methods.measured.sliding import WINDOWS, Window
from qba_ir.methods.measured.variation import MIN_EPSILON, variation_bound
from qba_ir.methods.radix2 import radix2
from qba_ir.synthesis.truncation import with_budget

MEASURED_METHODS = (
    "auto",
    "radix2",
    "dense",
    "mixed-radix",
    "heralded",
    "certain",
    "padded",
    "arithmetic",
)
# Each slide bit quarters the slide's error, so more than this would be lost in rounding.
_MOST_SLIDE_BITS = 30
_TIGHT = 0.9


def candidates(size: int, sign: int, method: str, epsilon: float) -> list[Program]:
    """Static programs, with the exact ones first so that they win a tie."""
    return [with_budget(found, epsilon) for found in _constructions(size, sign, method, epsilon)]


def _constructions(size: int, sign: int, method: str, epsilon: float) -> list[Program]:
    twos, odd = factor_twos(size)
    match method:
        case "radix2":
            return [radix2(size, sign).measured()]
        case "auto" if odd == 1:
            return _constructions(size, sign, "radix2", epsilon)
        case "heralded" | "certain" | "mixed-radix" if odd == 1:
            return [replace(radix2(size, sign), transform=Transform(sign, method)).measured()]
        case "dense":
            return [dense(size, sign).measured()]
        case "mixed-radix":
            return [cooley_tukey(size, sign)]
        case "heralded":
            return _windowed(heralded, size, sign, epsilon)
        case "certain":
            return _windowed(certain, size, sign, epsilon)
        case "padded":
            return [padded(size, sign)]
        case "arithmetic":
            return [measured_arithmetic(size, sign, epsilon)]
        case "auto":
            exact = ["mixed-radix" if twos else "dense"] if odd < 1 << limits.UNITARY_QUBITS else []
            names = exact if exact and epsilon < MIN_EPSILON else [*exact, "certain", "heralded"]
            return [found for name in names for found in _constructions(size, sign, name, epsilon)]
        case _:
            choices = ", ".join(MEASURED_METHODS)
            raise QbaError(f"unknown measured method {method!r}; choose from {choices}")


def _windowed(
    form: Callable[[int, int, Window, int], Program], size: int, sign: int, epsilon: float
) -> list[Program]:
    width = qubits_for(size)
    choices = range(1, min(width, _MOST_SLIDE_BITS) + 1)

    def fits(window: Window, slide_bits: int) -> bool:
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
