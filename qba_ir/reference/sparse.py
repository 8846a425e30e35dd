"""The reference simulator for wide programs, which holds only the basis states that occur.

A qubit that is a function of the others then costs a bit for each of them, and no dimension.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qba_ir import limits
from qba_ir.errors import LimitError, QbaError
from qba_ir.ir import (
    QFT,
    Arithmetic,
    BlockEncodedDiag,
    Conditioned,
    Fourier,
    Gate,
    Measure,
    Operation,
    PhasePoly,
    Postselect,
    Prepare,
    Program,
    Toffoli,
    Unitary,
)
from qba_ir.ir.operations import ComplexArray, localized
from qba_ir.reference.simulator import simulate

_Bits = NDArray[np.bool_]
# Where amplitudes cancel, rounding leaves less than this share of their norm.
_ROUNDING = 2.0**-52
# The sum of two registers this wide still fits in a signed machine word.
_WORD_BITS = 62


def simulate_sparse(program: Program, state: Mapping[int, complex]) -> dict[int, complex]:
    """`simulate` for a state given as amplitudes by basis state, whose bit q is qubit q."""
    start = np.array(list(state), dtype=object), np.array(list(state.values()))
    indices, amplitudes = evolve_sparse(program, *start)
    return dict(zip(indices.tolist(), amplitudes.tolist(), strict=True))


def evolve_sparse(
    program: Program, indices: NDArray[Any], amplitudes: ComplexArray
) -> tuple[NDArray[Any], ComplexArray]:
    """`simulate_sparse` on an array of basis states and one of their amplitudes."""
    sparse = _evolved(program, indices, amplitudes)
    return _read(sparse.bits), sparse.amplitudes


def simulate_columns(
    program: Program, states: ComplexArray, most_work: float
) -> tuple[NDArray[Any], ComplexArray]:
    """The basis states that occur for any column of `states`, and a row of amplitudes for each.

    It gives up once the `step_work` of its operations is set to pass `most_work`.
    """
    width, (rows, columns) = program.num_qubits, np.nonzero(states)
    # Further qubits say which column each amplitude is in.
    labelled = Program(program.unplaced(), width, states.shape[1].bit_length())
    starts = columns.astype(object) << width | rows.astype(object)
    sparse = _evolved(labelled, starts, states[rows, columns], most_work)
    occurring, which = np.unique(_read(sparse.bits[:width]), return_inverse=True)
    _check_fits(len(occurring) * states.shape[1], 0)
    table = np.zeros((len(occurring), states.shape[1]), dtype=np.complex128)
    table[which, _read(sparse.bits[width:])] = sparse.amplitudes
    return occurring, table


def step_work(states: int, qubits: int) -> float:
    """About what one operation costs, in updates of one amplitude of a dense state."""
    return 10_000 + states * (10 + qubits / 2)


def _evolved(
    program: Program, states: NDArray[Any], amplitudes: NDArray[Any], most_work: float = np.inf
) -> "_SparseState":
    if program.is_measured:
        raise QbaError("a measured program ends in no state; `run` gives its distribution")
    _check_fits(len(states), program.num_qubits)
    sparse = _SparseState(_written(states, program.num_qubits), amplitudes.astype(np.complex128))
    for done, operation in enumerate(program.unplaced()):
        sparse.apply(operation)
        most_work -= (work := step_work(len(sparse.amplitudes), program.num_qubits))
        if most_work < work * max(len(program) - done, 0) / 4:  # The state may yet shrink.
            raise LimitError("too many basis states to simulate in the time allowed")
    return sparse


class _SparseState:
    """`bits[q, i]` is qubit q in the basis state that has `amplitudes[i]`."""

    def __init__(self, bits: _Bits, amplitudes: ComplexArray) -> None:
        self.bits, self.amplitudes = bits, amplitudes
        self.outcomes: dict[int, bool] = {}

    def apply(self, operation: Operation) -> None:
        bits = self.bits
        match operation:
            case Gate("x", (target,)):
                bits[target] ^= True
            case Gate("cx", (control, target)):
                bits[target] ^= bits[control]
            case Gate("swap", (a, b)):
                bits[[a, b]] = bits[[b, a]]
            case Toffoli(a, b, target):
                bits[target] ^= bits[a] & bits[b]
            case Arithmetic():
                self._add(operation)
            case Gate("p" | "gphase", qubits):
                self.amplitudes[bits[list(qubits)].all(axis=0)] *= np.exp(1j * operation.radians)
            case PhasePoly():
                turns = np.zeros(len(self.amplitudes))
                for qubits, coefficient in operation.bit_terms().items():
                    turns += float(coefficient) * bits[list(qubits)].all(axis=0)
                    turns -= np.rint(turns)
                self.amplitudes *= np.exp(2j * np.pi * turns)
            case Postselect(qubits, bound):
                self._keep(_read(bits[list(qubits)]) < bound)
            case Gate() | QFT() | Fourier() | Prepare() | Unitary() | BlockEncodedDiag():
                self._mix(operation)
            case Measure():
                for qubit, bit in zip(operation.qubits, operation.bits, strict=True):
                    self.outcomes[bit] = self._collapse(qubit, preferred=bit.bit_count() % 2 == 1)
            case Conditioned(bit, gate):
                if self.outcomes[bit]:
                    self.apply(gate)

    def _add(self, operation: Arithmetic) -> None:
        target, modulus = list(operation.changed), 1 << len(operation.changed)
        values, which = np.unique(_read(self.bits[list(operation.inputs)]), return_inverse=True)
        before = _read(self.bits[target])
        addends = np.array([operation.addend(v) % modulus for v in values.tolist()], before.dtype)
        self.bits[target] = _written(before + addends[which], len(target))

    def _mix(self, operation: Operation) -> None:
        """Each value of the other qubits is one column for the dense simulator."""
        qubits = list(operation.qubits)
        rows = _read(self.bits[qubits])
        self.bits[qubits] = False
        packed = np.ascontiguousarray(np.packbits(self.bits, axis=0).T)
        others = packed.view(f"V{packed.shape[1]}").ravel()
        _, first, columns = np.unique(others, return_index=True, return_inverse=True)
        _check_fits(len(first) << len(qubits), len(self.bits))
        dense = np.zeros((1 << len(qubits), len(first)), dtype=np.complex128)
        dense[rows, columns] = self.amplitudes
        dense = simulate(Program([localized(operation)], len(qubits)), dense)
        norms = np.linalg.norm(dense, axis=0)
        # Columns of pure rounding would double with each gate. Together they weigh next to nothing.
        typical = np.linalg.norm(norms) / np.sqrt(max(len(norms), 1))
        rows, columns = np.nonzero(np.abs(dense) > _ROUNDING * np.maximum(norms, 8 * typical))
        self.bits = self.bits.take(first[columns], axis=1)
        self.bits[qubits] = _written(rows, len(qubits))
        self.amplitudes = dense[rows, columns]

    def _collapse(self, qubit: int, preferred: bool) -> bool:
        """Follow one outcome, since a coherent program ends the same on each."""
        norm = np.linalg.norm(self.amplitudes)
        is_likely = 3 * np.linalg.norm(self.amplitudes[self.bits[qubit] == preferred]) >= norm
        outcome = preferred == bool(is_likely)
        self._keep(self.bits[qubit] == outcome)
        self.amplitudes *= norm / (np.linalg.norm(self.amplitudes) or 1)
        return outcome

    def _keep(self, chosen: _Bits) -> None:
        self.bits, self.amplitudes = self.bits[:, chosen], self.amplitudes[chosen]


def _check_fits(states: int, qubits: int) -> None:
    # A state also takes about 64 bytes for its amplitude, its indices and their copies.
    advice = "`estimate` and `verify` reach much larger sizes"
    limits.check("basis states to simulate", states, limits.SPARSE_BYTES // (qubits + 64), advice)


def _read(bits: _Bits) -> NDArray[Any]:
    """The value of each column: machine words if those are wide enough, else Python ints."""
    if len(bits) > _WORD_BITS:
        high = _read(bits[_WORD_BITS:]).astype(object)
        return np.asarray(high << _WORD_BITS | _read(bits[:_WORD_BITS]).astype(object))
    values = np.zeros(bits.shape[1], dtype=np.int64)
    for row in bits[::-1]:
        values = values << 1 | row
    return values


def _written(values: NDArray[Any], length: int) -> _Bits:
    bits = np.empty((length, len(values)), dtype=np.bool_)
    for bit in range(length):
        bits[bit] = values >> bit & 1
    return bits
