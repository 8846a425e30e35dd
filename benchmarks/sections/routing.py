"""CX gates after routing to a line, and to IBM's heavy-hex map."""

from collections.abc import Iterator

from qiskit import QuantumCircuit
from qiskit.transpiler import CouplingMap
from qiskit_ibm_runtime.fake_provider import FakeFez

from benchmarks import sizes
from benchmarks.contenders import (
    AUTHORS,
    AUTO,
    EXPERT,
    QFT_GATE,
    QISKIT_DENSE,
    TUNED,
    count_cx,
    qiskit_peers,
)
from benchmarks.records import Row
from benchmarks.tables import pivot

_ENTRANTS = (
    (sizes.named(3, 6, 15, 31), (AUTO, TUNED, EXPERT, AUTHORS, QISKIT_DENSE)),
    (sizes.named(100), (AUTO, TUNED, EXPERT, QISKIT_DENSE)),
    (sizes.named(250, 1000), (AUTO, TUNED, EXPERT)),
    (sizes.named(10_007, 1_000_003), (AUTO,)),
    (sizes.powers_of_two(4, 10), (AUTO, QFT_GATE)),
)
_SEEDS = range(3)


def measure() -> Iterator[Row]:
    heavy_hex = FakeFez().coupling_map
    for named_sizes, entrants in _ENTRANTS:
        for name, size in named_sizes.items():
            for contender in entrants:
                circuit = contender.circuit(size)
                yield {
                    "N": name,
                    "contender": contender.name,
                    "line": routed_cx(circuit, CouplingMap.from_line(circuit.num_qubits)),
                    "heavy-hex": routed_cx(circuit, heavy_hex),
                }


def routed_cx(circuit: QuantumCircuit, couplings: CouplingMap) -> int:
    return min(
        count_cx(qiskit_peers.to_gates(circuit, coupling_map=couplings, seed_transpiler=seed))
        for seed in _SEEDS
    )


def tables(rows: list[Row]) -> dict[str, str]:
    return {
        "line": pivot(rows, lambda row: row["line"]),
        "heavy-hex": pivot(rows, lambda row: row["heavy-hex"]),
    }
