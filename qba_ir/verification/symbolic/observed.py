"""What the readouts of a measured program can tell about its path sum."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from functools import reduce
from operator import or_, xor

from qba_ir.ir import QFT, Measure, PhasePoly, Postselect, Program, Readout
from qba_ir.ir.gate import is_swap
from qba_ir.verification.symbolic.exact_form import Steps, elementary_steps
from qba_ir.verification.symbolic.parities import ONE, ZERO, Parity, Span
from qba_ir.verification.symbolic.path_sum import PathSum


def light_cone(steps: Steps) -> Steps:
    """`steps` without those that could as well come after every measurement."""
    kept: Steps = []
    used, changed = set[int](), set[int]()
    for place, operation in reversed(elementary_steps(steps, QFT)):
        if isinstance(operation, PhasePoly):
            operation, _ = operation.split(changed)
        if is_swap(operation):
            kept.append((place, operation))
            for marked in (used, changed):
                if len(marked.intersection(operation.qubits)) == 1:
                    marked.symmetric_difference_update(operation.qubits)
        elif (
            isinstance(operation, Measure | Postselect)
            or used.intersection(operation.changed)
            or changed.intersection(operation.qubits)
        ):
            kept.append((place, operation))
            used.update(operation.qubits)
            changed.update(operation.changed)
    return kept[::-1]


def final_values(paths: PathSum) -> Span:
    """The parities that the bits and the wires settle. No shot depends on a phase on them."""
    return Span([ONE, *paths.wires, *paths.bits.values()])


def herald_gain(program: Program, sums: Sequence[PathSum]) -> Callable[[Parity], float]:
    """How much accepting shots magnifies a change of angle on a parity: √2 for each halving herald.

    Where the sums fall into independent parts, as a grid's do, only the heralds of one part count.
    """
    first = sums[0]
    heralds = [_variables(first, rule) for rule in program.heralds if rule.bound == 1]
    links = [_variables(first, rule) for rule in program.effective_readouts + program.heralds]
    for paths in sums if heralds else ():
        links += [*paths.phase.angles, *paths.wires, *paths.bits.values()]
    parts: list[Parity] = []
    for link in links:
        joined = reduce(or_, (part for part in parts if part & link), link & ~ONE)
        parts = [part for part in parts if not part & link] + [joined] * bool(joined)
    gains = {part: math.sqrt(2) ** sum(bool(part & bits) for bits in heralds) for part in parts}
    return lambda parity: math.prod(gain for part, gain in gains.items() if part & parity)


def _variables(paths: PathSum, readout: Readout) -> Parity:
    return reduce(or_, (paths.bits[bit] for bit in readout.bits), ZERO)


def rules(program: Program, paths: PathSum) -> object:
    """The readouts and the heralds as functions of the path, in a form that compares equal."""
    heralds = {_on_paths(herald, paths) for herald in program.heralds if herald.can_reject}
    return [_on_paths(readout, paths) for readout in program.effective_readouts], heralds


def _on_paths(readout: Readout, paths: PathSum) -> object:
    def held(bits: tuple[int, ...]) -> Parity:
        return reduce(xor, (paths.bits[bit] for bit in bits), ZERO)

    weights = Counter({ONE: readout.offset})
    for weight, bits in readout.terms:
        if (parity := held(bits)) & ONE:  # weight·(1 − parity)
            weights[ONE] += weight
            parity, weight = parity ^ ONE, -weight
        weights[parity] += weight
    terms = frozenset(term for term in weights.items() if all(term))
    return terms, tuple(map(held, readout.digits)), readout.shift, readout.bound, readout.wraps
