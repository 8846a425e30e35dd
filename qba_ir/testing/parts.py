"""Hypothesis strategies for the parts of a program: angles, sizes, states and operations.

An operation's strategy takes the number of qubits in the program that it is to stand in.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np
from hypothesis import strategies as st

from qba_ir.errors import QbaError
from qba_ir.ir import (
    QFT,
    Add,
    Arithmetic,
    BlockEncodedDiag,
    Fourier,
    Gate,
    Lookup,
    Operation,
    PhasePoly,
    Postselect,
    Prepare,
    Register,
    Toffoli,
    Unitary,
)
from qba_ir.ir.gate import GATE_SHAPES
from qba_ir.ir.numbers import integer
from qba_ir.ir.operations import ComplexArray

# Tables and matrices stay this narrow, to keep their text readable and their synthesis quick.
_TABLE_QUBITS = 3
# Each bit that is measured early may take one more qubit to simulate.
EARLY_BITS = 3
ANGLES = [
    Fraction(numerator, denominator)
    for numerator in (1, -1, 3, -5)
    for denominator in (4, 8, 2, 16, 3, 7, 13, 360, 1, 10**7, 2**61 - 1)
]
_ENTRIES = st.sampled_from([1, -1, 1j, 0.5, -0.25, 0.6 - 0.8j, -0.3 + 0.1j, 1e-3])


def angles() -> st.SearchStrategy[Fraction]:
    """Angles in turns: the round ones that passes treat specially, arbitrary ones and tiny ones."""
    return st.sampled_from(ANGLES)


def sizes(max_size: int = 32) -> st.SearchStrategy[int]:
    """Sizes from 1 up, with extra weight on powers of two and their neighbours."""
    bits = integer(max_size, "max_size", 1).bit_length()
    edges = {(1 << k) + offset for k in range(bits + 1) for offset in (-1, 0, 1)}
    return st.integers(1, max_size) | st.sampled_from(sorted(n for n in edges if 0 < n <= max_size))


@st.composite
def shapes(draw: st.DrawFn, max_size: int = 32, max_axes: int = 3) -> tuple[int, ...]:
    """Grids of at most `max_size` points in all."""
    lengths, room = [], max_size
    for left in range(draw(st.integers(1, integer(max_axes, "max_axes", 1))), 0, -1):
        lengths.append(draw(sizes(max(room >> left - 1, 1))))
        room //= lengths[-1]
    return tuple(lengths)


def states(size: int) -> st.SearchStrategy[ComplexArray]:
    """Unit vectors of this length: basis states, sparse ones and generic ones."""
    basis = st.integers(0, size - 1).map(lambda j: np.eye(1, size, j, dtype=np.complex128)[0])
    return st.one_of(basis, _tables(size)).map(lambda values: values / np.linalg.norm(values))


def gates(num_qubits: int) -> st.SearchStrategy[Gate]:
    return named_gates(integer(num_qubits, "the number of qubits", 1), tuple(GATE_SHAPES))


def phase_polys(num_qubits: int) -> st.SearchStrategy[PhasePoly]:
    """Polynomials up to cubic, in registers that may be signed, repeated or overlapping."""
    registers = st.builds(Register, _qubits(num_qubits), st.booleans())
    factors = st.lists(registers, max_size=3) | registers.map(lambda register: [register] * 2)
    return st.lists(st.tuples(angles(), factors), min_size=1, max_size=3).map(PhasePoly)


def qfts(num_qubits: int) -> st.SearchStrategy[QFT]:
    return st.builds(QFT, _qubits(num_qubits), st.sampled_from([1, -1, 3, 5, -3]))


@st.composite
def fouriers(draw: st.DrawFn, num_qubits: int) -> Fourier:
    """Of any size that fits, with or without controls. `fourier_programs` keeps inputs in range."""
    qubits = draw(_qubits(num_qubits))
    width = len(qubits) - draw(st.integers(0, min(len(qubits) - 1, 2)))
    size, sign = draw(sizes(1 << width)), draw(st.sampled_from([1, -1]))
    return Fourier(qubits[:width], size, sign, qubits[width:])


@st.composite
def block_encoded_diags(draw: st.DrawFn, num_qubits: int) -> BlockEncodedDiag:
    """These need two qubits or more."""
    *register, ancilla = draw(_qubits(num_qubits, 2, _TABLE_QUBITS + 1))
    values = draw(_tables(1 << len(register)))
    if draw(st.booleans()):  # Synthesis looks for this symmetry.
        values = np.where(np.arange(len(values)) < len(values) // 2, values, values[::-1])
    alpha = (np.abs(values).max() or 1) * draw(st.sampled_from([1, 2]))
    return BlockEncodedDiag(register, ancilla, values, alpha)


@st.composite
def postselects(draw: st.DrawFn, num_qubits: int) -> Postselect:
    qubits = draw(_qubits(num_qubits, 1, _TABLE_QUBITS))
    return Postselect(qubits, draw(st.integers(1, 1 << len(qubits))))


@st.composite
def prepares(draw: st.DrawFn, num_qubits: int) -> Prepare:
    qubits = draw(_qubits(num_qubits, 1, _TABLE_QUBITS))
    return Prepare(qubits, draw(states(1 << len(qubits))), draw(st.booleans()))


@st.composite
def unitaries(draw: st.DrawFn, num_qubits: int) -> Unitary:
    """Permutations, Fourier matrices and generic ones, on all or part of a register."""
    qubits = draw(_qubits(num_qubits, 1, _TABLE_QUBITS))
    identity = np.eye(draw(st.integers(1, 1 << len(qubits))))
    rows = st.one_of(
        st.permutations(range(len(identity))).map(lambda order: identity[order]),
        st.just(np.fft.fft(identity, norm="ortho")),
        _generic(*identity.shape).map(lambda matrix: np.linalg.qr(matrix).Q),
    )
    return Unitary(qubits, draw(rows))


@st.composite
def arithmetic(draw: st.DrawFn, num_qubits: int) -> Arithmetic:
    """Additions, lookups and Toffolis, with addends that may be negative or overflow."""
    qubits = draw(_qubits(num_qubits, 1, _TABLE_QUBITS + 1))
    split = draw(st.integers(1, len(qubits)))
    target, read = qubits[:split], qubits[split:]

    def addends(count: int) -> st.SearchStrategy[list[int]]:
        return st.lists(st.integers(-3, 2 << split), min_size=count, max_size=count)

    summed = draw(st.integers(0, len(read)))
    constant, *weights = draw(addends(1 + summed))
    kinds: list[Arithmetic] = [Add(target, read[:summed], weights, constant, read[summed:])]
    if read:
        kinds.append(Lookup(target, read, draw(addends(1 << len(read)))))
    if len(qubits) > 2:
        kinds.append(Toffoli(qubits[0], qubits[1], qubits[2]))
    return draw(st.sampled_from(kinds))


STRUCTURED: Sequence[Callable[[int], st.SearchStrategy[Operation]]]
STRUCTURED = (phase_polys, qfts, prepares, unitaries, block_encoded_diags, postselects)


def operations(num_qubits: int, *, postselect: bool = True) -> st.SearchStrategy[Operation]:
    """Operations of every kind but arithmetic, measurement and `Fourier`."""
    kinds = list(STRUCTURED)
    if num_qubits == 1:
        kinds.remove(block_encoded_diags)
    if not postselect:
        kinds.remove(postselects)
    return st.one_of([kind(num_qubits) for kind in (gates, *kinds)])


def named_gates(width: int, names: tuple[str, ...]) -> st.SearchStrategy[Gate]:
    """Just two draws, as Hypothesis deletes only short items when it shrinks a list."""

    def build(kind: tuple[str, Fraction], pair: int) -> Gate:
        (name, turns), (gap, first) = kind, divmod(pair, width)
        arity, period = GATE_SHAPES[name]
        return Gate(name, [first, (first + gap + 1) % width][:arity], turns if period else 0)

    kinds = [(name, turns) for turns in ANGLES for name in names if GATE_SHAPES[name][0] <= width]
    return st.builds(build, st.sampled_from(kinds), st.integers(0, max(width * (width - 1) - 1, 0)))


def _qubits(
    num_qubits: int, least: int = 1, most: int | None = None
) -> st.SearchStrategy[list[int]]:
    if integer(num_qubits, "the number of qubits", 1) < least:
        raise QbaError(f"this operation needs {least} qubits, and the program has {num_qubits}")
    choices = st.sampled_from(range(num_qubits))
    return st.lists(choices, min_size=least, max_size=most, unique=True)


def _tables(length: int) -> st.SearchStrategy[ComplexArray]:
    """Vectors that are not all zero."""

    def filled(entries: dict[int, complex]) -> ComplexArray:
        table = np.zeros(length, dtype=np.complex128)
        table[list(entries)] = list(entries.values())
        return table

    entries = st.dictionaries(st.integers(0, length - 1), _ENTRIES, min_size=1, max_size=8)
    return entries.map(filled) | _generic(length)


def _generic(*shape: int) -> st.SearchStrategy[ComplexArray]:
    def drawn(seed: int) -> ComplexArray:
        real, imaginary = np.random.default_rng(seed).normal(size=(2, *shape))
        return np.asarray(real + 1j * imaginary)

    return st.integers(0, 1 << 16).map(drawn)
