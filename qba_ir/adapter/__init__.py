"""The kit for a backend's author. The built-in backends import this and `qba_ir`, and no more."""

from qba_ir import limits
from qba_ir.adapter import unitaries
from qba_ir.adapter.angles import exact_turns
from qba_ir.adapter.appending import appendix, seating
from qba_ir.adapter.box_names import label
from qba_ir.adapter.expansions import elementary_gates, phase_as_gates, without_global_phase
from qba_ir.adapter.lifting import ProgramBuilder, located
from qba_ir.adapter.native import GateShape, GateSpec
from qba_ir.adapter.outline import Branch, Fixed, Outline, Step, as_steps, clifford_phase, takes
from qba_ir.adapter.routers import check_width, has_small_angles, refuse_feed_forward, routing_seeds
from qba_ir.adapter.stretches import Optimizer, in_rounds
from qba_ir.adapter.textbook import as_qft
from qba_ir.extras import needs_extra, require
from qba_ir.ir.claim import DEFAULT_EPSILON
from qba_ir.ir.gate import GATE_SHAPES
from qba_ir.ir.notation import format_integer
from qba_ir.ir.numbers import integer, reduce_turns, to_radians, tolerance
from qba_ir.ir.operations import ComplexArray, localized
from qba_ir.ir.readout_text import format_readout
from qba_ir.reference.simulator import check_fits
from qba_ir.runtime.chip import Chip
from qba_ir.runtime.devices import ChipDevice, Device, OnSubmit, Values
from qba_ir.runtime.raw_shots import count_outcomes, split_runs
from qba_ir.runtime.shots import count_rows, in_batches, small_seed
from qba_ir.transforms.grid import Axes, Size

__all__ = [
    "DEFAULT_EPSILON",
    "GATE_SHAPES",
    "Axes",
    "Branch",
    "Chip",
    "ChipDevice",
    "ComplexArray",
    "Device",
    "Fixed",
    "GateShape",
    "GateSpec",
    "OnSubmit",
    "Optimizer",
    "Outline",
    "ProgramBuilder",
    "Size",
    "Step",
    "Values",
    "appendix",
    "as_qft",
    "as_steps",
    "check_fits",
    "check_width",
    "clifford_phase",
    "count_outcomes",
    "count_rows",
    "elementary_gates",
    "exact_turns",
    "format_integer",
    "format_readout",
    "has_small_angles",
    "in_batches",
    "in_rounds",
    "integer",
    "label",
    "limits",
    "localized",
    "located",
    "needs_extra",
    "phase_as_gates",
    "reduce_turns",
    "refuse_feed_forward",
    "require",
    "routing_seeds",
    "seating",
    "small_seed",
    "split_runs",
    "takes",
    "to_radians",
    "tolerance",
    "unitaries",
    "without_global_phase",
]
