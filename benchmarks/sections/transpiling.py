"""`qba_qiskit.transpile` beside other compilers, on whole algorithms.

pytket and UCC run in the Pythons that the variables PYTKET_PYTHON and UCC_PYTHON name.
"""

import time
from collections.abc import Callable, Iterator
from functools import partial
from statistics import geometric_mean, median
from typing import Any

import numpy as np
import qiskit
from qiskit import QuantumCircuit, qasm2
from qiskit_ibm_runtime.fake_provider import FakeFez

from benchmarks import circuits
from benchmarks.isolation import in_other_python
from benchmarks.noisy_chip import distributions
from benchmarks.records import Row, select
from benchmarks.tables import figure, table
from qba_qiskit import transpile
from qba_qiskit.calibration import faults
from qba_qiskit.transpiler import count_pairs

_SEEDS = range(8)
_BASIS = ["cz", "rz", "sx", "x"]
_ESTIMATED_BITS = (4, 6, 8, 10)
_PEER = """
import json, sys, time
{}
texts, edges = json.load(sys.stdin)
found = []
for text in texts[:1] + texts:  # The first run finishes the lazy imports.
    circuit, start = read(text), time.process_time()
    found.append([*costs(circuit, edges), time.process_time() - start])
print(json.dumps(found[1:]))
"""
_PYTKET = """
from pytket import OpType, passes
from pytket.architecture import Architecture
from pytket.qasm import circuit_from_qasm_str

def read(text):
    return circuit_from_qasm_str(text, maxwidth=64)

def costs(circuit, edges):
    passes.FullPeepholeOptimise().apply(circuit)
    if edges:
        passes.DefaultMappingPass(Architecture(edges)).apply(circuit)
        passes.AutoRebase({OpType.CX, OpType.TK1}).apply(circuit)
        passes.KAKDecomposition(allow_swaps=False).apply(circuit)
        passes.CliffordSimp(allow_swaps=False).apply(circuit)
        passes.SynthesiseTket().apply(circuit)
    return circuit.n_2qb_gates(), circuit.depth_2q()
"""
_UCC = """
import ucc
from qiskit import QuantumCircuit
read = QuantumCircuit.from_qasm_str

def costs(circuit, edges):
    gates = ucc.compile(circuit)
    return gates.count_ops().get("cx", 0), gates.depth(lambda step: step.name == "cx")
"""


def measure() -> Iterator[Row]:
    device = FakeFez()
    edges = sorted({tuple(sorted(edge)) for edge in device.coupling_map})
    machines: dict[str, dict[str, Any]] = {
        "heavy-hex": {"coupling_map": device.coupling_map, "basis_gates": _BASIS},
        "all-to-all": {"basis_gates": _BASIS},
        "fake_fez": {"backend": device},
    }
    named = {name: build() for name, build in (circuits.FAMILY | circuits.OTHERS).items()}
    gates = ["cx", "h", "rx", "ry", "rz"]
    opened = qiskit.transpile(list(named.values()), basis_gates=gates, optimization_level=0)
    texts = list(map(qasm2.dumps, opened))

    def peer(variable: str, script: str, graph: object) -> dict[str, Any]:
        found = in_other_python(variable, _PEER.format(script), [texts, graph])
        return dict(zip(named, found or (), strict=False))

    peers = {
        "heavy-hex": {"pytket": peer("PYTKET_PYTHON", _PYTKET, edges)},
        "all-to-all": {
            "pytket": peer("PYTKET_PYTHON", _PYTKET, None),
            "ucc": peer("UCC_PYTHON", _UCC, None),
        },
    }
    transpile(circuits.qft(4), device)  # Finishes the lazy imports.
    for machine, options in machines.items():
        for name in named if machine in peers else circuits.FAMILY:
            theirs = [_costs(partial(_level_3, named[name], seed, options)) for seed in _SEEDS]
            ours = partial(transpile, named[name], seed_transpiler=0, **options)
            yield {
                "machine": machine,
                "circuit": name,
                "qiskit": [*min(theirs)[:2], median(run[2] for run in theirs)],
                "ours": sorted(_costs(ours) for _ in range(3))[1],
                **{who: found.get(name) for who, found in peers.get(machine, {}).items()},
            }
    yield from (_phase_estimation(bits, device) for bits in _ESTIMATED_BITS)


def _level_3(circuit: QuantumCircuit, seed: int, options: dict[str, Any]) -> QuantumCircuit:
    return qiskit.transpile(circuit, optimization_level=3, seed_transpiler=seed, **options)


def _costs(run: Callable[[], QuantumCircuit]) -> tuple[int, int, float]:
    start = time.process_time()
    circuit = run()
    seconds = time.process_time() - start
    return *count_pairs(circuit), seconds


def _phase_estimation(bits: int, device: Any) -> Row:
    """The phase has exactly `bits` digits, so without noise every shot would be right."""
    answer = (1 << bits) // 3
    circuit = circuits.phase_estimation(bits, answer / 2**bits)
    attempts = (_level_3(circuit, seed, {"backend": device}) for seed in _SEEDS)
    contenders = {
        "qiskit": min(attempts, key=lambda attempt: faults(attempt, device.target)),
        "ours": transpile(circuit, device, seed_transpiler=0),
    }
    row: Row = {"machine": "noise", "bits": bits}
    for who, isa in contenders.items():
        (outcomes,) = distributions(isa, [], device.target, np.ones((1, 1)))
        row[who] = [count_pairs(isa)[0], float(outcomes[answer])]
    return row


def tables(rows: list[Row]) -> dict[str, str]:
    def costs(machine: str, peers: dict[str, str]) -> str:
        columns = {"ours": "qba-ir", "qiskit": "Qiskit"} | peers
        lines = (
            [row["circuit"], *(cell(*row[who]) if row[who] else "" for who in columns)]
            for row in select(rows, machine=machine)
        )
        return table(["Circuit", *columns.values()], lines)

    def cell(gates: int, depth: int, seconds: float) -> str:
        return f"{gates:,} ({depth:,}), {figure(seconds)} s"

    def ratios(machine: str) -> list[object]:
        family = [row for row in select(rows, machine=machine) if row["circuit"] in circuits.FAMILY]
        gates, depth, seconds = ([r["ours"][i] / r["qiskit"][i] for r in family] for i in range(3))
        return [machine, *map(geometric_mean, (gates, depth, seconds)), max(seconds)]

    def success(gates: int, share: float) -> str:
        return f"{share:.0%}, {gates} gates"

    header = ["Against Qiskit", "two-qubit gates", "their depth", "time", "time, at worst"]
    noisy = select(rows, machine="noise")
    return {
        "transpile-ratios": table(header, map(ratios, ("heavy-hex", "all-to-all", "fake_fez"))),
        "transpile-heavy-hex": costs("heavy-hex", {"pytket": "pytket"}),
        "transpile-all-to-all": costs("all-to-all", {"pytket": "pytket", "ucc": "UCC"}),
        "transpile-noise": table(
            ["Bits", "qba-ir", "Qiskit"],
            ([row["bits"], success(*row["ours"]), success(*row["qiskit"])] for row in noisy),
        ),
    }
