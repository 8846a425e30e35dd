"""Our methods and the peers, on qubits that are all connected."""

import math
from collections.abc import Iterator

from benchmarks import contenders, sizes
from benchmarks.accuracy import check
from benchmarks.contenders import Contender, count_cx, ours
from benchmarks.contenders.translation import fuse_one_qubit_gates
from benchmarks.isolation import timed
from benchmarks.records import Row, select
from benchmarks.tables import figure, pivot, scientific, table, verdict

TEXTBOOK = "2n(n−1)"

_SIZES = {
    **sizes.named(3, 5, 6, 7, 9, 15, 31, 100, 250, 251, 1000, 1009, 1536, 10_007, 1_000_003),
    **sizes.generic_primes(61, 256),
    **sizes.SPECIAL_PRIMES,
}
# These keep the section to minutes. `auto` is `periodic` wherever `periodic` stops.
_LARGEST = {
    contenders.AUTO: math.inf,
    contenders.PERIODIC: 1536,
    contenders.TUNED: 10_007,
    contenders.BLUESTEIN: 10_007,
    contenders.EXPERT: 10_007,
    contenders.AUTHORS: 250,
    contenders.QISKIT_DENSE: 251,
    contenders.CIRQ_DENSE: 31,
    contenders.PENNYLANE_DENSE: 31,
}
_SPEED_UP_TARGETS = {1000: 2, 10_007: 50}
_SIMULATED_QUBITS = 20


def measure() -> Iterator[Row]:
    for name, size in _SIZES.items():
        entrants = [contender for contender, largest in _LARGEST.items() if size <= largest]
        if size in _SPEED_UP_TARGETS:
            entrants.insert(entrants.index(contenders.EXPERT), contenders.DEFAULT)
        for contender in entrants:
            yield {"N": name, "size": size, **_measure(contender, size)}


def _measure(contender: Contender, size: int) -> Row:
    run = timed(contender.build, size)
    circuit = contender.to_qiskit(run.value)
    row = {
        "contender": contender.name,
        "qubits": circuit.num_qubits,
        "cx": count_cx(circuit),
        "depth": fuse_one_qubit_gates(circuit).depth(),
        "seconds": run.seconds,
        "megabytes": run.megabytes,
    }
    if contender is contenders.AUTO:
        program = ours.program(size)
        assert program.transform is not None
        row |= {"method": program.transform.method, "error_bound": program.error_bound}
        if circuit.num_qubits > _SIMULATED_QUBITS:
            return row | {"success": 1.0}
    return row | vars(check(circuit, size, contender.postselects))


def tables(rows: list[Row]) -> dict[str, str]:
    compared = [row for row in rows if row["contender"] != contenders.DEFAULT.name]
    postselecting = {contender.name for contender in _LARGEST if contender.postselects}
    return {
        "cx": pivot([*compared, *textbook(rows)], _cx),
        "cx-per-shot": pivot([r for r in rows if r["contender"] in postselecting], _cx_per_shot),
        "depth": pivot(compared, lambda row: row["depth"]),
        "qubits": pivot(compared, lambda row: row["qubits"]),
        "error": pivot(compared, _error),
        "seconds": pivot(compared, lambda row: row["seconds"]),
        "megabytes": pivot(compared, lambda row: round(row["megabytes"]) or "< 1"),
        "speed-up": _speed_ups(rows),
    }


def textbook(rows: list[Row]) -> Iterator[Row]:
    """Twice the CX of the textbook QFT on as many qubits, without its swaps."""
    for row in select(rows, contender=contenders.AUTO.name):
        n = sizes.width(row["size"])
        yield {"N": row["N"], "size": row["size"], "contender": TEXTBOOK, "cx": 2 * n * (n - 1)}


def _cx(row: Row) -> object:
    return f"**{row['cx']:,}** ({row['method']})" if "method" in row else row["cx"]


def _cx_per_shot(row: Row) -> str:
    return f"{figure(row['cx'] / row['success'])} ({row['success']:.0%})"


def _error(row: Row) -> str:
    return scientific(row["error"]) if "error" in row else f"bound {row['error_bound']:.1e}"


def _speed_ups(rows: list[Row]) -> str:
    lines = []
    for size, target in _SPEED_UP_TARGETS.items():
        default, expert = (
            select(rows, size=size, contender=contender.name)[0]["seconds"]
            for contender in (contenders.DEFAULT, contenders.EXPERT)
        )
        ratio = expert / default
        lines.append([size, default, expert, ratio, f"≥ {target}", verdict(ratio >= target)])
    return table(["N", "default, s", "expert, s", "ratio", "target", ""], lines)
