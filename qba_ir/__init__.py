"""A quantum Fourier transform of any size, compiled once for Qiskit, Cirq and PennyLane."""

from qba_ir.adapter.lifting import lift
from qba_ir.errors import LimitError, MissingDependencyError, ParseError, QbaError
from qba_ir.ir import (
    QFT,
    Add,
    BlockEncodedDiag,
    Conditioned,
    Domain,
    Fourier,
    Gate,
    Layout,
    Lookup,
    Measure,
    Operation,
    Parameter,
    PhasePoly,
    Postselect,
    Prepare,
    Program,
    Readout,
    Register,
    Toffoli,
    Transform,
    Unitary,
    decompose,
    dependency_graph,
    parse,
    rewrite,
)
from qba_ir.methods.bluestein import classical_bluestein
from qba_ir.pipeline.compiler import DEFAULT_PASSES, compile
from qba_ir.pipeline.estimation import Estimate, estimate
from qba_ir.pipeline.lowering import lower
from qba_ir.pipeline.plugins import Backend, Simulator
from qba_ir.reference.simulator import operator, simulate
from qba_ir.runtime.decoder import Decoder
from qba_ir.runtime.devices import DeviceBackend, Job, prepare_job
from qba_ir.runtime.execution import run
from qba_ir.runtime.result import Result
from qba_ir.transforms.cosine import dct, dst
from qba_ir.transforms.measured import measured_dft, measured_qft
from qba_ir.transforms.modular import add_mod, uniform
from qba_ir.transforms.unitary import dft, qft

__version__ = "0.1.0"

__all__ = [
    "DEFAULT_PASSES",
    "QFT",
    "Add",
    "Backend",
    "BlockEncodedDiag",
    "Conditioned",
    "Decoder",
    "DeviceBackend",
    "Domain",
    "Estimate",
    "Fourier",
    "Gate",
    "Job",
    "Layout",
    "LimitError",
    "Lookup",
    "Measure",
    "MissingDependencyError",
    "Operation",
    "Parameter",
    "ParseError",
    "PhasePoly",
    "Postselect",
    "Prepare",
    "Program",
    "QbaError",
    "Readout",
    "Register",
    "Result",
    "Simulator",
    "Toffoli",
    "Transform",
    "Unitary",
    "add_mod",
    "classical_bluestein",
    "compile",
    "dct",
    "decompose",
    "dependency_graph",
    "dft",
    "dst",
    "estimate",
    "lift",
    "lower",
    "measured_dft",
    "measured_qft",
    "operator",
    "parse",
    "prepare_job",
    "qft",
    "rewrite",
    "run",
    "simulate",
    "uniform",
]
