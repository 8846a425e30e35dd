"""The exact distribution of a circuit's outcomes under a device's calibrated noise.

Aer models no idle time in a circuit with feed-forward, and takes one input at a time. Here a
density matrix is held by its Pauli coefficients, on only the qubits that the circuit uses.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from qiskit.circuit import QuantumCircuit
from qiskit.circuit.library import CRZGate
from qiskit.quantum_info import PTM, Pauli
from qiskit.transpiler import Target

#: Seconds from the end of a measurement to a gate that depends on it. No calibration gives it.
FEED_FORWARD = 0.6e-6
_PAULIS = np.array([Pauli(name).to_matrix() for name in "IXYZ"])
_ZERO = np.array([1, 0, 0, 1], np.float32)


def distributions(
    circuit: QuantumCircuit, data: Sequence[int], target: Target, states: NDArray[Any]
) -> NDArray[np.float64]:
    """A row of outcome probabilities for each row of `states`, which is prepared without noise.

    Args:
        circuit: In the device's gates and on its qubits. A measured qubit is not used again.
        data: The device's qubit for each bit of the input.
    """
    run = _Run(states, data, target)
    for step in circuit.data:
        run.apply(step, [circuit.find_bit(qubit).index for qubit in step.qubits])
    return run.outcomes(circuit.clbits)


class _Run:
    """An axis for each wire, and a last one for the inputs. Each gate starts as soon as it can."""

    def __init__(self, states: NDArray[Any], data: Sequence[int], target: Target) -> None:
        self._wires, self._target, width = list(data), target, len(data)
        states = np.pad(states, [(0, 0), (0, (1 << width) - states.shape[1])])
        rho = np.einsum("si,sj->ijs", states, states.conj()).reshape((2,) * 2 * width + (-1,))
        for done in range(width):
            rho = np.tensordot(_PAULIS, rho, ([2, 1], [done, width]))
        self._rho: NDArray[Any] = rho.real.astype(np.float32)
        # When each qubit and bit is next free. An ancilla does not decay before its first gate.
        self._free: dict[Any, float] = dict.fromkeys(data, 0.0)
        # The channels on one qubit are multiplied up, until it meets another.
        self._pending: dict[int, NDArray[Any]] = {}
        self._holders: dict[Any, int] = {}

    def apply(self, step: Any, wires: list[int]) -> None:
        if step.name == "if_else":
            self._apply_conditioned(step, wires)
            return
        known = self._target[step.name][tuple(wires)]
        if step.name == "measure":
            # The qubit stands for its bit from here on, so it takes the readout's error.
            self._wait(wires, 0.0)
            self._queue(wires[0], np.diag([1, 0, 0, 1 - 2 * known.error]))
            self._holders[step.clbits[0]] = wires[0]
            self._free[step.clbits[0]] = self._free[wires[0]] + known.duration + FEED_FORWARD
            return
        # Depolarising noise, with the calibrated average infidelity.
        channel = PTM(step.operation).data.real.copy()
        channel[1:] *= 1 - (known.error or 0) / (1 - 0.5 ** len(wires))
        if len(wires) == 1:
            self._queue(wires[0], channel)
        else:
            self._wait(wires, 0.0)
            self._act(wires, channel)
        for wire in self._free.keys() & set(wires):
            self._free[wire] += known.duration

    def outcomes(self, bits: Sequence[Any]) -> NDArray[np.float64]:
        holders = [self._holders[bit] for bit in bits]
        for wire in holders:
            self._act([wire], np.array([[0.5, 0, 0, 0.5], [0.5, 0, 0, -0.5]]))
        traced = self._rho[(slice(None),) * len(bits) + (0,) * (len(self._wires) - len(bits))]
        weights = np.maximum(traced.reshape(1 << len(bits), -1).T, 0).astype(np.float64)
        return np.asarray(weights / weights.sum(axis=1, keepdims=True))

    def _apply_conditioned(self, step: Any, wires: list[int]) -> None:
        """A phase is a change of frame, which has no error but must wait for its bit."""
        (body,), (bit, _) = step.operation.blocks, step.operation.condition
        self._wait(wires, self._free[bit])
        for gate in body.data:
            if gate.name != "rz":
                raise ValueError(f"cannot simulate a conditioned {gate.name}")
            wire = wires[body.find_bit(gate.qubits[0]).index]
            self._act([self._holders[bit], wire], PTM(CRZGate(gate.params[0])).data.real)

    def _wait(self, wires: list[int], earliest: float) -> None:
        """Relaxation and dephasing until all of `wires` are free, twirled into Pauli errors."""
        start = max(earliest, *(self._free.get(wire, 0.0) for wire in wires))
        for wire in wires:
            idle, qubit = start - self._free.get(wire, start), self._target.qubit_properties[wire]
            across, along = (math.exp(-idle / t) for t in (min(qubit.t2, 2 * qubit.t1), qubit.t1))
            self._queue(wire, np.diag([1, across, across, along]))
            self._free[wire] = start

    def _queue(self, wire: int, channel: NDArray[Any]) -> None:
        self._pending[wire] = channel @ self._pending.get(wire, np.eye(4))

    def _act(self, wires: list[int], channel: NDArray[Any]) -> None:
        """`channel`, which has the first of `wires` lowest. They become the leading axes."""
        before = np.eye(1)
        for wire in wires:
            before = np.kron(self._pending.pop(wire, np.eye(4)), before)
            if wire not in self._wires:
                self._wires, self._rho = [wire, *self._wires], np.multiply.outer(_ZERO, self._rho)
        leading, count = wires[::-1], len(wires)
        whole = (channel @ before).astype(np.float32).reshape((-1,) + (4,) * (2 * count - 1))
        axes = range(count, 2 * count), [self._wires.index(wire) for wire in leading]
        self._rho = np.tensordot(whole, self._rho, axes)
        self._wires = leading + [wire for wire in self._wires if wire not in wires]
