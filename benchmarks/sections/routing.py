"""CX and two-qubit depth on a line, on IBM's heavy-hex map and on a grid.

pytket runs in the Python that the variable PYTKET_PYTHON names, as nothing else needs it.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial

from qiskit import QuantumCircuit, qasm2
from qiskit.synthesis import synth_qft_line
from qiskit.transpiler import CouplingMap
from qiskit_ibm_runtime.fake_provider import FakeFez

import qba_ir as qba
from benchmarks import sizes
from benchmarks.contenders import count_cx, ours, qiskit_peers
from benchmarks.isolation import in_other_python, timed
from benchmarks.records import Row, select
from benchmarks.tables import table
from qba_ir.synthesis.routing.coupling import Coupling

_SEEDS = range(8)
# Past this many CX the peers take minutes.
_PEERS_UP_TO = 3_000
_PYTKET = """
import json, sys
from pytket import OpType, passes
from pytket.architecture import Architecture
from pytket.qasm import circuit_from_qasm_str

text, edges = json.load(sys.stdin)
circuit = circuit_from_qasm_str(text)
for step in (
    passes.DefaultMappingPass(Architecture(edges)),
    passes.AutoRebase({OpType.CX, OpType.TK1}),
    passes.KAKDecomposition(allow_swaps=False),
    passes.CliffordSimp(allow_swaps=False),
    passes.SynthesiseTket(),
):
    step.apply(circuit)
print(json.dumps([circuit.n_2qb_gates(), circuit.depth_2q()]))
"""


def measure() -> Iterator[Row]:
    named = sizes.named(7, 31, 101, 251, 1009, 10_007, 1_000_003) | sizes.generic_primes(61, 256)
    named |= sizes.SPECIAL_PRIMES | sizes.powers_of_two(4, 10, 32)
    entrants: list[tuple[str, Callable[[int], qba.Program], int]]
    entrants = [(name, ours.program, size) for name, size in named.items()]
    entrants += [(f"{size:,}, measured", _measured, size) for size in (101, 1009)]
    heavy_hex = FakeFez().coupling_map
    for name, build, size in entrants:
        width = build(size).num_qubits
        graphs = {"line": CouplingMap.from_line(width)}
        if width < heavy_hex.size():
            side = math.isqrt(width) + 2
            graphs |= {"heavy-hex": heavy_hex, "grid": CouplingMap.from_grid(side, side)}
        plain = timed(partial(_compiled, build, None), size)
        unrouted = _circuit(plain.value)
        for graph, couplings in graphs.items():
            edges = "line" if graph == "line" else list(couplings.get_edges())
            routed = timed(partial(_compiled, build, edges), size)
            row = {
                "N": name,
                "graph": graph,
                "all-to-all": count_cx(unrouted),
                "ours": _costs(_circuit(routed.value)),
                "seconds": routed.seconds,
                "slowdown": routed.seconds / plain.seconds,
            }
            if count_cx(unrouted) <= _PEERS_UP_TO:
                row["qiskit"] = _costs(by_qiskit(unrouted, couplings))
                row["pytket"] = _by_pytket(unrouted, couplings)
            if size.bit_count() == 1 and graph == "line":
                row["synth_qft_line"] = _costs(synth_qft_line(width))
            yield row
    yield from _bands()


def _bands() -> Iterator[Row]:
    for width in 20, 32, 50, 100:
        exact, banded = (qba.qft(2**width, epsilon=epsilon) for epsilon in (0.0, 1e-3))
        circuits = {
            "exact": _circuit(qba.compile(exact, coupling="line")),
            "default": _circuit(qba.compile(banded, coupling="line")),
            "shallow": _circuit(qba.compile(banded, coupling="line", shallow=True)),
            "qiskit": by_qiskit(_circuit(qba.compile(banded)), CouplingMap.from_line(width)),
        }
        yield {"N": f"2^{width}", "graph": "band"} | {k: _costs(c) for k, c in circuits.items()}


def by_qiskit(circuit: QuantumCircuit, couplings: CouplingMap) -> QuantumCircuit:
    route = partial(qiskit_peers.to_gates, circuit, coupling_map=couplings)
    return min((route(seed_transpiler=seed) for seed in _SEEDS), key=count_cx)


def tables(rows: list[Row]) -> dict[str, str]:
    def costs(row: Row, who: str) -> str:
        return "{:,} ({:,})".format(*row[who]) if row.get(who) else ""

    def on(graph: str, peers: dict[str, str]) -> str:
        header = ["N", "all-to-all", "qba-ir", "×", *peers.values(), "compile time, ×"]
        lines = (
            [
                row["N"],
                row["all-to-all"],
                costs(row, "ours"),
                f"{row['ours'][0] / row['all-to-all']:.2f}",
                *(costs(row, peer) for peer in peers),
                row["slowdown"],
            ]
            for row in select(rows, graph=graph)
        )
        return table(header, lines)

    routers = {"qiskit": "Qiskit", "pytket": "pytket"}
    forms = ("exact", "default", "shallow", "qiskit")
    bands = (
        [row["N"], *(costs(row, form) for form in forms)] for row in select(rows, graph="band")
    )
    return {
        "band": table(["N", "exact", "default", "`shallow=True`", "Qiskit"], bands),
        "line": on("line", routers | {"synth_qft_line": "`synth_qft_line`"}),
        "heavy-hex": on("heavy-hex", routers),
        "grid": on("grid", routers),
    }


def _measured(size: int) -> qba.Program:
    return qba.measured_qft(size, "heralded", 1e-2)


def _compiled(
    build: Callable[[int], qba.Program], coupling: Coupling | None, size: int
) -> qba.Program:
    return qba.compile(build(size), coupling=coupling)


def _circuit(gates: qba.Program) -> QuantumCircuit:
    return qba.lower(gates, "qiskit").remove_final_measurements(inplace=False)


def _costs(circuit: QuantumCircuit) -> tuple[int, int]:
    return count_cx(circuit), circuit.depth(lambda step: len(step.qubits) == 2)


def _by_pytket(circuit: QuantumCircuit, couplings: CouplingMap) -> object:
    edges = sorted({tuple(sorted(edge)) for edge in couplings.get_edges()})
    return in_other_python("PYTKET_PYTHON", _PYTKET, [qasm2.dumps(circuit), edges])
