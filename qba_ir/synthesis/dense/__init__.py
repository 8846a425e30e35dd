"""Synthesis of a small dense unitary into CX and one-qubit gates."""
