"""The machines that a program can be compiled for. To add one, add a `Target` to `TARGETS`."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from qba_ir.errors import QbaError
from qba_ir.ir.arithmetic import Toffoli
from qba_ir.ir.gate import Gate
from qba_ir.ir.parameter import Affine


@dataclass(frozen=True)
class Target:
    """A machine's gates, the passes that end in them, and what it charges for.

    Attributes:
        has_gate: Whether a compiled program may hold this gate, conditioned or not.
        passes: Its own, which run where `expand-for-target` stands in the pipeline. They are
            given phases, state preparations and swaps as they are.
        after_routing: More of its own, which wait until every CX is on the graph, if there is one.
        counts_t: Whether it charges for Toffoli and T gates, and not for two-qubit gates.
        format_version: The first version of the text format that can name it.
    """

    name: str
    has_gate: Callable[[Gate | Toffoli], bool]
    passes: tuple[str, ...] = ()
    after_routing: tuple[str, ...] = ()
    counts_t: bool = False
    format_version: int = 1

    @property
    def has_rzz(self) -> bool:
        return self.has_gate(_STRONGEST_RZZ)


_STRONGEST_RZZ = Gate("rzz", (0, 1), Fraction(1, 4))


def _is_cx_or_rotation(gate: Gate | Toffoli) -> bool:
    return isinstance(gate, Gate) and (len(gate.qubits) < 2 or gate.name == "cx")


def _is_rzz_or_rotation(gate: Gate | Toffoli) -> bool:
    """IBM takes an angle in (0, π/2]. Of one with a parameter, that cannot be known yet."""
    if isinstance(gate, Gate) and gate.name == "rzz":
        return isinstance(gate.turns, Affine) or 0 < gate.turns <= _STRONGEST_RZZ.turns
    return len(gate.qubits) < 2


TARGETS = {
    target.name: target
    for target in (
        Target("cx", _is_cx_or_rotation),
        Target(
            "toffoli",
            lambda gate: isinstance(gate, Toffoli) or _is_cx_or_rotation(gate),
            passes=("expand-to-toffolis",),
            counts_t=True,
        ),
        Target(
            "clifford+t",
            lambda gate: isinstance(gate, Gate) and _is_cx_or_rotation(gate) and gate.is_clifford_t,
            passes=("expand-to-toffolis", "synthesize-rotations", "expand-toffolis"),
            counts_t=True,
        ),
        Target(
            "rzz",
            _is_rzz_or_rotation,
            passes=("synthesize-pairs", "drop-trivial", "simplify-gates"),
            after_routing=("fuse-rzz",),
            format_version=2,
        ),
    )
}


def target_named(name: str) -> Target:
    if not isinstance(name, str) or name not in TARGETS:
        raise QbaError(f"unknown target {name!r}; choose from {', '.join(TARGETS)}")
    return TARGETS[name]
