"""Compiling an SDK's circuit in place: what cannot be compiled stays, and divides the rest."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from functools import lru_cache
from typing import Generic, TypeVar

from qba_ir.adapter.unitaries import Operations, joined
from qba_ir.errors import LimitError, QbaError
from qba_ir.ir import Fourier, Gate, Operation, PhasePoly, Program, Unitary
from qba_ir.ir.numbers import tolerance
from qba_ir.pipeline.compiler import compile

_Step = TypeVar("_Step")
# Our synthesis doubles in cost with each control, and quadruples with each qubit of a matrix.
_WIDEST_TERM = 7
_WIDEST_MATRIX = 4


def in_rounds(steps: Iterable[tuple[Iterable[Hashable], bool]]) -> list[list[int]]:
    """The positions of steps in as few rounds as can be: those that stay, the others, and so on.

    Args:
        steps: For each, the wires on which it must keep its turn, and whether it stays.
    """
    latest: dict[Hashable, int] = {}
    rounds: defaultdict[int, list[int]] = defaultdict(list)
    for position, (wires, stays) in enumerate(steps):
        used = list(wires)
        earliest = max((latest.get(wire, 0) for wire in used), default=0)
        turn = earliest + (earliest % 2 == stays)
        latest |= dict.fromkeys(used, turn)
        rounds[turn].append(position)
    return [rounds[turn] for turn in range(max(rounds, default=-1) + 1)]


class Optimizer(ABC, Generic[_Step]):
    """Replaces each stretch of unitary gates by its compiled form, if that has fewer CX."""

    @abstractmethod
    def qubits(self, step: _Step) -> Sequence[int]:
        """Those on which nothing may be moved past it."""

    @abstractmethod
    def lift(self, step: _Step) -> Operations:
        """Its operations, or a `QbaError` if it has none."""

    @abstractmethod
    def lower(self, gates: Program) -> Iterable[_Step]:
        """The SDK's own steps for CX and one-qubit gates."""

    @abstractmethod
    def decompose(self, step: _Step) -> Iterable[_Step] | None:
        """What the SDK would make of a wide gate, which is the cost to beat."""

    def optimized(
        self, steps: Sequence[_Step], pinned: Sequence[bool], width: int, epsilon: float | None
    ) -> list[_Step] | None:
        """The same operator within `epsilon`, or None if no stretch gains.

        Args:
            pinned: For each step, whether it must stay even if it can be lifted.
        """
        budget = 0.0 if epsilon is None else tolerance(epsilon, "epsilon")
        lifted = [None if pin else self._lifted(s) for s, pin in zip(steps, pinned, strict=True)]
        # Steps that stay may share classical bits, so they all keep their order.
        rounds = in_rounds(
            ([*self.qubits(step), *["order"] * (operations is None)], operations is None)
            for step, operations in zip(steps, lifted, strict=True)
        )
        costs = [sum(self._cost(steps[i]) for i in stretch) for stretch in rounds[1::2]]
        result: list[_Step] = []
        gained = False
        for turn, positions in enumerate(rounds):
            gates = None
            if turn % 2 and (cost := costs[turn // 2]) > 1 - bool(budget):
                operations = joined(lifted[i] or [] for i in positions)
                gates = _cheaper(operations, width, budget * cost / sum(costs), cost)
            gained |= gates is not None
            result += [steps[i] for i in positions] if gates is None else self.lower(gates)
        return result if gained else None

    def _lifted(self, step: _Step) -> Operations | None:
        try:
            operations = self.lift(step)
        except QbaError:
            return None
        is_within = set(self.qubits(step)).issuperset
        is_usable = all(is_within(op.qubits) and _is_worth_compiling(op) for op in operations)
        return operations if is_usable else None

    def _cost(self, step: _Step) -> int:
        """In CX gates, with each two-qubit gate that the SDK ends in at its cheapest."""
        width = len(self.qubits(step))
        if width > 2 and (parts := self.decompose(step)) is not None:
            return sum(map(self._cost, parts))
        if width < 2 or not (operations := self._lifted(step)):
            return 0
        places = {qubit: place for place, qubit in enumerate(self.qubits(step))}
        return _least_cx(tuple(operation.relabel(places) for operation in operations), width)


def _is_worth_compiling(operation: Operation) -> bool:
    if isinstance(operation, PhasePoly):
        return all(len(factors) <= _WIDEST_TERM for _, factors in operation.terms)
    if isinstance(operation, Unitary):
        return len(operation.qubits) <= _WIDEST_MATRIX
    return not isinstance(operation, Fourier)  # A native gate is compiled already.


def _cheaper(operations: Operations, width: int, budget: float, cost: int) -> Program | None:
    try:
        gates = compile(Program(operations, width, error_bound=budget, error_budget=budget))
    except LimitError:
        return None
    return gates if _count_cx(gates) < cost and not gates.ancillas else None


@lru_cache(maxsize=1 << 12)
def _least_cx(operations: tuple[Operation, ...], width: int) -> int:
    return _count_cx(compile(Program(operations, width)))


def _count_cx(gates: Program) -> int:
    return sum(isinstance(gate, Gate) and gate.name == "cx" for gate in gates)
