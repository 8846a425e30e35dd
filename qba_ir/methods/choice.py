"""The one choice among methods: the least cost for each accepted shot."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeVar

from qba_ir.errors import QbaError
from qba_ir.ir import Program
from qba_ir.methods.records import Method, Request, methods_for
from qba_ir.synthesis.budget import halving_heralds, within
from qba_ir.synthesis.cx_cost import count_two_qubit_gates, predict_cx
from qba_ir.synthesis.fault_tolerant.planning import Plan, make_plan, require_reachable
from qba_ir.synthesis.feed_forward import before_feed_forward, semiclassical
from qba_ir.synthesis.truncation import approximated, with_budget

#: Predictions this close may be in the wrong order: with all qubits connected, and on a graph,
#: which doubles the CX of some methods and leaves those of a dense block as they are.
CLOSE_CALL, CLOSE_CALL_ON_A_GRAPH = 1.25, 2.5
# Transforms up to this width are quick to compile.
_COUNTED_QUBITS = 32
_Item = TypeVar("_Item", bound="Candidate")


class Referee(NamedTuple):
    """Settles the order of candidates whose predictions are within `margin`, by compiling them."""

    compile: Callable[[Program], Program]
    margin: float


@dataclass(frozen=True)
class Candidate:
    """A construction, which is to be put under `controls` and perhaps made `dynamic`."""

    program: Program
    controls: int = 0
    dynamic: bool = False

    @cached_property
    def finished(self) -> Program:
        return semiclassical(approximated(self.program)) if self.dynamic else self.program

    @cached_property
    def controlled(self) -> Program:
        program = self.finished
        for _ in range(self.controls):
            program = program.controlled()
        return program

    @cached_property
    def cost(self) -> float:
        """The predicted T gates or CX, whichever its target charges for."""
        if self.program.machine.counts_t:
            return self._plan.t_count * self.shots
        static = before_feed_forward(self.program) if self.dynamic else self.controlled
        return predict_cx(static) * self.shots

    @property
    def shots(self) -> int:
        """How many it takes for one to be accepted."""
        return 1 << halving_heralds(self.program)

    @property
    def ancillas(self) -> int:
        """Where T gates count, those that compiling adds are included, if it may yet fit."""
        allowed = self.program.max_ancillas
        if allowed is not None and self.program.ancillas <= allowed:
            return self._plan.num_qubits - self.controlled.data_qubits
        return self.program.ancillas

    @cached_property
    def _plan(self) -> Plan:
        return make_plan(self.controlled)


def choose(request: Request, referee: Referee | None = None) -> Program:
    """The cheapest program that meets `request`."""
    return cheapest(candidates(request), referee).finished


def cheapest(found: Sequence[_Item], referee: Referee | None = None) -> _Item:
    if len(found) == 1:
        return found[0]
    best = min(found, key=lambda candidate: candidate.cost)
    program = best.program
    if not referee or program.machine.counts_t or program.data_qubits > _COUNTED_QUBITS:
        return best
    close = [candidate for candidate in found if candidate.cost <= referee.margin * best.cost]
    if len(close) == 1:
        return best
    return min(close, key=lambda c: count_two_qubit_gates(referee.compile(c.controlled)) * c.shots)


def candidates(request: Request) -> list[Candidate]:
    """Every construction that meets `request` and could be the cheapest, in the methods' order."""
    found: list[Candidate] = []
    reasons: list[str] = []
    # The methods of any size come last. Their cost shows whether a matrix is worth building.
    for method in reversed(methods_for(request)):
        least = 0 if request.counts_t else method.least_cx(request.size)
        if least and any(least > 2 * replace(other, controls=0).cost for other in found):
            continue
        try:
            found[:0] = _built(method, request)
        except QbaError as error:
            if request.method != "auto":
                raise
            reasons.append(str(error))
    if not found:
        kind = "measured" if request.measured else "unitary"
        raise QbaError(f"no {kind} method fits epsilon={request.epsilon}: {'; '.join(reasons)}")
    return found


def _built(method: Method, request: Request) -> list[Candidate]:
    programs = method.build(request.size, request.sign, request.epsilon)
    found = [
        Candidate(_funded(program, request), request.controls, request.dynamic)
        for program in programs
    ]
    if (allowed := request.max_ancillas) is None:
        return found
    if not (fitting := [candidate for candidate in found if candidate.ancillas <= allowed]):
        needed = f"{min(c.ancillas for c in found)} ancillas{' or more' * request.counts_t}"
        raise QbaError(f"{method.name} needs {needed}, but max_ancillas is {allowed}")
    return fitting


def _funded(program: Program, request: Request) -> Program:
    """`program` for the target, with a budget from what it leaves of epsilon."""
    epsilon = request.epsilon
    # An exact method that was asked for by name keeps every rotation.
    if request.measured or (request.method == "auto" and not request.counts_t):
        program = with_budget(program, epsilon)
    if not request.counts_t:
        return replace(program, target=request.target)
    # Zero padding cannot meet epsilon, so its rotations get that much on top.
    program = within(program, epsilon + program.error_bound * (program.error_bound > epsilon))
    program = replace(program, target=request.target, max_ancillas=request.max_ancillas)
    return require_reachable(program)
