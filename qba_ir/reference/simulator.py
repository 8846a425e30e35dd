"""The reference simulator, which defines what each operation means."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qba_ir import limits
from qba_ir.errors import QbaError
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
    Unitary,
    decompose,
)
from qba_ir.ir.operations import ComplexArray, localized
from qba_ir.ir.program import require_bound, require_programs
from qba_ir.reference.states import as_numbers, fourier, grid_indices

_FIXED_POINT = 1 << 64


def check_fits(qubits: int, states: int = 1) -> None:
    """Refuse to simulate `states` vectors of `qubits` qubits if they would not fit in memory."""
    limits.check(
        "qubits to simulate",
        qubits + (states - 1).bit_length(),
        limits.SIMULATED_QUBITS,
        "`estimate` and `verify` reach much larger sizes",
    )


def simulate(program: Program, states: ArrayLike) -> ComplexArray:
    """Apply `program` to a vector, or to each column of a matrix, padded with zeros.

    The result covers every qubit and is not renormalised after a postselection. Indices are on
    IR qubits, whatever the layout.
    """
    program = require_bound(program, "a simulation")
    if program.is_measured:
        raise QbaError("a measured program ends in no state; `run` gives its distribution")
    given = as_numbers(states)
    check_fits(program.num_qubits, given.shape[1] if given.ndim == 2 else 1)
    if given.ndim not in (1, 2) or len(given) > 1 << program.num_qubits:
        raise QbaError(f"states of shape {given.shape} do not fit {program.num_qubits} qubit(s)")
    state = np.zeros((1 << program.num_qubits, *given.shape[1:]), dtype=np.complex128)
    state[: len(given)] = given
    # Axis -2 - q is qubit q, and the last axis runs over the states.
    tensor = state.reshape((2,) * program.num_qubits + (-1,))
    bits: dict[int, int] = {}
    for operation in program.unplaced():
        _apply(operation, tensor, bits)
    return state


def operator(program: Program) -> ComplexArray:
    """The matrix whose column j is the output, on every qubit, for the input |j⟩, j < `size`.

    On a grid, the columns are its points in the order of `numpy.ravel`.
    """
    require_programs(program)
    check_fits(program.num_qubits, program.size)
    basis = np.eye(program.size)
    return simulate(
        program, basis[:, grid_indices(program.shape).ravel()] if program.shape else basis
    )


def before_postselection(program: Program) -> Program:
    return program.with_operations(op for op in program if not isinstance(op, Postselect))


def _apply(operation: Operation, tensor: ComplexArray, bits: dict[int, int]) -> None:
    match operation:
        case Gate():
            _apply_gate(operation, tensor)
        case PhasePoly(qubits=qubits):
            _view(tensor, qubits)[...] *= _spread(_phase_factors(operation), tensor)
        case Postselect(qubits, bound):
            _view(tensor, qubits)[...] *= _spread(np.arange(1 << len(qubits)) < bound, tensor)
        case QFT(qubits, multiplier):
            order = multiplier * np.arange(1 << len(qubits)) % (1 << len(qubits))
            _on_register(
                tensor, qubits, lambda rows: np.fft.ifft(rows, axis=0, norm="ortho")[order]
            )
        case Fourier(register, size, sign, controls):
            switched_on = _view(tensor, operation.qubits)[(1,) * len(controls)]
            rows = switched_on.reshape(1 << len(register), -1)
            rows[:size] = fourier(rows[:size], sign, [0])
            switched_on[...] = rows.reshape(switched_on.shape)
        case Unitary(qubits):
            _on_register(tensor, qubits, operation.matrix().__matmul__)
        case Prepare(qubits) if 4 ** len(qubits) < tensor.size:
            # A pass over a large state for each gate costs more than working out the matrix.
            matrix = operator(Program([localized(operation)], len(qubits)))
            _on_register(tensor, qubits, matrix.__matmul__)
        case Prepare():
            for gate in decompose(operation):
                _apply(gate, tensor, bits)
        case BlockEncodedDiag(qubits=qubits):
            phi, theta = operation.angles()
            cos, sin = (_spread(np.exp(1j * phi) * f(theta), tensor[0]) for f in (np.cos, np.sin))
            _mix(_view(tensor, qubits), cos, sin, sin, -cos)
        case Arithmetic():
            _on_register(tensor, operation.qubits, lambda rows: rows[_sources(operation)])
        case Measure():
            for qubit, bit in zip(operation.qubits, operation.bits, strict=True):
                bits[bit] = _collapse(_view(tensor, [qubit]), preferred=bit.bit_count() % 2)
        case Conditioned(bit, gate):
            if bits[bit]:
                _apply_gate(gate, tensor)


def _apply_gate(gate: Gate, tensor: ComplexArray) -> None:
    view = _view(tensor, gate.qubits)
    match gate.name:
        case "gphase":
            view *= np.exp(1j * gate.radians)
        case "p":
            view[1] *= np.exp(1j * gate.radians)
        case "rzz":
            view *= np.exp(-0.5j * gate.radians)
            view[0, 1] *= np.exp(1j * gate.radians)
            view[1, 0] *= np.exp(1j * gate.radians)
        case "x":
            _exchange(view[0], view[1])
        case "cx":
            _exchange(view[0, 1], view[1, 1])
        case "swap":
            _exchange(view[0, 1], view[1, 0])
        case "h":
            _mix(view, 0.5**0.5, 0.5**0.5, 0.5**0.5, -(0.5**0.5))
        case "rx":
            cos, sin = np.cos(gate.radians / 2), np.sin(gate.radians / 2)
            _mix(view, cos, -1j * sin, -1j * sin, cos)
        case _:  # ry
            cos, sin = np.cos(gate.radians / 2), np.sin(gate.radians / 2)
            _mix(view, cos, -sin, sin, cos)


def _sources(operation: Arithmetic) -> NDArray[np.int64]:
    """For each value of the operation's qubits, the value that becomes it."""
    inputs, span = 1 << len(operation.inputs), 1 << len(operation.changed)
    addends = np.array([operation.addend(value) % span for value in range(inputs)])
    sources = (np.arange(span)[:, None] - addends) % span * inputs + np.arange(inputs)
    return np.asarray(sources).ravel()


