"""The transform from adders, for machines that charge for Toffoli and T gates."""

from qba_ir.methods.arithmetic.method import arithmetic, measured_arithmetic, steps_of
from qba_ir.methods.arithmetic.widths import MIN_EPSILON

__all__ = ["MIN_EPSILON", "arithmetic", "measured_arithmetic", "steps_of"]
