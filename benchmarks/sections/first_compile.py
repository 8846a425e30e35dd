"""The sizes that people try first, in a new process, against Qiskit on the same matrices."""

import json
import statistics
import subprocess
import sys
from collections.abc import Iterator

from benchmarks.records import Row, select
from benchmarks.tables import table

_SIZES = (5, 7, 23, 31, 100)
_REPEATS = 3
# Each imports only what its user would, so they are scripts and not functions of this package.
_CONTENDERS = {
    "qba-ir": """
import qba_ir as qba

def build(size):
    return qba.compile(qba.qft(size))
""",
    "Qiskit": """
import numpy as np
from qiskit import QuantumCircuit, transpile

def build(size):
    circuit = QuantumCircuit((size - 1).bit_length())
    matrix = np.eye(1 << circuit.num_qubits, dtype=complex)
    matrix[:size, :size] = np.fft.ifft(np.eye(size), norm="ortho")
    circuit.unitary(matrix, circuit.qubits)
    return transpile(circuit, basis_gates=["cx", "u"], optimization_level=3, seed_transpiler=0)
""",
}
_TIMER = """
import sys, time
if sys.argv[1] == "warm":
    build(11)
start = time.process_time()
for size in sys.argv[2:]:
    build(int(size))
print(time.process_time() - start)
"""
_STARTS = {"cold": "first call", "warm": "later call"}


def measure() -> Iterator[Row]:
    for sizes in [*([size] for size in _SIZES), _SIZES]:
        name = str(sizes[0]) if len(sizes) == 1 else "all five"
        for start in _STARTS:
            row: Row = {"N": name, "start": start}
            for contender, script in _CONTENDERS.items():
                command = [sys.executable, "-c", script + _TIMER, start, *map(str, sizes)]
                runs = (json.loads(subprocess.check_output(command)) for _ in range(_REPEATS))
                row[contender] = statistics.median(runs)
            yield row


def tables(rows: list[Row]) -> dict[str, str]:
    header = [f"{label}, {contender}" for label in _STARTS.values() for contender in _CONTENDERS]
    lines = [
        [name, *(row[contender] for row in select(rows, N=name) for contender in _CONTENDERS)]
        for name in dict.fromkeys(row["N"] for row in rows)
    ]
    return {"first-compile": table(["N", *header], lines)}
