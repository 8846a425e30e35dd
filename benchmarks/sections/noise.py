"""Shots on a noisy offline IBM device."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit
from qiskit.providers import BackendV2
from qiskit.transpiler import generate_preset_pass_manager
from qiskit_ibm_runtime.fake_provider import FakeManilaV2

import qba_ir as qba
from benchmarks.accuracy import Vector
from benchmarks.contenders import AUTHORS, DEFAULT, EXPERT, QISKIT_DENSE, TUNED, qiskit_peers
from benchmarks.records import Row
from benchmarks.sizes import width
from benchmarks.tables import pivot

_SIZES = (3, 5, 6, 7)
_SHOTS, _SEED, _ROUTINGS = 50_000, 1, 8
_PEAK = 0.8
_METHODS = {DEFAULT.name: "auto", TUNED.name: "bluestein-tuned"}
# We drop the last chirp, which no measurement can see, so the peers do too.
PEERS: dict[str, Callable[[int], QuantumCircuit]] = {
    EXPERT.name: partial(qiskit_peers.expert, last_chirp=False),
    AUTHORS.name: partial(qiskit_peers.authors, last_chirp=False),
    QISKIT_DENSE.name: qiskit_peers.dense,
}


def measure() -> Iterator[Row]:
    device = FakeManilaV2()
    for size in _SIZES:
        ideal, x = peaked(size)
        for name, method in _METHODS.items():
            job = qba.prepare_job(qba.qft(size, method), x, device=device)
            counts = job.decoder.decode(job.submit(_SHOTS, seed=_SEED)).counts
            yield _row(name, job.circuit, counts or {}, ideal)
        for name, construct in PEERS.items():
            circuit = _routed(with_input(construct(size), x), device)
            result = device.run(circuit, shots=_SHOTS, seed_simulator=_SEED).result()
            yield _row(name, circuit, result.get_counts().int_outcomes(), ideal)
        yield {"N": size, "contender": "uniform noise", "distance": distance(np.ones(size), ideal)}


def peaked(size: int) -> tuple[NDArray[np.float64], Vector]:
    """A distribution with a peak at k = 1, and an input whose QFT has it."""
    ideal = np.full(size, (1 - _PEAK) / (size - 1))
    ideal[1] = _PEAK
    phases = np.exp(2j * np.pi * np.random.default_rng(size).random(size))
    return ideal, np.fft.fft(np.sqrt(ideal) * phases, norm="ortho")


def with_input(transform: QuantumCircuit, x: Vector) -> QuantumCircuit:
    circuit, data = QuantumCircuit(transform.num_qubits), width(len(x))
    circuit.prepare_state(np.pad(x, (0, (1 << data) - len(x))), range(data))
    circuit.compose(transform, inplace=True)
    circuit.measure_all()
    return circuit


def distance(counts: NDArray[np.float64], ideal: NDArray[np.float64]) -> float:
    """Total variation."""
    return float(np.abs(counts / counts.sum() - ideal).sum() / 2)


def _routed(circuit: QuantumCircuit, device: BackendV2) -> QuantumCircuit:
    """The routing with the lowest total of calibrated errors, which is how ours is chosen."""

    def faults(routed: QuantumCircuit) -> float:
        return sum(
            device.target[gate.name][tuple(routed.find_bit(q).index for q in gate.qubits)].error
            for gate in routed.data
            if gate.name != "barrier"
        )

    managers = (
        generate_preset_pass_manager(3, device, seed_transpiler=s) for s in range(_ROUTINGS)
    )
    return min((manager.run(circuit) for manager in managers), key=faults)


def _row(
    name: str, circuit: QuantumCircuit, counts: Mapping[int, int], ideal: NDArray[np.float64]
) -> Row:
    accepted = np.array([counts.get(k, 0) for k in range(len(ideal))], dtype=np.float64)
    return {
        "N": len(ideal),
        "contender": name,
        "cx": circuit.count_ops()["cx"],
        "accepted": accepted.sum() / _SHOTS,
        "distance": distance(accepted, ideal),
    }


def tables(rows: list[Row]) -> dict[str, str]:
    circuits = [row for row in rows if "cx" in row]
    return {
        "noise-distance": pivot(rows, lambda row: f"{row['distance']:.3f}"),
        "noise-cx": pivot(circuits, lambda row: f"{row['cx']:,} ({row['accepted']:.0%})"),
    }
