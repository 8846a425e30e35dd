"""Transforms that end in a measurement, and so need to undo nothing."""

from qba_ir.methods.measured.candidates import MEASURED_METHODS

__all__ = ["MEASURED_METHODS"]
