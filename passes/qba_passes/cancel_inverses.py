"""Remove operations that undo each other."""

from collections import defaultdict
from dataclasses import dataclass

from qba_ir.kit import Measure, Operation, Postselect, Program


@dataclass(frozen=True)
class CancelInverses:
    """Cancel each operation against its inverse, across whatever commutes with them."""

    def __call__(self, program: Program) -> Program:
        kept: dict[int, Operation] = {}
        # Cancelling a pair can expose another, so the dependencies are kept up to date here
        # instead of being read from a graph built in advance.
        changers: defaultdict[int, list[int]] = defaultdict(list)
        users: defaultdict[int, list[int]] = defaultdict(list)
        alike: defaultdict[tuple[type, tuple[int, ...]], list[int]] = defaultdict(list)

        def last(indices: list[int]) -> int:
            while indices and indices[-1] not in kept:
                indices.pop()
            return indices[-1] if indices else -1

        for index, operation in enumerate(program):
            changed = set(operation.changed)
            candidates = alike[type(operation), operation.qubits]
            partner = last(candidates)
            if (
                partner >= 0
                and not isinstance(operation, Postselect | Measure)
                and all(
                    last(users[qubit] if qubit in changed else changers[qubit]) <= partner
                    for qubit in operation.qubits
                )
                and kept[partner] == operation.inverse()
            ):
                del kept[partner]
                continue
            kept[index] = operation
            candidates.append(index)
            for qubit in operation.qubits:
                users[qubit].append(index)
            for qubit in changed:
                changers[qubit].append(index)
        return program.with_operations(kept.values())
