"""The Fourier transform of any size as a Cirq gate, and the Cirq backend."""

from qba_ir.adapter import needs_extra

with needs_extra("cirq"):
    from qba_cirq.gate import QFTNGate, json_resolver
    from qba_cirq.lowering import append_measured
    from qba_cirq.transformer import optimize

__all__ = ["QFTNGate", "append_measured", "json_resolver", "optimize"]
