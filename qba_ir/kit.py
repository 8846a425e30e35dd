"""The kit for a pass's author. The built-in passes import this from the core, and no more."""

from qba_ir.errors import LimitError, QbaError
from qba_ir.ir import (
    QFT,
    Conditioned,
    Fourier,
    Gate,
    Measure,
    Operation,
    PhasePoly,
    Postselect,
    Program,
    Register,
    Unitary,
    decompose,
)
from qba_ir.ir.decompose import swaps_home, without_swaps
from qba_ir.ir.gate import GATE_SHAPES
from qba_ir.ir.numbers import tolerance
from qba_ir.ir.operations import inverted
from qba_ir.methods.opening import open_fouriers
from qba_ir.methods.sandwich import Sandwich, is_alike, later_on
from qba_ir.synthesis.arithmetic import expand_arithmetic
from qba_ir.synthesis.blocks import synthesize_blocks
from qba_ir.synthesis.context import AdaptivePass, Context, Pass
from qba_ir.synthesis.fault_tolerant.expansion import expand_to_toffolis
from qba_ir.synthesis.fault_tolerant.rotations import synthesize_rotations
from qba_ir.synthesis.fault_tolerant.toffolis import expand_toffolis
from qba_ir.synthesis.feed_forward import semiclassical
from qba_ir.synthesis.gate_bound import check_gate_limit
from qba_ir.synthesis.phases.swaps import absorb_swaps
from qba_ir.synthesis.phases.synthesize import synthesize_phases
from qba_ir.synthesis.postselection import defer_postselections
from qba_ir.synthesis.routing.coupling import Wiring
from qba_ir.synthesis.routing.programs import route
from qba_ir.synthesis.rzz.fusion import fuse_rzz
from qba_ir.synthesis.rzz.pairs import synthesize_pairs
from qba_ir.synthesis.truncation import approximated

__all__ = [
    "GATE_SHAPES",
    "QFT",
    "AdaptivePass",
    "Conditioned",
    "Context",
    "Fourier",
    "Gate",
    "LimitError",
    "Measure",
    "Operation",
    "Pass",
    "PhasePoly",
    "Postselect",
    "Program",
    "QbaError",
    "Register",
    "Sandwich",
    "Unitary",
    "Wiring",
    "absorb_swaps",
    "approximated",
    "check_gate_limit",
    "decompose",
    "defer_postselections",
    "expand_arithmetic",
    "expand_to_toffolis",
    "expand_toffolis",
    "fuse_rzz",
    "inverted",
    "is_alike",
    "later_on",
    "open_fouriers",
    "route",
    "semiclassical",
    "swaps_home",
    "synthesize_blocks",
    "synthesize_pairs",
    "synthesize_phases",
    "synthesize_rotations",
    "tolerance",
    "without_swaps",
]
