"""The textbook circuits of `QFT`, `Prepare` and a permutation of qubits."""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache

import numpy as np

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir.blocks import Prepare
from qba_ir.ir.fourier import QFT
from qba_ir.ir.gate import Gate, cx, is_swap
from qba_ir.ir.numbers import turns_from_radians
from qba_ir.ir.operations import Operation, RealArray, inverted
from qba_ir.ir.phase_poly import PhasePoly
from qba_ir.ir.register import Register

_QUARTER = Fraction(1, 4)
_QUARTERS = (_QUARTER, -_QUARTER)


def decompose(operation: QFT | Prepare) -> list[Operation]:
    """Gates and phases with exactly the meaning of `operation`."""
    if isinstance(operation, QFT):
        pairs = math.comb(len(operation.qubits), 2)
        limits.check("rotations in an expanded QFT", pairs, limits.GATES)
        return list(_qft_layers(operation))
    if not isinstance(operation, Prepare):
        raise QbaError(f"only a QFT or a Prepare decomposes, not {type(operation).__name__}")
    gates: list[Operation] = list(_preparation(operation))
    return inverted(gates) if operation.adjoint else gates


def rzz_as_phase(rzz: Gate) -> PhasePoly:
    """Z⊗Z is 1 − 2a − 2b + 4ab."""
    a, b = (Register([qubit]) for qubit in rzz.qubits)
    turns = rzz.turns
    return PhasePoly([(-turns / 2, []), (turns, [a]), (turns, [b]), (-2 * turns, [a, b])])


@lru_cache(maxsize=1 << 12)
def rzz_for_cx(control: int, target: int) -> tuple[Operation, ...]:
    """A CX, but for an S on its control and a global phase of −1/8."""
    tilt, rzz = Gate("ry", [target], _QUARTER), Gate("rzz", [control, target], _QUARTER)
    return tilt.inverse(), rzz, Gate("p", [target], -_QUARTER), tilt


def with_cx_restored(operations: tuple[Operation, ...]) -> Iterator[tuple[int, Operation]]:
    """Each operation and its position, with a CX for each `rzz_for_cx` or its inverse."""
    place = 0
    while place < len(operations):
        window, parts = operations[place : place + 4], [operations[place]]
        for middle in window[1:3]:
            if isinstance(middle, Gate) and middle.name == "rzz" and middle.turns in _QUARTERS:
                form, control = rzz_for_cx(*middle.qubits), middle.qubits[0]
                same: list[Operation] = [cx(*middle.qubits), Gate("p", [control], _QUARTER)]
                same.append(Gate("gphase", [], -_QUARTER / 2))
                if window in (form, tuple(inverted(form))):
                    parts = same if window == form else inverted(same)
        yield from ((place, part) for part in parts)
        place += len(window) if len(parts) > 1 else 1


def walsh_coefficients(values: RealArray) -> RealArray:
    """The c for which values[x] = Σ_s c[s]·(−1)^popcount(s & x)."""
    coefficients = np.array(values, dtype=np.float64)
    for bit in range(len(values).bit_length() - 1):
        low, high = coefficients.reshape(-1, 2, 1 << bit).swapaxes(0, 1)
        low[...], high[...] = (low + high) / 2, (low - high) / 2
    return coefficients


def swaps_home(wires: Sequence[int]) -> Iterator[Gate]:
    """The fewest swaps that bring each qubit from `wires[qubit]` back to its own wire."""
    wire = list(wires)
    holder = {place: qubit for qubit, place in enumerate(wire)}
    for qubit in range(len(wire)):
        if (place := wire[qubit]) != qubit:
            yield Gate("swap", [qubit, place])
            wire[holder[qubit]], holder[place] = place, holder[qubit]


def without_swaps(operations: Iterable[Operation], width: int) -> tuple[list[Operation], list[int]]:
    """The other operations, relabelled as if the swaps had run, and the wire each qubit ends on."""
    wire = list(range(width))
    result: list[Operation] = []
    for operation in operations:
        if is_swap(operation):
            a, b = operation.qubits
            wire[a], wire[b] = wire[b], wire[a]
        else:
            moved = any(wire[qubit] != qubit for qubit in operation.qubits)
            result.append(operation.relabel(wire) if moved else operation)
    return result, wire


def _qft_layers(qft: QFT) -> Iterator[Operation]:
    """From the top qubit down: its phases with the outputs so far, then its Hadamard."""
    outputs = qft.qubits[::-1]
    for done, qubit in enumerate(outputs):
        if done:
            turns = Fraction(qft.multiplier, 2 << done)
            yield PhasePoly.term(turns, qubit, Register(outputs[:done]))
        yield Gate("h", [qubit])
    for position in range(len(outputs) // 2):
        yield Gate("swap", [qft.qubits[position], outputs[position]])


def _preparation(prepare: Prepare) -> Iterator[Gate]:
    """From the top qubit down, a Y rotation chosen by the qubits above; then the phases.

    Each rotation but the first follows a CZ with the top qubit. That does nothing to |0⟩, and
    it cancels one CX of the multiplexer.
    """
    amplitudes = np.array(prepare.amplitudes)
    is_real = not amplitudes.imag.any()
    weights = amplitudes.real if is_real else np.abs(amplitudes)
    levels = []
    for position, target in enumerate(prepare.qubits):
        angles = 2 * np.arctan2(weights[1::2], weights[::2])
        weights = np.hypot(weights[1::2], weights[::2])
        controls = prepare.qubits[position + 1 :]
        if controls:
            half = len(angles) // 2
            angles[half:] = np.pi - angles[half:]
        levels.append(list(_multiplexer("ry", angles, controls, target)))
    for level in reversed(levels):
        yield from level
    if not is_real:
        yield from _diagonal(np.angle(amplitudes), prepare.qubits)


def _diagonal(phases: RealArray, qubits: Sequence[int]) -> Iterator[Gate]:
    constant = phases[0]
    for position, target in enumerate(qubits):
        controls = qubits[position + 1 :]
        differences = phases[1::2] - phases[::2]
        phases = (phases[1::2] + phases[::2]) / 2
        yield from _multiplexer("p", differences, controls, target)
        if controls:
            yield cx(controls[-1], target)
    yield Gate("gphase", [], turns_from_radians(constant))


def _multiplexer(
    name: str, angles: RealArray, controls: Sequence[int], target: int
) -> Iterator[Gate]:
    """Rotate by `angles[controls]` along a Gray code, leaving the target XOR the top control."""
    coefficients = walsh_coefficients(angles)
    for step in range(len(angles)):
        if step:
            yield cx(controls[(step & -step).bit_length() - 1], target)
        yield Gate(name, [target], turns_from_radians(coefficients[step ^ step >> 1]))
