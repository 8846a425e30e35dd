"""Rotations on many parities of a few wires."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction

from qba_ir.ir import Gate
from qba_ir.ir.gate import cx


def gray_network(rotations: Mapping[int, Fraction]) -> Iterator[Gate]:
    """A phase on each parity of wires, given as a bit mask. The wires end as they began.

    Each parity is formed on its highest wire, in Gray-code order: in a full table, neighbours
    differ by one wire, so each costs one CX.
    """
    by_target = defaultdict(list)
    for mask in rotations:
        target = mask.bit_length() - 1
        by_target[target].append(mask ^ 1 << target)
    for target, controls in sorted(by_target.items(), reverse=True):
        held = 0
        for wanted in sorted(controls, key=gray_rank):
            yield from (cx(control, target) for control in set_bits(held ^ wanted))
            yield Gate("p", [target], rotations[wanted | 1 << target])
            held = wanted
        yield from (cx(control, target) for control in set_bits(held))


def set_bits(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def gray_rank(code: int) -> int:
    shift = 1
    while code >> shift:
        code ^= code >> shift
        shift *= 2
    return code
