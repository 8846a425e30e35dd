"""Programs with a parameter, against the same programs at a generic value."""

import time
import timeit
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import Any

import qba_ir as qba
from benchmarks.records import Row
from benchmarks.tables import table

# No doubling of it is a whole turn, so no rotation vanishes.
_GENERIC = Fraction(37, 101)


def measure() -> Iterator[Row]:
    programs = {f"step, N = {n:,}": partial(_step, n) for n in (12, 13, 64, 101, 1009, 2**20)}
    for name, build in (programs | {"chain of 32": partial(_chain, 32)}).items():
        row: Row = {"program": name}
        for graph, coupling in {"all-to-all": None, "line": "line"}.items():
            # This also fills the caches, so that compiling is timed at its fastest.
            generic = qba.compile(build(_GENERIC), coupling=coupling)
            start = time.process_time()
            gates = qba.compile(build(qba.Parameter("t")), coupling=coupling)
            row["compile"] = time.process_time() - start
            row[graph] = [qba.estimate(program).cx for program in (gates, generic)]
        timer = timeit.Timer(partial(gates.bind, t=0.3), timer=time.process_time)
        yield row | {"bind": min(timer.repeat(5, 1))}


def tables(rows: list[Row]) -> dict[str, str]:
    header = ["program", "CX", "CX on a line", "compile for a line, ms", "bind, ms", "×"]
    lines = (
        [
            row["program"],
            *("{:,} ({:,})".format(*row[graph]) for graph in ("all-to-all", "line")),
            1e3 * row["compile"],
            1e3 * row["bind"],
            row["compile"] / row["bind"],
        ]
        for row in rows
    )
    return {"parameters": table(header, lines)}


def _step(size: int, duration: Any) -> qba.Program:
    k = qba.Register(range((size - 1).bit_length()))
    forward = qba.Fourier(k.qubits, size, sign=-1)
    operations = forward, qba.PhasePoly.term(duration / 2, k, k), forward.inverse()
    return qba.Program(operations, len(k), size=size)


def _chain(width: int, angle: Any) -> qba.Program:
    """The worst case for binding: nearly every rotation holds the parameter, and nothing moves."""
    links = [qba.PhasePoly.term(angle, qubit, qubit + 1) for qubit in range(width - 1)]
    mixers = [qba.Gate("rx", [qubit], angle) for qubit in range(width)]
    return qba.Program([*links, *mixers] * 3, width)
