"""Move every postselection, and every measurement that can wait, to the end of the program."""

from dataclasses import replace
from fractions import Fraction

from qba_ir.ir import (
    QFT,
    Conditioned,
    Gate,
    Measure,
    Operation,
    PhasePoly,
    Postselect,
    Program,
    Readout,
    Register,
)
from qba_ir.ir.gate import cx


def defer_postselections(program: Program) -> Program:
    """Move postselections to the end, through a flag qubit if their qubits change later.

    A measured program measures them there, and gains a herald for each.
    """
    if not (program.postselections or program.is_measured):
        return program
    last_change = {q: index for index, op in enumerate(program) for q in op.changed}
    conditions = {op.bit for op in program if isinstance(op, Conditioned)}
    body: list[Operation] = []
    ending: list[Operation] = []
    width = program.num_qubits
    for index, operation in enumerate(program):
        can_wait = isinstance(operation, Postselect) or (
            isinstance(operation, Measure) and conditions.isdisjoint(operation.bits)
        )
        if can_wait and all(last_change.get(qubit, -1) < index for qubit in operation.qubits):
            ending.append(operation)
        elif not isinstance(operation, Postselect):
            body.append(operation)
        elif operation.bound < 1 << len(operation.qubits):
            body += _raise_flag(operation, width)
            ending.append(Postselect([width]))
            width += 1
    heralds: list[Readout] = []
    if program.is_measured:
        ending, heralds = _heralded(ending, program.num_bits)
    return replace(
        program,
        operations=(*body, *ending),
        ancillas=width - program.data_qubits,
        readouts=program.effective_readouts,
        heralds=(*program.heralds, *heralds),
    )


def _heralded(ending: list[Operation], free_bit: int) -> tuple[list[Operation], list[Readout]]:
    """The closing measurements, with those that the postselections need, and their heralds."""
    measures = [operation for operation in ending if isinstance(operation, Measure)]
    bits = {q: bit for op in measures for q, bit in zip(op.qubits, op.bits, strict=True)}
    heralds = []
    for rule in (operation for operation in ending if isinstance(operation, Postselect)):
        if unmeasured := [qubit for qubit in rule.qubits if qubit not in bits]:
            measures.append(Measure(unmeasured, range(free_bit, free_bit + len(unmeasured))))
            bits.update(zip(unmeasured, measures[-1].bits, strict=True))
            free_bit += len(unmeasured)
        heralds.append(Readout.binary([bits[qubit] for qubit in rule.qubits], rule.bound))
    return list(measures), heralds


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
