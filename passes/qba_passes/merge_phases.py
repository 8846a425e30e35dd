"""Combine phase polynomials."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

from qba_ir.kit import Operation, PhasePoly, Program


@dataclass(frozen=True)
class MergePhases:
    """Merge phase polynomials across whatever they commute with."""

    def __call__(self, program: Program) -> Program:
        if sum(isinstance(operation, PhasePoly) for operation in program) < 2:
            return program
        # Commutation does not depend on direction, so reversing lets phases move later as well.
        backwards = _merge_into_earlier(program.operations)[::-1]
        return program.with_operations(reversed(_merge_into_earlier(backwards)))


def _merge_into_earlier(operations: Sequence[Operation]) -> list[Operation]:
    """Add each phase to the first one that it can reach."""
    last_change: dict[int, int] = {}
    hosts: list[int] = []
    groups: dict[int, list[PhasePoly]] = {}
    for index, operation in enumerate(operations):
        if isinstance(operation, PhasePoly):
            barrier = max((last_change.get(qubit, -1) for qubit in operation.qubits), default=-1)
            reachable = bisect_right(hosts, barrier)
            if reachable == len(hosts):
                hosts.append(index)
            groups.setdefault(hosts[reachable], []).append(operation)
        last_change |= dict.fromkeys(operation.changed, index)
    merged: list[Operation] = []
    for index, operation in enumerate(operations):
        if not isinstance(operation, PhasePoly):
            merged.append(operation)
        elif index in groups and (total := PhasePoly.sum(groups[index])).terms:
            merged.append(total)
    return merged
