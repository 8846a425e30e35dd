"""Combine phase polynomials."""

from bisect import bisect_right
from dataclasses import dataclass

from qba_ir.ir import Operation, PhasePoly, Program, dependency_graph


@dataclass(frozen=True)
class MergePhases:
    """Merge phase polynomials across whatever they commute with."""

    def __call__(self, program: Program) -> Program:
        if sum(isinstance(operation, PhasePoly) for operation in program) < 2:
            return program
        # Commutation does not depend on direction, so reversing lets phases move later as well.
        for _ in range(2):
            program = program.with_operations(reversed(_merge_into_earlier(program)))
        return program


def _merge_into_earlier(program: Program) -> list[Operation]:
    """Add each phase to the first one that it can reach."""
    graph = dependency_graph(program)
    hosts: list[int] = []
    groups: dict[int, list[PhasePoly]] = {}
    for index, operation in enumerate(program):
        if isinstance(operation, PhasePoly):
            reachable = bisect_right(hosts, max(graph.predecessors(index), default=-1))
            if reachable == len(hosts):
                hosts.append(index)
            groups.setdefault(hosts[reachable], []).append(operation)
    merged: list[Operation] = []
    for index, operation in enumerate(program):
        if not isinstance(operation, PhasePoly):
            merged.append(operation)
        elif index in groups and (total := PhasePoly.sum(groups[index])).terms:
            merged.append(total)
    return merged
