"""The unitaries that SDKs have, each as a list of operations. A first qubit is the lowest."""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from qba_ir import limits
from qba_ir.adapter.angles import exact_turns
from qba_ir.errors import QbaError
from qba_ir.ir import QFT, Gate, Operation, PhasePoly, Program, Toffoli, Unitary, control
from qba_ir.ir.decompose import swaps_home
from qba_ir.ir.operations import ComplexArray, RealArray, inverted
from qba_ir.ir.register import distinct_qubits
from qba_ir.reference.simulator import operator

Operations = list[Operation]

_HALF, _QUARTER, _EIGHTH = Fraction(1, 2), Fraction(1, 4), Fraction(1, 8)
# The SDKs accept a matrix that is this far from unitary, such as one in single precision.
_NEARLY_UNITARY = 1e-6
_ROUNDING = 1e-13
_CHECKED_QUBITS = 6


def phase(turns: Fraction, *qubits: int) -> Operations:
    """A phase where all of `qubits` are set."""
    if len(qubits) > 1:
        return [PhasePoly.term(turns, *qubits)]
    return [Gate("p" if qubits else "gphase", qubits, turns)]


def pauli_rotation(paulis: str, turns: Fraction, *qubits: int) -> Operations:
    """exp(−iθP/2), where P has one letter of `paulis` on each qubit."""
    letters = {q: letter for q, letter in zip(qubits, paulis, strict=True) if letter != "I"}
    if list(letters.values()) in (["X"], ["Y"]):
        return [Gate(f"r{paulis.strip('I').lower()}", letters, turns)]
    support = list(letters)
    to_z: Operations = [
        Gate("h", [qubit]) if letter == "X" else Gate("rx", [qubit], _QUARTER)
        for qubit, letter in letters.items()
        if letter != "Z"
    ]
    # A parity of n qubits has 2^n products, so CX gates gather all but one of them.
    to_z += [Gate("cx", [qubit, support[-1]]) for qubit in support[:-2]] * (len(support) > 2)
    if len(support) < 2:
        rotation = phase(turns, *support) if support else []
    else:
        a, b = support[-2:]
        terms = [(turns, [a]), (turns, [b]), (-2 * turns, [a, b])]
        rotation = [PhasePoly.sum(PhasePoly.term(share, *term) for share, term in terms)]
    return [*phase(-turns / 2), *to_z, *rotation, *inverted(to_z)]


def _u(theta: Fraction, phi: Fraction, lam: Fraction, qubit: int) -> Operations:
    gates = [Gate("p", [qubit], lam), Gate("ry", [qubit], theta), Gate("p", [qubit], phi)]
    return [gate for gate in gates if gate.turns]


class _Standard(NamedTuple):
    angles: int
    qubits: int
    #: Takes the angles in turns, and then the qubits.
    build: Callable[..., Operations]


def _fixed(name: str, qubits: int) -> _Standard:
    return _Standard(0, qubits, lambda *targets: [Gate(name, targets)])


def _fixed_phase(turns: Fraction, qubits: int = 1) -> _Standard:
    return _Standard(0, qubits, lambda *targets: phase(turns, *targets))


def _rotation(paulis: str) -> _Standard:
    return _Standard(1, len(paulis), lambda *arguments: pauli_rotation(paulis, *arguments))


def _root_of_x(turns: Fraction) -> _Standard:
    return _Standard(0, 1, lambda qubit: [*phase(turns / 2), Gate("rx", [qubit], turns)])


def _under_controls(base: _Standard, count: int = 1) -> _Standard:
    def build(*arguments: Any) -> Operations:
        angles, qubits = arguments[: base.angles], arguments[base.angles :]
        return controlled(base.build(*angles, *qubits[count:]), qubits[:count])

    return _Standard(base.angles, base.qubits + count, build)


