"""A compiled program as the router sees it: no swaps, and no pair of qubits but under a CX."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from qba_ir.ir import Conditioned, Gate, Measure, Operation
from qba_ir.ir.gate import cx


class Placed(NamedTuple):
    """An operation, and the qubits that stand for its own now that swaps only rename."""

    operation: Operation
    qubits: Sequence[int]

    @property
    def is_cx(self) -> bool:
        return isinstance(self.operation, Gate) and self.operation.name == "cx"

    @property
    def resources(self) -> Sequence[int]:
        """Its qubits, and then its classical bits as negative numbers."""
        if isinstance(self.operation, Measure):
            return [*self.qubits, *(~bit for bit in self.operation.bits)]
        if isinstance(self.operation, Conditioned):
            return [*self.qubits, ~self.operation.bit]
        return self.qubits


def without_swaps(operations: Iterable[Operation], width: int) -> tuple[list[Placed], list[int]]:
    """The operations with every swap, even one merged into a CX, made a renaming.

    Also returns, for each qubit, the name under which its final value is found.
    """
    name = list(range(width))
    slots: list[Placed | None] = []
    history: list[list[int]] = [[-1] for _ in range(width)]
    for operation in _without_conditioned_cx(operations):
        qubits = [name[qubit] for qubit in operation.qubits]
        if isinstance(operation, Gate) and len(qubits) == 2:
            a, b = qubits
            index = history[a][-1]
            last = slots[index] if index == history[b][-1] >= 0 else None
            if operation.name == "swap" or (last and last.is_cx and last.qubits != qubits):
                if operation.name == "cx":
                    slots[index] = Placed(operation, qubits)
                name[operation.qubits[0]], name[operation.qubits[1]] = b, a
                continue
            if last and last.is_cx:
                slots[history[a].pop()] = slots[history[b].pop()] = None
                continue
        for qubit in qubits:
            history[qubit].append(len(slots))
        slots.append(Placed(operation, qubits))
    return [placed for placed in slots if placed], name


def split_ending(circuit: Sequence[Placed]) -> tuple[list[Placed], list[Placed]]:
    """What some CX waits for, and the rest. Holding that back keeps last measurements last."""
    body, ending, awaited = [], [], set[int]()
    for placed in reversed(circuit):
        if not awaited.isdisjoint(placed.resources) or placed.is_cx:
            awaited.update(placed.resources)
            body.append(placed)
        else:
            ending.append(placed)
    return body[::-1], ending[::-1]


def _without_conditioned_cx(operations: Iterable[Operation]) -> Iterator[Operation]:
    """A conditioned CX becomes two plain ones and conditioned phases: 2xy = x + y − x ⊕ y."""
    for operation in operations:
        if not isinstance(operation, Conditioned) or operation.gate.name != "cx":
            yield operation
            continue
        control, target = operation.qubits
        on_control, on_target = (
            Conditioned(operation.bit, Gate("p", [qubit], Fraction(1, 4)))
            for qubit in operation.qubits
        )
        hadamard, link = Gate("h", [target]), cx(control, target)
        yield from (hadamard, on_control, on_target, link, on_target.inverse(), link, hadamard)
