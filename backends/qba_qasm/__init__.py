"""OpenQASM 2, 3 and Amazon Braket's, written directly and at full precision."""

from qba_qasm.backend import BraketBackend, Qasm2Backend, Qasm3Backend

__all__ = ["BraketBackend", "Qasm2Backend", "Qasm3Backend"]
