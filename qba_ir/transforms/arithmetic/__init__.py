"""The transform from adders, for machines that charge for Toffoli and T gates."""

from qba_ir.transforms.arithmetic.plan import MIN_EPSILON
from qba_ir.transforms.arithmetic.programs import arithmetic, measured_arithmetic, steps_of

__all__ = ["MIN_EPSILON", "arithmetic", "measured_arithmetic", "steps_of"]
