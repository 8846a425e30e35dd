"""Comparing two long programs by simulating just the stretch in which they differ."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

from qba_ir.ir import Conditioned, Measure, Operation, Program
from qba_ir.verification.criterion import Criterion, Finding
from qba_ir.verification.declared import declares_everything
from qba_ir.verification.simulation.linear_maps import ProgramMap
from qba_ir.verification.strongest import strongest

_QUBITS = 18


def shared_ending(first: Sequence[Operation], second: Sequence[Operation]) -> int:
    """How many operations the two have in common at their ends."""
    pairs = zip(reversed(first), reversed(second), strict=False)
    return sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1], pairs))


def compare_excerpts(first: Program, second: Program, criterion: Criterion) -> Iterator[Finding]:
    """Compare A with B for the programs S·A·P and S·B·P, on all states of the qubits they touch.

    S and P cannot lengthen a state, so the programs are no further apart than that. They are as
    far apart only if every state can reach A and B.
    """
    if criterion.renormalizes(first, second):
        return
    start = shared_ending(first.operations[::-1], second.operations[::-1])
    rests = first.operations[start:], second.operations[start:]
    middles = [rest[: len(rest) - shared_ending(*rests)] for rest in rests]
    qubits = sorted({qubit for middle in middles for op in middle for qubit in op.qubits})
    if any(isinstance(op, Measure | Conditioned) for middle in middles for op in middle):
        return
    if len(qubits) > _QUBITS or len(qubits) >= max(first.num_qubits, second.num_qubits):
        return
    placement = {qubit: index for index, qubit in enumerate(qubits)}
    a, b = (
        ProgramMap(Program([op.relabel(placement) for op in middle], max(len(qubits), 1)))
        for middle in middles
    )
    found = strongest(a, b, criterion, [Finding("no check applies")])
    is_reached = declares_everything(first) and declares_everything(second)
    yield replace(
        found,
        check=f"{found.check} on the {len(qubits)} qubit(s) where they differ",
        lower=found.lower if is_reached else 0.0,
        witness=f"from operation {start + 1}, with qubits {qubits} as a register: {found.witness}",
    )
