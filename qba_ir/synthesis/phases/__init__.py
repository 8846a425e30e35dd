"""Parity networks: phases, and the gates between them, in CX and one-qubit gates."""
