"""Toffoli and T gates: beside Qualtran for powers of two, and beside our CX circuit for the rest.

Qualtran pins its own SDKs, so it runs in the Python that the variable QUALTRAN_PYTHON names.
"""

from collections.abc import Iterator
from dataclasses import asdict, replace

import qba_ir as qba
from benchmarks import sizes
from benchmarks.isolation import in_other_python, timed
from benchmarks.records import Row, select
from benchmarks.sizes import EPSILON
from benchmarks.tables import table

TARGET = "clifford+t"
_EXPONENTS = (4, 8, 16, 61, 256, 2048)
_WIDEST_COMPILED = 256
_QUALTRAN = """
import json, sys
from importlib.metadata import version
from qualtran.bloqs.qft import ApproximateQFT
from qualtran.resource_counting import QECGatesCost, get_cost_value

epsilon, *widths = json.load(sys.stdin)
bloqs = (ApproximateQFT.from_epsilon(width, epsilon) for width in widths)
costs = (get_cost_value(bloq, QECGatesCost()) for bloq in bloqs)
print(json.dumps([version("qualtran"), *(int(cost.toffoli + cost.and_bloq) for cost in costs)]))
"""


def measure() -> Iterator[Row]:
    answer = in_other_python("QUALTRAN_PYTHON", _QUALTRAN, [EPSILON, *_EXPONENTS])
    version, *theirs = answer or ["(not installed)", *[""] * len(_EXPONENTS)]
    for exponent, toffolis in zip(_EXPONENTS, theirs, strict=True):
        peer = {"qualtran": toffolis, "version": version}
        yield {"kind": "power", "N": f"2^{exponent}", **_costs(1 << exponent), **peer}
    general = sizes.named(31, 1009) | sizes.generic_primes(61, 256, 2048) | sizes.SPECIAL_PRIMES
    for name, size in general.items():
        measured = qba.estimate(qba.measured_qft(size, epsilon=EPSILON, target=TARGET))
        yield {
            "kind": "general",
            "N": name,
            **_costs(size),
            "measured": measured.t,
            "from cx": _from_cx(size) if sizes.width(size) <= _WIDEST_COMPILED else "",
        }
    for step in _estimate(general["256-bit prime"]).steps:
        yield {"kind": "step", **asdict(step)}
    for work, name in [
        (_export, "61-bit prime"),
        (_export, "256-bit prime"),
        (_estimate_t, "2048-bit prime"),
    ]:
        run = timed(work, general[name])
        spent = {"t": run.value, "seconds": run.seconds, "megabytes": run.megabytes}
        yield {"kind": "time", "work": work.__doc__, "N": name, **spent}


def tables(rows: list[Row]) -> dict[str, str]:
    def of(kind: str, columns: dict[str, str], text_columns: int = 1) -> str:
        lines = ([row[key] for key in columns] for row in select(rows, kind=kind))
        return table(list(columns.values()), lines, text_columns)

    ours = {"N": "N", "toffoli": "Toffolis", "t": "T", "qubits": "qubits"}
    others = {"measured": "T, measured", "from cx": "T, from the CX circuit"}
    spent = {"t": "T", "seconds": "CPU seconds", "megabytes": "MB"}
    return {
        "t-general": of("general", ours | others),
        "t-powers": of("power", ours | {"qualtran": f"Toffolis in Qualtran {rows[0]['version']}"}),
        "t-steps": of("step", {"name": "Step", "toffoli": "Toffolis", "t": "T"}),
        "t-times": of("time", {"work": "Work", "N": "N"} | spent, text_columns=2),
    }


def _estimate(size: int) -> qba.Estimate:
    return qba.estimate(qba.qft(size, epsilon=EPSILON, target=TARGET))


def _costs(size: int) -> Row:
    cost = _estimate(size)
    return {"toffoli": cost.toffoli, "t": cost.t, "qubits": cost.qubits}


def _from_cx(size: int) -> int:
    """The T of the CX circuit at half of epsilon, if its rotations share the rest one by one."""
    gates = qba.compile(qba.qft(size, epsilon=EPSILON / 2))
    budget = EPSILON - gates.error_bound
    # As a circuit of the target "toffoli" it is compiled already, so it is given no gradient.
    return qba.estimate(
        replace(gates, target="toffoli", error_bound=EPSILON, error_budget=budget)
    ).t


def _export(size: int) -> int:
    """build, compile and write OpenQASM 3"""
    text: str = qba.lower(qba.compile(qba.qft(size, epsilon=EPSILON, target=TARGET)), "qasm3")
    return text.count("\nt ") + text.count("\ntdg ")


def _estimate_t(size: int) -> int:
    """build and estimate"""
    return _estimate(size).t
