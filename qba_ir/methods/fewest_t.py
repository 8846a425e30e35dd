"""Choosing a construction for the targets that count Toffoli and T gates."""

from collections.abc import Sequence
from dataclasses import replace

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir import Program
from qba_ir.ir.domain import qubits_for
from qba_ir.methods.arithmetic import MIN_EPSILON
from qba_ir.methods.chirp import factor_twos
from qba_ir.synthesis.fault_tolerant.budget import MIN_BUDGET
from qba_ir.synthesis.fault_tolerant.planning import make_plan
from qba_ir.synthesis.truncation import error_gain, halving_heralds

_DEFAULT_ERROR = 1e-10


def methods_for_t(size: int, method: str, epsilon: float) -> list[str]:
    """The methods that `method` leaves to choose from. The periodic one loses to adders."""
    twos, odd = factor_twos(size)
    if method != "auto" or odd == 1:
        return ["radix2" if method == "auto" else method]
    exact = ["mixed-radix" if twos else "dense"] if odd < 1 << limits.UNITARY_QUBITS else []
    adders_apply = epsilon >= MIN_EPSILON and qubits_for(size) <= limits.ARITHMETIC_BITS
    return exact if exact and not adders_apply else [*exact, "arithmetic"]


def fewest_t(
    candidates: Sequence[Program],
    target: str,
    epsilon: float,
    max_ancillas: int | None = None,
    controlled: bool = False,
) -> Program:
    """The cheapest for each accepted shot, with all that it leaves of `epsilon` as its budget.

    `max_ancillas` counts the ones that compilation adds, too.
    """
    # Zero padding cannot meet epsilon, so its rotations get that much on top.
    bounds = (epsilon + p.error_bound * (p.error_bound > epsilon) for p in candidates)
    ready = [replace(within(*pair), target=target) for pair in zip(candidates, bounds, strict=True)]
    if len(ready) == 1 and max_ancillas is None:
        return ready[0]
    plans = [make_plan(program.controlled() if controlled else program) for program in ready]
    ancillas = [plan.num_qubits - plan.program.data_qubits for plan in plans]
    fitting = [i for i, n in enumerate(ancillas) if max_ancillas is None or n <= max_ancillas]
    if not fitting:
        raise QbaError(
            f"the target {target} needs {min(ancillas)} ancillas here, "
            f"but max_ancillas is {max_ancillas}"
        )
    return ready[min(fitting, key=lambda i: plans[i].t_count * 2 ** halving_heralds(ready[i]))]


def funded(program: Program) -> Program:
    """`program`, with a budget added to its bound if it has none."""
    if program.error_budget:
        return program
    bound, budget = program.error_bound + _DEFAULT_ERROR, _DEFAULT_ERROR / error_gain(program)
    return replace(program, error_bound=bound, error_budget=budget)


def within(program: Program, epsilon: float) -> Program:
    """`program` with `epsilon` for its bound, and the difference added to its budget."""
    slack = epsilon - program.error_bound
    if program.error_budget + slack < 0:
        spent = program.error_bound - program.error_budget
        raise QbaError(f"epsilon is too small: the program's error is {spent:.3g} already")
    if program.error_budget == program.error_bound and error_gain(program) == 1:
        budget = epsilon  # Subtracting would lose a tiny epsilon in rounding.
    else:
        budget = program.error_budget + min(slack, slack / error_gain(program))
    program = replace(program, error_bound=epsilon, error_budget=min(budget, epsilon))
    if program.error_budget < MIN_BUDGET:
        make_plan(program)  # It refuses all but what is exact in Clifford+T.
    return program