def _collapse(view: ComplexArray, preferred: int) -> int:
    """Follow one outcome of the leading qubit, since a coherent program ends the same on each."""
    weights = [float(np.linalg.norm(half)) for half in view]
    outcome = preferred if 2 * weights[preferred] >= weights[1 - preferred] else 1 - preferred
    view[1 - outcome] = 0
    if weights[outcome]:
        view[outcome] *= np.linalg.norm(weights) / weights[outcome]
    return outcome


def _phase_factors(phase: PhasePoly) -> ComplexArray:
    """exp(2πi·p) for each value of `phase.qubits`. Unsigned overflow does the reduction mod 1."""
    bit = {qubit: 1 << position for position, qubit in enumerate(phase.qubits)}
    turns = np.zeros(1 << len(bit), dtype=np.uint64)
    for qubits, coefficient in phase.bit_terms().items():
        turns[sum(bit[qubit] for qubit in qubits)] = (
            round(coefficient * _FIXED_POINT) % _FIXED_POINT
        )
    for stride in bit.values():
        pairs = turns.reshape(-1, 2, stride)
        pairs[:, 1] += pairs[:, 0]
    return np.asarray(np.exp(turns.view(np.int64) * (2j * np.pi / _FIXED_POINT)))


def _view(tensor: ComplexArray, qubits: Sequence[int]) -> ComplexArray:
    """The same memory with `qubits` on the leading axes, most significant first."""
    leading = [tensor.ndim - 2 - qubit for qubit in reversed(qubits)]
    return tensor.transpose(leading + [axis for axis in range(tensor.ndim) if axis not in leading])


def _spread(table: ArrayLike, tensor: ComplexArray) -> ComplexArray:
    """`table`, shaped to multiply the leading axes of `tensor`."""
    bits = np.size(table).bit_length() - 1
    return np.asarray(table, dtype=np.complex128).reshape((2,) * bits + (1,) * (tensor.ndim - bits))


def _on_register(
    tensor: ComplexArray, qubits: Sequence[int], act: Callable[[ComplexArray], ComplexArray]
) -> None:
    view = _view(tensor, qubits)
    view[...] = act(view.reshape(1 << len(qubits), -1)).reshape(view.shape)


def _exchange(first: ComplexArray, second: ComplexArray) -> None:
    first[...], second[...] = second, first.copy()


def _mix(view: ComplexArray, *entries: complex | ComplexArray) -> None:
    """Apply the 2×2 matrix with these entries, row by row, to the leading axis."""
    a, b, c, d = entries
    view[0], view[1] = a * view[0] + b * view[1], c * view[0] + d * view[1]
