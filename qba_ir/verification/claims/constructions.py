"""Rebuilding the transform that a program claims to come from."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice, product
from typing import NamedTuple

from qba_ir.errors import QbaError
from qba_ir.ir import Program, Transform
from qba_ir.methods.records import Request, methods_for
from qba_ir.methods.window import ANCILLAS, MIN_EPSILON, window_error
from qba_ir.synthesis.budget import spent
from qba_ir.synthesis.feed_forward import semiclassical
from qba_ir.transforms.grid import along_axes
from qba_ir.verification.criterion import ROUNDING, UndecidedError
from qba_ir.verification.declared import mismatch

_GUESSES = 16
#: An error that was spent must still be allowed, after rounding.
ABOVE_ROUNDING = 1 + 1e-9


class Construction(NamedTuple):
    """`whole`, and the transform of each axis that it is made of. Their errors add."""

    whole: Program
    parts: tuple[Program, ...]


def rebuild(program: Program, claim: Transform) -> list[Construction]:
    """Each construction with this claim that `program` could be, the likeliest first.

    An older file does not hold the `epsilon` that was asked for. But its error bound asks for the
    same construction, unless a pass has added to it; then the ancillas tell. On a grid, an axis was
    allowed between an equal share and all of it.
    """
    lengths = [program.axes[axis].bound for axis in claim.axes or range(len(program.axes))]
    methods = claim.method.split(",")
    if len(methods) not in (1, len(lengths)):
        raise UndecidedError("it cannot be rebuilt: it does not name one method for each axis")
    allowed = (
        [program.error_bound] if claim.epsilon is None else [claim.epsilon, program.error_bound]
    )
    epsilons = [
        ABOVE_ROUNDING * epsilon / shares for epsilon in allowed for shares in (1, len(lengths))
    ]
    if "periodic" in methods and program.ancillas in ANCILLAS:
        epsilons.append(window_error(program.ancillas))
    found: list[Construction] = []
    reason = ""
    for measured in {False, program.is_measured}:
        try:
            choices = [
                _built(Request(length, claim.sign, 0.0, method, measured=measured), epsilons)
                for length, method in zip(lengths, methods * len(lengths), strict=False)
            ]
            for parts in islice(product(*choices), _GUESSES):
                found += _assembled(program, claim, parts)
        except QbaError as error:
            reason = str(error)
    if not found or (reason := mismatch(found[0].whole, program)):
        raise UndecidedError(f"it cannot be rebuilt: {reason}")
    fitting = [
        built
        for built in found
        if built.whole.ancillas <= program.ancillas
        and sum(part.error_bound for part in built.parts) <= program.error_bound + ROUNDING
    ]
    return sorted(fitting or found[:1], key=lambda built: -built.whole.ancillas)


def _built(request: Request, epsilons: Iterable[float]) -> list[Program]:
    """Each construction once, declaring only its own error."""
    found = {
        built.operations: replace(built, error_bound=spent(built), error_budget=0.0)
        for method in methods_for(request)
        for epsilon in dict.fromkeys(epsilons)
        for built in method.build(request.size, request.sign, max(epsilon, MIN_EPSILON))
    }
    return list(found.values())


def _assembled(
    program: Program, claim: Transform, parts: tuple[Program, ...]
) -> Iterator[Construction]:
    """The axes side by side, and also sharing their ancillas if `program` may reset them."""
    may_reset = len(parts) > 1 and parts[0].is_measured and program.num_bits > program.num_qubits
    for dynamic in (True, False) if may_reset else (False,):
        in_turn = map(semiclassical, parts) if dynamic else iter(parts)
        build = partial(lambda left, *_: next(left), in_turn)
        whole = along_axes(
            program.shape or program.size, claim.axes, math.inf, build, dynamic=dynamic
        )
        yield Construction(whole.measured() if program.is_measured else whole, parts)
