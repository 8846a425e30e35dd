"""The intermediate representation: operations, programs, their graph and their text."""

from qba_ir.ir.decompose import decompose
from qba_ir.ir.gate import Gate
from qba_ir.ir.graph import dependency_graph
from qba_ir.ir.listing import Transform
from qba_ir.ir.operations import QFT, BlockEncodedDiag, Operation, Postselect, Prepare, Unitary
from qba_ir.ir.parser import parse
from qba_ir.ir.phase_poly import PhasePoly
from qba_ir.ir.program import Program
from qba_ir.ir.register import Register
from qba_ir.ir.rewrite import rewrite

__all__ = [
    "QFT",
    "BlockEncodedDiag",
    "Gate",
    "Operation",
    "PhasePoly",
    "Postselect",
    "Prepare",
    "Program",
    "Register",
    "Transform",
    "Unitary",
    "decompose",
    "dependency_graph",
    "parse",
    "rewrite",
]
