"""The Fourier transform of any size as a PennyLane operation, and the PennyLane backend."""

from qba_ir.adapter import needs_extra

with needs_extra("pennylane"):
    from qba_pennylane import hooks
    from qba_pennylane.lowering import append_measured
    from qba_pennylane.operation import QFTN
    from qba_pennylane.transform import optimize

hooks.install()

__all__ = ["QFTN", "append_measured", "optimize"]
