"""Powers of two, against Qiskit's own QFT."""

from collections.abc import Iterator

import qba_ir as qba
from benchmarks import sizes
from benchmarks.contenders import AUTO, QFT_GATE, count_cx, qiskit_peers
from benchmarks.records import Row
from benchmarks.tables import pivot


def measure() -> Iterator[Row]:
    for name, size in sizes.powers_of_two(2, 3, 4, 6, 10, 16, 32, 64).items():
        circuits = {
            "`radix2`, exact": qba.lower(qba.compile(qba.qft(size, "radix2")), "qiskit"),
            AUTO.name: AUTO.circuit(size),
            "`QFTGate` with swaps, level 1": qiskit_peers.to_gates(qiskit_peers.radix2(size), 1),
            "`QFTGate` without swaps, level 3": QFT_GATE.circuit(size),
        }
        for contender, circuit in circuits.items():
            yield {"N": name, "contender": contender, "cx": count_cx(circuit)}


def tables(rows: list[Row]) -> dict[str, str]:
    return {"radix2": pivot(rows, lambda row: row["cx"])}
