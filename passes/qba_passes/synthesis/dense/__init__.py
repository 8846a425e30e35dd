"""Synthesis of a small dense unitary into CX and one-qubit gates."""

from qba_passes.synthesis.dense.synthesize import synthesize_unitary

__all__ = ["synthesize_unitary"]
