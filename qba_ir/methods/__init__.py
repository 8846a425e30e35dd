"""Fourier transforms of any size: one module for each method, and the choice between them."""

from qba_ir.methods.bluestein import classical_bluestein
from qba_ir.methods.choice import DEFAULT_EPSILON, METHODS, alternatives, dft, qft

__all__ = ["DEFAULT_EPSILON", "METHODS", "alternatives", "classical_bluestein", "dft", "qft"]
