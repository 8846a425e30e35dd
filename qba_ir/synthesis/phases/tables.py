"""Diagonals with terms on more than two qubits, written as angles on parities."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from qba_ir import limits
from qba_ir.ir import BlockEncodedDiag
from qba_ir.ir.decompose import walsh_coefficients
from qba_ir.ir.numbers import divided, turns_from_radians


@dataclass(frozen=True)
class Table:
    """An angle for each parity of qubits, given as a bit mask.

    Every parity has an even number of the `folded` qubits, so the table needs only their
    differences: one wire fewer, and half the gates.
    """

    angles: Mapping[int, Fraction]
    qubits: tuple[int, ...]
    folded: tuple[int, ...] = ()


def block_encoding_table(diagonal: BlockEncodedDiag) -> tuple[Table, Fraction]:
    """exp(iφ)·exp(−iθZ) on the register and the ancilla, and its global phase."""
    phi, theta = diagonal.angles()
    # A palindrome is unchanged by flipping every bit, so its odd parities vanish exactly.
    coefficients = np.concatenate([walsh_coefficients(phi), -walsh_coefficients(theta)])
    masks = _subsets(diagonal.qubits)
    angles = {masks[s]: turns_from_radians(-2 * coefficients[s]) for s in range(1, len(masks))}
    is_palindrome = len(diagonal.register) > 1 and diagonal.values == diagonal.values[::-1]
    table = Table(
        {mask: turns for mask, turns in angles.items() if turns},
        diagonal.qubits,
        diagonal.register if is_palindrome else (),
    )
    return table, turns_from_radians(phi[0] - theta[0])


def monomial_table(terms: Mapping[tuple[int, ...], int], denominator: int) -> Table:
    """A product of d bits is the alternating sum of their parities, over 2^(d−1)."""
    work = sum(1 << len(qubits) for qubits in terms)
    limits.check("parities in a phase of high degree", work, limits.GATES)
    degree = max(map(len, terms))
    totals: defaultdict[int, int] = defaultdict(int)
    for qubits, angle in terms.items():
        share = angle * (1 << degree - len(qubits))
        for mask in _subsets(qubits)[1:]:
            totals[mask] += share if mask.bit_count() % 2 else -share
    scale = denominator << degree - 1
    angles = {mask: divided(total, scale) for mask, total in totals.items() if total % scale}
    return Table(angles, tuple(sorted(set().union(*terms))))


def _subsets(qubits: tuple[int, ...]) -> list[int]:
    """The mask of each subset of `qubits`, in counting order."""
    masks = [0]
    for qubit in qubits:
        masks += [mask | 1 << qubit for mask in masks]
    return masks
