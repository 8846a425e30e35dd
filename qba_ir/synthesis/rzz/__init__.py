"""Synthesis for machines whose two-qubit gate is a ZZ rotation of any angle."""
