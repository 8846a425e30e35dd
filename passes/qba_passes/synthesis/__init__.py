"""Algorithms that turn structured operations into CX and one-qubit gates."""
