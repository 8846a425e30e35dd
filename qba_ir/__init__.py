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
from qba_ir.pipeline.compiler import DEFAULT_PASSES, compile
from qba_ir.pipeline.estimation import Estimate, estimate
from qba_ir.pipeline.lowering import lower
from qba_ir.pipeline.plugins import Backend, Simulator
from qba_ir.reference.simulator import operator, simulate
from qba_ir.runtime.decoder import Decoder
from qba_ir.runtime.devices import DeviceBackend, Job, prepare_job
from qba_ir.runtime.execution import run
from qba_ir.runtime.result import Result
from qba_ir.transforms import classical_bluestein, dft, qft

__all__ = [
    "DEFAULT_PASSES",
    "QFT",
    "Backend",
    "BlockEncodedDiag",
    "Decoder",
    "DeviceBackend",
    "Estimate",
    "Gate",
    "Job",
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
    "Result",
    "Simulator",
    "Transform",
    "Unitary",
    "classical_bluestein",
    "compile",
    "decompose",
    "dependency_graph",
    "dft",
    "estimate",
    "lower",
    "operator",
    "parse",
    "prepare_job",
    "qft",
    "rewrite",
    "run",
    "simulate",
]
