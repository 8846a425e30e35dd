"""Costs in words and table cells."""

from qba_ir.pipeline.estimation import Estimate


def counts(costs: Estimate) -> dict[str, str]:
    """The qubits and the gates that matter for the target."""
    if costs.t is None:
        gates = {"CX": costs.cx, "gates": costs.gates, "depth": costs.depth}
        shown = {name: _count(count, costs) for name, count in gates.items()}
    else:
        shown = {"Toffoli": f"{costs.toffoli:,}", "T": _count(costs.t, costs)}
    return {"qubits": f"{costs.qubits:,}", **shown}


def caveat(costs: Estimate) -> str:
    if costs.t is None:
        return "~ marks an estimate: the circuit is too large to count quickly"
    return "~ marks an estimate: a rotation's T gates are predicted until it is synthesised"


def _count(count: int, costs: Estimate) -> str:
    return f"{count:,}" if costs.exact else f"~{count:,}"


def format_success(costs: Estimate) -> str:
    probability = costs.success_probability
    return "unknown" if probability is None else f"{probability:.4g}"


def format_error(costs: Estimate) -> str:
    return f"{costs.error_bound:.3g}"
