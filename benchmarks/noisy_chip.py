"""A device's calibrated noise on only the qubits that a circuit uses, one trajectory a shot.

Aer would take five times as long, and models no idle time in a circuit with feed-forward.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from qiskit.circuit import QuantumCircuit
from qiskit.transpiler import Target

#: Seconds from the end of a measurement to a gate that depends on it. No calibration gives it.
FEED_FORWARD = 0.6e-6
_AMPLITUDES_AT_ONCE = 1 << 17
_PAULIS = np.array([[[1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])


def fourier_shots(
    circuit: QuantumCircuit, data: Sequence[int], target: Target, size: int, shots: int, seed: int
) -> list[tuple[int, int]]:
    """For each shot a random k, and the outcome of `circuit` on the input whose QFT is |k⟩.

    Args:
        circuit: In one-qubit gates and CZ, on the device's qubits.
        data: The device's qubit for each bit of the input, which is prepared without noise.
    """
    steps = [(s, [circuit.find_bit(qubit).index for qubit in s.qubits]) for s in circuit.data]
    wires = [*data, *sorted({wire for _, used in steps for wire in used}.difference(data))]
    rng = np.random.default_rng(seed)
    frequencies = rng.integers(size, size=shots)
    outcomes: list[int] = []
    for batch in np.array_split(frequencies, 1 + (shots << len(wires)) // _AMPLITUDES_AT_ONCE):
        states = np.zeros((1 << len(wires), len(batch)), dtype=np.complex64)
        states[:size] = np.exp(-2j * np.pi / size * np.outer(range(size), batch)) / math.sqrt(size)
        run = _Shots(states, wires, len(data), target, rng)
        for step, used in steps:
            run.apply(step, used)
        bits = np.array([run.bits[bit] for bit in circuit.clbits])
        outcomes += ((1 << np.arange(len(bits))) @ bits).tolist()
    return list(zip(frequencies.tolist(), outcomes, strict=True))


class _Shots:
    """A column of amplitudes for each shot. Every instruction starts as early as it can."""

    def __init__(
        self, states: NDArray[Any], wires: list[int], data: int, target: Target, rng: Any
    ) -> None:
        self._states, self._wires, self._target, self._rng = states, wires, target, rng
        self._count = states.shape[1]
        self.bits: dict[Any, NDArray[np.bool_]] = {}
        # When each qubit and bit is next free. An ancilla does not decay before its first gate.
        self._free: dict[Any, float] = dict.fromkeys(wires[:data], 0.0)
        # One-qubit gates are multiplied up first, which their depolarising noise commutes with.
        self._pending: dict[int, NDArray[Any]] = {}

    def apply(self, step: Any, wires: list[int]) -> None:
        if step.name == "if_else":
            self._apply_conditioned(step, wires)
            return
        known = self._target[step.name][tuple(wires)]
        if step.name == "measure":
            self._wait(wires, 0.0)
            self.bits[step.clbits[0]] = self._measure(wires[0]) ^ (self._draw() < known.error)
            self._free[step.clbits[0]] = self._free[wires[0]] + known.duration + FEED_FORWARD
        elif step.name == "cz":
            self._wait(wires, 0.0)
            low, high = sorted(map(self._wires.index, wires))
            self._states.reshape(-1, 2, 1 << high - low - 1, 2, self._count << low)[
                :, 1, :, 1
            ] *= -1
            self._depolarize(wires, known.error)
        else:
            (wire,) = wires
            self._pending[wire] = step.matrix @ self._pending.get(wire, _PAULIS[0])
            self._depolarize(wires, known.error)
        for wire in wires:
            if wire in self._free:
                self._free[wire] += known.duration

    def _apply_conditioned(self, step: Any, wires: list[int]) -> None:
        """A phase is a change of frame, which has no error but must wait for its bit."""
        (body,), (bit, _) = step.operation.blocks, step.operation.condition
        self._wait(wires, self._free[bit])
        for gate in body.data:
            if gate.name != "rz":
                raise ValueError(f"cannot simulate a conditioned {gate.name}")
            phases = np.exp(1j * float(gate.params[0]) * self.bits[bit]).astype(np.complex64)
            self._halves(wires[body.find_bit(gate.qubits[0]).index])[:, 1] *= phases

    def _wait(self, wires: list[int], earliest: float) -> None:
        """Relaxation and dephasing until all of `wires` are free, twirled into Pauli errors."""
        start = max(earliest, *(self._free.get(wire, 0.0) for wire in wires))
        for wire in wires:
            if (gate := self._pending.pop(wire, None)) is not None:
                rows = self._states.reshape(-1, 2, self._count << self._wires.index(wire))
                self._states = (gate.astype(np.complex64) @ rows).reshape(-1, self._count)
            idle, qubit = start - self._free.get(wire, start), self._target.qubit_properties[wire]
            flip = -math.expm1(-idle / qubit.t1) / 4
            phase = max(-math.expm1(-idle / qubit.t2) / 2 - flip, 0.0)
            paulis = np.digitize(self._draw(), [1 - phase - 2 * flip, 1 - phase - flip, 1 - phase])
            self._spoil(wire, paulis)
            self._free[wire] = start

    def _depolarize(self, wires: list[int], infidelity: float) -> None:
        """With the chance that gives this average infidelity, a random Pauli on each wire."""
        if infidelity and (hit := self._draw() < infidelity / (1 - 0.5 ** len(wires))).any():
            for wire in wires:
                self._spoil(wire, hit * self._rng.integers(4, size=self._count))

    def _spoil(self, wire: int, paulis: NDArray[Any]) -> None:
        for shot in np.flatnonzero(paulis):
            halves = self._halves(wire)[..., shot]
            halves[...] = _PAULIS[paulis[shot]] @ halves

    def _measure(self, wire: int) -> NDArray[np.bool_]:
        halves = self._halves(wire)
        weights = (np.abs(halves) ** 2).sum(axis=(0, 2))
        ones: NDArray[np.bool_] = self._draw() * weights.sum(axis=0) < weights[1]
        halves *= np.array([~ones, ones], dtype=np.complex64)[:, None]
        return ones

    def _halves(self, wire: int) -> NDArray[Any]:
        return self._states.reshape(-1, 2, 1 << self._wires.index(wire), self._count)

    def _draw(self) -> NDArray[np.float64]:
        return np.asarray(self._rng.random(self._count))
