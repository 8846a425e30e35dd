"""The Fourier transform of any size as a PennyLane operation, and the PennyLane backend."""

from qba_ir.native import requires_sdk

with requires_sdk("pennylane"):
    from qba_pennylane.operation import QFTN

__all__ = ["QFTN"]
