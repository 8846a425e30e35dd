"""Move every postselection to the end of the program."""

from dataclasses import dataclass, replace
from fractions import Fraction

from qba_ir.ir import QFT, Gate, Operation, PhasePoly, Postselect, Program, Register
from qba_ir.ir.gate import cx
from qba_ir.ir.operations import changed_qubits


@dataclass(frozen=True)
class DeferPostselect:
    """Move postselections to the end, through a flag qubit if their qubits change later."""

    def __call__(self, program: Program) -> Program:
        if not program.postselections:
            return program
        last_change = {q: index for index, op in enumerate(program) for q in changed_qubits(op)}
        body: list[Operation] = []
        ending: list[Operation] = []
        width = program.num_qubits
        for index, operation in enumerate(program):
            if not isinstance(operation, Postselect):
                body.append(operation)
            elif all(last_change.get(qubit, -1) < index for qubit in operation.qubits):
                ending.append(operation)
            elif operation.bound < 1 << len(operation.qubits):
                body += _raise_flag(operation, width)
                ending.append(Postselect([width]))
                width += 1
        return replace(program, operations=(*body, *ending), ancillas=width - program.data_qubits)


def _raise_flag(postselect: Postselect, flag: int) -> list[Operation]:
    """Set the clean qubit `flag` where the postselection would fail, and change nothing else."""
    ignored = (postselect.bound & -postselect.bound).bit_length() - 1
    qubits, bound = postselect.qubits[ignored:], postselect.bound >> ignored
    if len(qubits) == 1:
        return [cx(qubits[0], flag)]
    # Subtracting the bound borrows from the flag exactly where the register is below it.
    return [*_add(-bound, (*qubits, flag)), *_add(bound, qubits), Gate("x", [flag])]


def _add(constant: int, qubits: tuple[int, ...]) -> list[Operation]:
    shift = PhasePoly.term(Fraction(constant, 1 << len(qubits)), Register(qubits))
    return [QFT(qubits), shift, QFT(qubits, -1)]
