"""What can stand for a `Fourier` together with its neighbours. `docs/mathematics.md` derives them.

Each rule yields its rewrites of one `Site`, and the cheapest of them all is taken.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import islice

from qba_ir.ir import (
    Conditioned,
    Fourier,
    Measure,
    Operation,
    PhasePoly,
    Program,
    Readout,
    Register,
    Unitary,
)
from qba_ir.ir.arithmetic.base import read
from qba_ir.ir.domain import qubits_for
from qba_ir.ir.operations import inverted
from qba_ir.methods.chirp import Basis
from qba_ir.methods.mixed_radix import dense_basis
from qba_ir.methods.modular import add_modulo, negate_modulo, under
from qba_ir.methods.periodic import windowed_basis
from qba_ir.methods.sandwich import (
    Polynomial,
    Sandwich,
    later_on,
    parted,
    periodic_polynomial,
    permuted,
    substituted,
)
from qba_ir.reference.simulator import operator
from qba_ir.synthesis.dense.cost import FITTED_QUBITS

# Past this, a table costs more than the transforms that it would save.
_TABLE_QUBITS = 8


@dataclass(frozen=True)
class Rewrite:
    """Operations for those at some places. Of a phase, they stand for the terms on the register.

    Attributes:
        ancillas: How many of the site's spare qubits they use, and leave at zero.
    """

    steps: Mapping[int, Sequence[Operation]]
    ancillas: int = 0
    error: float = 0.0


@dataclass(frozen=True)
class Site:
    """A `Fourier` in its program.

    Attributes:
        spare: Qubits that are zero, and that the operations on its register leave alone.
        epsilon: The error that each transform may have.
    """

    operations: Sequence[Operation]
    start: int
    fourier: Fourier
    spare: Sequence[int]
    epsilon: float

    @property
    def data(self) -> tuple[int, ...]:
        """Its register, less the qubits that a value below its size leaves at zero."""
        return self.fourier.register[: qubits_for(self.fourier.size)]

    @cached_property
    def sandwich(self) -> Sandwich | None:
        """The one that it opens, if its register is known to be below its size."""
        return Sandwich.at(self.operations, self.start) if self.fourier.in_range else None

    @cached_property
    def polynomials(self) -> dict[int, Polynomial] | None:
        """The phases of its sandwich, if each is a polynomial with its period."""
        register, found = Register(self.fourier.register), {}
        for place, phase in self.sandwich.phases.items() if self.sandwich else ():
            if (polynomial := periodic_polynomial(phase, register, self.fourier.size)) is None:
                return None
            found[place] = polynomial
        return found

    def part_of(self, operation: Operation) -> Operation:
        """Of a phase, the terms on its register. Any other operation is taken whole."""
        parts = parted(operation, self.fourier.register)
        return parts[0] if parts else operation

    def closing(self, end: int) -> list[Operation]:
        """F = R·F†, where R negates mod N. So this is what is left of a second F after F†."""
        last = self.operations[end]
        assert isinstance(last, Fourier)
        if last.sign != self.fourier.sign:
            return []
        return under(last.controls, negate_modulo(self.data, last.size, self.spare[0]))


def as_addition(site: Site) -> Iterator[Rewrite]:
    """F†·e(c·k/N)·F adds c mod N, and does so under whatever else is in the term."""
    if not site.sandwich or site.polynomials is None:
        return
    start, end, size = site.start, site.sandwich.end, site.fourier.size
    steps: dict[int, list[Operation]] = {start: [], end: site.closing(end)}
    for place, polynomial in site.polynomials.items():
        if any(turns % 1 for coefficients in polynomial.values() for turns in coefficients[2:]):
            return
        constant, linear = (
            PhasePoly((row[power], others) for others, row in polynomial.items() if row[power:])
            for power in (0, 1)
        )
        steps[place] = [constant]
        for controls, turns in linear.bit_terms().items():
            addend = int(site.fourier.sign * turns * size) % size
            weights = dict.fromkeys(controls[:1], addend)
            adder = add_modulo(site.data, size, site.spare[0], 0 if controls else addend, weights)
            steps[place] += under(controls[1:], adder)
    yield Rewrite(steps, int(any(site.spare[0] in op.qubits for s in steps.values() for op in s)))


def without_chirps(site: Site) -> Iterator[Rewrite]:
    """A phase of period N needs k only mod N, which half of a transform gives."""
    size = site.fourier.size
    if not site.sandwich or site.polynomials is None or size.bit_count() == 1:
        return
    for basis in (*dense_basis(size), *windowed_basis(size, 2 * site.epsilon)):
        placement = [*site.data, *site.spare[: basis.ancillas]]
        k = [(site.fourier.sign * weight, x.relabel(placement)) for weight, x in basis.frequency]
        phases = {place: substituted(p, k) for place, p in site.polynomials.items()}
        yield _in_basis(basis, phases, site, site.sandwich.end)


def as_permuted_table(site: Site) -> Iterator[Rewrite]:
    """Where half of a transform leaves the frequencies merely out of order, any phase will do."""
    size, data = site.fourier.size, site.data
    if not site.sandwich or size % 2 or size.bit_count() == 1 or len(data) > _TABLE_QUBITS:
        return
    for basis in dense_basis(size):
        frequencies = [
            sum(site.fourier.sign * weight * read(y, x.qubits) for weight, x in basis.frequency)
            % size
            for y in range(size)
        ]
        phases = {
            place: permuted(phase, site.fourier.register, frequencies)
            for place, phase in site.sandwich.phases.items()
        }
        yield _in_basis(basis, phases, site, site.sandwich.end)


def _in_basis(basis: Basis, phases: Mapping[int, PhasePoly], site: Site, end: int) -> Rewrite:
    placement = [*site.data, *site.spare[: basis.ancillas]]
    forward = [operation.relabel(placement) for operation in basis.operations]
    closing = site.closing(end)
    steps: dict[int, list[Operation]] = {place: [phase] for place, phase in phases.items()}
    steps |= {site.start: forward, end: [*inverted(forward), *closing]}
    return Rewrite(steps, max(basis.ancillas, bool(closing)), basis.error)


def as_one_block(site: Site) -> Iterator[Rewrite]:
    """On a few qubits, a whole run of transforms, matrices and phases is one matrix."""
    register, size = site.fourier.register, site.fourier.size
    if site.fourier.controls or len(register) > FITTED_QUBITS:
        return
    run: dict[int, Operation] = {site.start: site.fourier}
    for place in later_on(site.operations, site.start):
        operation = site.part_of(site.operations[place])
        if not (set(register).issuperset(operation.qubits) and _stays_below(operation, site)):
            break
        run[place] = operation
    if len(run) > 1:
        local = {qubit: index for index, qubit in enumerate(register)}
        matrix = operator(Program([op.relabel(local) for op in run.values()], len(register)))
        block = Unitary(register, matrix[:size, :size] if site.fourier.in_range else matrix)
        yield Rewrite({**dict.fromkeys(run, ()), site.start: [block]})


def _stays_below(operation: Operation, site: Site) -> bool:
    """Whether it is a matrix of numbers that keeps the register below the transform's size."""
    match operation:
        case PhasePoly(terms):
            return all(isinstance(turns, Fraction) for turns, _ in terms)
        case Fourier(register, size):
            return register == site.fourier.register and size <= site.fourier.size
        case Unitary(qubits, rows):
            return qubits == site.fourier.register and len(rows) <= site.fourier.size
        case _:
            return False


def only_read_out(
    operations: Sequence[Operation], start: int, readouts: list[Readout], heralds: list[Readout]
) -> Readout | None:
    """The readout of k, if nothing else comes of the `Fourier` at `start`."""
    fourier, later = operations[start], list(islice(later_on(operations, start), 2))
    assert isinstance(fourier, Fourier)
    if len(later) != 1 or not isinstance(measure := operations[later[0]], Measure):
        return None
    bit_of = dict(zip(measure.qubits, measure.bits, strict=True))
    bits = [bit_of[qubit] for qubit in fourier.register if qubit in bit_of]
    readout = Readout.binary(bits, fourier.size)
    is_plain = fourier.in_range and not fourier.controls
    is_whole = len(bits) == len(fourier.register) == qubits_for(fourier.size)
    uses = [rule for rule in readouts + heralds if not rule.bits.isdisjoint(bits)]
    conditions = (op.bit for op in operations[later[0] :] if isinstance(op, Conditioned))
    is_only_use = uses == [readout] and readout in readouts and set(bits).isdisjoint(conditions)
    return readout if is_plain and is_whole and is_only_use else None


RULES = (as_one_block, as_addition, without_chirps, as_permuted_table)
