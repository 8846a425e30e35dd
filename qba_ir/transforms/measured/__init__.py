"""Transforms that end in a measurement, and so need to undo nothing."""

from qba_ir.transforms.measured.candidates import MEASURED_METHODS

__all__ = ["MEASURED_METHODS"]
