"""The passes and the error budget of the targets that count Toffoli and T gates."""

from dataclasses import replace

from qba_ir.errors import QbaError
from qba_ir.ir import Program
from qba_ir.ir.numbers import tolerance
from qba_ir.methods.fewest_t import funded, within

UNITARIES = "synthesize-blocks:unitaries_only=true"
_PREPARATION = (
    "drop-trivial",
    "defer-postselect",
    "cancel-inverses",
    "merge-phases",
    "drop-unobserved",
    UNITARIES,
    "simplify-gates",
)
#: These make the gates that `estimate` counts without making them.
EXPANSIONS = {
    "toffoli": ("expand-to-toffolis",),
    "clifford+t": ("expand-to-toffolis", "synthesize-rotations", "expand-toffolis"),
}


def preparing_passes(program: Program) -> tuple[str, ...]:
    """What comes before the expansions."""
    claim = program.transform
    # This transform is built tidy, and finding that out takes seconds at 2,048 bits.
    is_tidy = claim and claim.method == "arithmetic" and not program.is_measured
    return ("defer-postselect", UNITARIES) if is_tidy else _PREPARATION


def retargeted(program: Program, target: str | None, epsilon: float | None = None) -> Program:
    """`program` for `target`, by default its own, with the budget that its rotations may spend."""
    moved = program if target is None else replace(program, target=target)
    if moved.target == "cx":
        if epsilon is not None:
            raise QbaError(f"epsilon applies only to the targets {' and '.join(EXPANSIONS)}")
        return moved
    asked = program.transform.epsilon if program.transform and program.target == "cx" else None
    if epsilon is None and (asked is None or asked < program.error_bound):
        return funded(moved)
    return within(moved, tolerance(asked if epsilon is None else epsilon, "epsilon"))
