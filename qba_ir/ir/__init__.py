"""The intermediate representation: operations, programs, their graph and their text."""

from qba_ir.ir.arithmetic import Add, Arithmetic, Lookup, Toffoli
from qba_ir.ir.blocks import BlockEncodedDiag, Prepare, Unitary
from qba_ir.ir.claim import Transform
from qba_ir.ir.decompose import decompose
from qba_ir.ir.domain import Domain
from qba_ir.ir.fourier import QFT, Fourier
from qba_ir.ir.gate import Gate
from qba_ir.ir.graph import dependency_graph
from qba_ir.ir.layout import Layout
from qba_ir.ir.measurement import Conditioned, Measure, Postselect
from qba_ir.ir.operations import Operation
from qba_ir.ir.parameter import Parameter
from qba_ir.ir.parser import parse
from qba_ir.ir.phase_poly import PhasePoly
from qba_ir.ir.program import Program
from qba_ir.ir.readout import Readout
from qba_ir.ir.register import Register
from qba_ir.ir.rewrite import rewrite

__all__ = [
    "QFT",
    "Add",
    "Arithmetic",
    "BlockEncodedDiag",
    "Conditioned",
    "Domain",
    "Fourier",
    "Gate",
    "Layout",
    "Lookup",
    "Measure",
    "Operation",
    "Parameter",
    "PhasePoly",
    "Postselect",
    "Prepare",
    "Program",
    "Readout",
    "Register",
    "Toffoli",
    "Transform",
    "Unitary",
    "decompose",
    "dependency_graph",
    "parse",
    "rewrite",
]