#: By their names in OpenQASM's headers, with the global phases that Qiskit gives them.
STANDARD = {
    "id": _Standard(0, 1, lambda qubit: []),
    "h": _fixed("h", 1),
    "x": _fixed("x", 1),
    "y": _Standard(0, 1, lambda q: [*phase(-_QUARTER, q), Gate("x", [q]), *phase(_QUARTER, q)]),
    "z": _fixed_phase(_HALF),
    "s": _fixed_phase(_QUARTER),
    "sdg": _fixed_phase(-_QUARTER),
    "t": _fixed_phase(_EIGHTH),
    "tdg": _fixed_phase(-_EIGHTH),
    "sx": _root_of_x(_QUARTER),
    "sxdg": _root_of_x(-_QUARTER),
    "cx": _fixed("cx", 2),
    "swap": _fixed("swap", 2),
    "cz": _fixed_phase(_HALF, 2),
    "gphase": _Standard(1, 0, phase),
    "p": _Standard(1, 1, phase),
    "cp": _Standard(1, 2, phase),
    "u": _Standard(3, 1, _u),
    "u2": _Standard(2, 1, lambda *arguments: _u(_QUARTER, *arguments)),
    **{f"r{p.lower()}": _rotation(p) for p in ("X", "Y", "Z", "XX", "YY", "ZZ", "ZX")},
}
STANDARD |= {
    f"c{name}": _under_controls(STANDARD[name])
    for name in ("y", "h", "s", "sdg", "sx", "rx", "ry", "rz", "swap", "cx", "cz")
}
STANDARD |= {
    "u1": STANDARD["p"],
    "u3": STANDARD["u"],
    "cu1": STANDARD["cp"],
    "cu3": _under_controls(STANDARD["u"]),
    "cu": _under_controls(_Standard(4, 1, lambda a, b, c, g, q: [*phase(g), *_u(a, b, c, q)])),
    "c3x": _under_controls(STANDARD["x"], 3),
    "c4x": _under_controls(STANDARD["x"], 4),
    "c3sqrtx": _under_controls(STANDARD["sx"], 3),
}


def standard(name: str, qubits: Sequence[int], angles: Sequence[Any] = ()) -> Operations:
    """One of the `STANDARD` gates, with its angles in radians."""
    gate = STANDARD[name]
    if (len(angles), len(qubits)) != (gate.angles, gate.qubits):
        raise QbaError(f"{name} takes {gate.angles} angle(s) and {gate.qubits} qubit(s)")
    return gate.build(*map(exact_turns, angles), *qubits)


def joined(parts: Iterable[Operations]) -> Operations:
    """One after another, within the gate limit."""
    operations: Operations = []
    for part in parts:
        limits.check("gates", len(operations) + len(part), limits.GATES)
        operations += part
    return operations


def controlled(
    operations: Operations, controls: Sequence[int], values: Iterable[object] | None = None
) -> Operations:
    """`operations` where each control has its value, by default 1."""
    pairs = () if values is None else zip(controls, values, strict=True)
    flips = [Gate("x", [qubit]) for qubit, value in pairs if not value]
    match operations, distinct_qubits(controls):
        case [Gate(name="x", qubits=(target,))], (a, b):
            operations = [Toffoli(a, b, target)]
        case [Gate(name="cx", qubits=(b, target))], (a,):
            operations = [Toffoli(a, b, target)]
        case _:
            for qubit in controls:
                operations = _merged(control.controlled(operations, qubit))
    return [*flips, *operations, *flips]


def _merged(operations: Iterable[Operation]) -> Operations:
    """With neighbouring phases as one, so that a controlled diagonal gate is one operation."""
    merged: Operations = []
    for _, group in groupby(operations, type):
        run = list(group)
        phases = [operation for operation in run if isinstance(operation, PhasePoly)]
        merged += [PhasePoly.sum(phases)] if len(phases) > 1 else run
    limits.check("gates", len(merged), limits.GATES)
    return merged


def power(operations: Operations, exponent: Any) -> Operations:
    """A whole power repeats. Any other is the principal one, with eigenphases in (−π, π]."""
    exponent = Fraction(exponent) if isinstance(exponent, int) else exact_turns(exponent, 1)
    gate = operations[0] if len(operations) == 1 else None
    if isinstance(gate, Gate) and gate.name == "p" and not gate.parameter_names:
        return phase(gate.turns * exponent, *gate.qubits)
    if exponent.denominator == 1:
        if all(isinstance(operation, PhasePoly) for operation in operations):
            terms = (term for op in operations if isinstance(op, PhasePoly) for term in op.terms)
            return [PhasePoly((turns * exponent, factors) for turns, factors in terms)]
        limits.check("gates", len(operations) * abs(int(exponent)), limits.GATES)
        return (operations if exponent > 0 else inverted(operations)) * abs(int(exponent))
    from scipy.linalg import schur

    qubits = sorted({qubit for operation in operations for qubit in operation.qubits})
    limits.check("qubits under a fractional power", len(qubits), limits.UNITARY_QUBITS)
    triangle, basis = schur(_matrix_of(operations, qubits), output="complex")
    angles = np.angle(np.diag(triangle))
    angles[angles < _NEARLY_UNITARY**2 - math.pi] = math.pi
    return matrix(basis * np.exp(1j * float(exponent) * angles) @ basis.conj().T, qubits)


