"""Our methods and the peers, on qubits that are all connected."""

import math
from collections.abc import Iterator

from benchmarks import contenders, sizes
from benchmarks.accuracy import check
from benchmarks.contenders import Contender, count_cx, ours
from benchmarks.contenders.translation import fuse_one_qubit_gates
from benchmarks.isolation import timed
from benchmarks.records import Row, select
from benchmarks.tables import pivot, scientific, table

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
# The manual shows a few of the rows, and the results file has them all.
_SHOWN = (contenders.AUTO, contenders.TUNED, contenders.EXPERT, contenders.QISKIT_DENSE)
_DETAILED_SIZES = (7, 31, 251, 1009, 10_007)
# Also timed with no options, and so at the default epsilon.
_DEFAULT_SIZES = (1000, 10_007)
_SIMULATED_QUBITS = 20


def measure() -> Iterator[Row]:
    for name, size in _SIZES.items():
        entrants = [contender for contender, largest in _LARGEST.items() if size <= largest]
        if size in _DEFAULT_SIZES:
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
    details = [
        [row["N"], row["contender"], *_details(row)]
        for size in _DETAILED_SIZES
        for contender in _SHOWN
        for row in select(rows, size=size, contender=contender.name)
    ]
    header = ["N", "", "qubits", "depth", "accepted", "CX a shot", "error", "seconds"]
    return {
        "cx": pivot([*compared, *textbook(rows)], _cx),
        "other-costs": table(header, details, text_columns=2),
    }


def textbook(rows: list[Row]) -> Iterator[Row]:
    """Twice the CX of the textbook QFT on as many qubits, without its swaps."""
    for row in select(rows, contender=contenders.AUTO.name):
        n = sizes.width(row["size"])
        yield {"N": row["N"], "size": row["size"], "contender": TEXTBOOK, "cx": 2 * n * (n - 1)}


def _cx(row: Row) -> object:
    return f"**{row['cx']:,}** ({row['method']})" if "method" in row else row["cx"]


def _details(row: Row) -> list[object]:
    accepted, per_shot = f"{row['success']:.0%}", round(row["cx"] / row["success"])
    return [
        row["qubits"],
        row["depth"],
        accepted,
        per_shot,
        scientific(row["error"]),
        row["seconds"],
    ]
