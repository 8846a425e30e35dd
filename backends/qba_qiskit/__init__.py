"""The Fourier transform of any size as a Qiskit gate, and the Qiskit backend."""

from qba_ir.native import requires_sdk

with requires_sdk("qiskit"):
    from qba_qiskit.gate import QFTNGate

__all__ = ["QFTNGate"]