def matrix(rows: ArrayLike, qubits: Sequence[int]) -> Operations:
    """The unitary with these rows. One that is off by rounding becomes the nearest unitary."""
    block = np.asarray(rows, dtype=np.complex128)
    if _is_diagonal(block):
        return diagonal(np.diag(block), qubits)
    limits.check("qubits in a dense unitary", len(qubits), limits.UNITARY_QUBITS)
    if _ROUNDING < np.abs(block.conj().T @ block - np.eye(len(block))).max() < _NEARLY_UNITARY:
        left, _, right = np.linalg.svd(block)
        block = left @ right
    return [Unitary(qubits, block)]


def either(
    qubits: Sequence[int],
    rows: Callable[[], ArrayLike | None],
    decomposition: Callable[[], Operations | None],
) -> Operations:
    """Any other gate, from what its SDK gives: a matrix, a decomposition, or both.

    A small matrix has the last word, since decompositions often lose the global phase.
    """
    block = rows() if len(qubits) <= _CHECKED_QUBITS else None
    if block is not None and (len(qubits) <= 2 or _is_diagonal(np.asarray(block))):
        return matrix(block, qubits)
    parts = decomposition()
    if parts is None and _CHECKED_QUBITS < len(qubits) <= limits.UNITARY_QUBITS:
        block = rows()
    if block is None:
        if parts is None:
            raise QbaError("it is no unitary gate with a decomposition or a small matrix")
        return parts
    if parts is not None and all(set(qubits).issuperset(part.qubits) for part in parts):
        ours = _matrix_of(parts, qubits)
        shift = np.sum(ours.conj() * np.asarray(block)) / len(ours)
        if np.allclose(shift * ours, block, rtol=0, atol=1000 * _ROUNDING):
            return parts if abs(shift - 1) < _ROUNDING else diagonal([shift], []) + parts
    return matrix(block, qubits)


def _matrix_of(operations: Operations, qubits: Sequence[int]) -> ComplexArray:
    places = {qubit: index for index, qubit in enumerate(qubits)}
    whole = operator(Program([op.relabel(places) for op in operations], len(qubits) or 1))
    return whole[: 1 << len(qubits), : 1 << len(qubits)]


def _is_diagonal(block: ComplexArray) -> bool:
    return bool(np.count_nonzero(block) == np.count_nonzero(np.diag(block)))


def diagonal(entries: ArrayLike, qubits: Sequence[int]) -> Operations:
    """The diagonal unitary with these entries, as a phase with no term that is only rounding."""
    limits.check("qubits in a diagonal gate", len(qubits), limits.ADDRESS_QUBITS)
    table = np.asarray(entries, dtype=np.complex128)
    if not np.abs(np.abs(table) - 1).max() < _NEARLY_UNITARY:
        raise QbaError("the matrix is not unitary")
    turns = np.angle(table) / math.tau
    coefficients = _subset_sums(turns, -1)
    noise = _ROUNDING * np.abs(turns).max()
    # The coefficient of a product of k qubits sums 2^k entries, and their rounding.
    is_noise = np.abs(coefficients) <= _subset_sums(np.full(len(turns), noise / 10), 1)
    if np.abs(_subset_sums(coefficients * is_noise, 1)).max() > 10 * noise:
        is_noise = np.abs(coefficients) <= noise / len(turns)
    factors = (
        (coefficients[mask], [qubit for bit, qubit in enumerate(qubits) if mask >> bit & 1])
        for mask in np.flatnonzero(~is_noise)
    )
    return [PhasePoly.sum(PhasePoly.term(exact_turns(c, 1), *term) for c, term in factors)]


def _subset_sums(values: RealArray, sign: int) -> RealArray:
    """Modulo 1: from a polynomial's coefficients to its values, or back if `sign` is −1."""
    sums = values.copy()
    for bit in range(len(sums).bit_length() - 1):
        pairs = sums.reshape(-1, 2, 1 << bit)
        pairs[:, 1] += sign * pairs[:, 0]
        sums -= np.round(sums)
    return sums


def permutation(sources: Sequence[int], qubits: Sequence[int]) -> Operations:
    """Swaps that bring the state of `qubits[sources[i]]` to `qubits[i]`."""
    return [swap.relabel(qubits) for swap in swaps_home([int(source) for source in sources])]


def qft(qubits: Sequence[int], *, swaps: bool = True) -> Operations:
    """The SDKs' QFT. Without `swaps`, its result is in reverse order."""
    return [QFT(qubits), *([] if swaps else permutation(range(len(qubits))[::-1], qubits))]
