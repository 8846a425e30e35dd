"""The Fourier transform of any size as a Qiskit gate, a transpiler, and the Qiskit backend."""

from qba_ir.adapter import needs_extra

with needs_extra("qiskit"):
    from qba_qiskit.gate import QFTNGate
    from qba_qiskit.lowering import append_measured
    from qba_qiskit.stages import STAGES
    from qba_qiskit.transpiler import transpile

__all__ = ["STAGES", "QFTNGate", "append_measured", "transpile"]
