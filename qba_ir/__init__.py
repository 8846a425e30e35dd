"""A quantum Fourier transform of any size, compiled once for Qiskit, Cirq and PennyLane."""

from qba_ir.errors import LimitError, MissingDependencyError, ParseError, QbaError
from qba_ir.ir import (
    QFT,
    BlockEncodedDiag,
    Gate,
    Operation,
    PhasePoly,
    Postselect,
    Prepare,
    Program,
    Register,
    Transform,
    Unitary,
    decompose,
    dependency_graph,
    parse,
    rewrite,
)
from qba_ir.plugins import Backend, Simulator
from qba_ir.simulator import operator, simulate

__all__ = [
    "QFT",
    "Backend",
    "BlockEncodedDiag",
    "Gate",
    "LimitError",
    "MissingDependencyError",
    "Operation",
    "ParseError",
    "PhasePoly",
    "Postselect",
    "Prepare",
    "Program",
    "QbaError",
    "Register",
    "Simulator",
    "Transform",
    "Unitary",
    "decompose",
    "dependency_graph",
    "operator",
    "parse",
    "rewrite",
    "simulate",
]
