"""Putting a circuit of gates on a graph. `docs/routing.md` explains the method."""
