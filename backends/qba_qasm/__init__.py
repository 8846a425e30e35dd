"""OpenQASM 2 and 3, written directly and at full precision."""

from qba_qasm.backend import Qasm2Backend, Qasm3Backend

__all__ = ["Qasm2Backend", "Qasm3Backend"]
