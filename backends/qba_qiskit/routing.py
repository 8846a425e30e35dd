"""Fitting a circuit to a backend's gates and couplings with Qiskit's transpiler."""

import math
from collections.abc import Iterator
from typing import Any

from qiskit.circuit import QuantumCircuit
from qiskit.providers import BackendV2
from qiskit.transpiler import Target, TranspilerError, generate_preset_pass_manager

from qba_ir.errors import QbaError

# Level 3 rounds angles of up to about 1.4e-4 away without a word; level 1 cuts near 1e-12.
_SMALL_ANGLE, _ROUNDING = 1e-3, 1e-12
_MOST_SEEDS = 8
# Larger circuits get fewer seeds, so that no more than about this many gates are routed.
_GATES_TO_ROUTE = 10_000


def route(circuit: QuantumCircuit, backend: BackendV2) -> QuantumCircuit:
    """Of several routings, the one that the backend's calibration says is least likely to fail."""
    level = 1 if _has_small_angles(circuit) else 3
    seeds = range(min(_MOST_SEEDS, 1 + _GATES_TO_ROUTE // len(circuit)))
    target = backend.target
    try:
        candidates = [
            generate_preset_pass_manager(level, backend, seed_transpiler=seed).run(circuit)
            for seed in seeds
        ]
    except TranspilerError as error:
        raise QbaError(f"Qiskit cannot fit the circuit to {backend.name}: {error}") from error
    best = min(candidates, key=lambda candidate: _cost(candidate, target))
    # An offline device would run a gate on uncoupled qubits without complaint.
    for name, qubits in _placed(best):
        if not target.instruction_supported(name, qubits):
            raise QbaError(f"Qiskit left {name} on qubits {qubits}, which {backend.name} lacks")
    return best


def _has_small_angles(circuit: QuantumCircuit) -> bool:
    """Whether some rotation is close enough to a Clifford gate to be mistaken for it."""
    angles = (angle for instruction in circuit.data for angle in instruction.params)
    return any(_ROUNDING < abs(math.remainder(a, math.pi / 2)) < _SMALL_ANGLE for a in angles)


def _cost(circuit: QuantumCircuit, target: Target) -> tuple[float, int]:
    """The expected number of faults and, for a device without calibration, of two-qubit gates."""
    properties: list[Any] = [target[name].get(qubits) for name, qubits in _placed(circuit)]
    faults = math.fsum(known.error or 0.0 for known in properties if known is not None)
    return faults, circuit.num_nonlocal_gates()


def _placed(circuit: QuantumCircuit) -> Iterator[tuple[str, tuple[int, ...]]]:
    index = {qubit: position for position, qubit in enumerate(circuit.qubits)}
    for instruction in circuit.data:
        yield instruction.name, tuple(index[qubit] for qubit in instruction.qubits)
