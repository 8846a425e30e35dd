"""Costs in words and table cells."""

from qba_ir.pipeline.estimation import Estimate

ESTIMATED = "~ marks an estimate: the circuit is too large to count quickly"


def format_count(count: int, costs: Estimate) -> str:
    return f"{count:,}" if costs.exact else f"~{count:,}"


def format_success(costs: Estimate) -> str:
    probability = costs.success_probability
    return "unknown" if probability is None else f"{probability:.4g}"


def format_error(costs: Estimate) -> str:
    return f"{costs.error_bound:.3g}"
