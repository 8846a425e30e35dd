"""Keeping a circuit's registers in proportion to the bits that it measures."""

from dataclasses import replace

from qba_ir.ir import Conditioned, Measure, Operation, Program

# Up to so many bits that nothing writes, bit i of a program stays bit i of its circuit.
_MOST_UNWRITTEN = 64


def with_packed_bits(program: Program) -> Program:
    """The same k from bits 0, 1, 2, …, if the program's own are far apart."""
    if program.num_bits <= _MOST_UNWRITTEN:
        return program
    written = sorted({bit for op in program if isinstance(op, Measure) for bit in op.bits})
    if program.num_bits - len(written) <= _MOST_UNWRITTEN:
        return program
    place = {bit: index for index, bit in enumerate(written)}

    def moved(operation: Operation) -> Operation:
        if isinstance(operation, Measure):
            return Measure(operation.qubits, [place[bit] for bit in operation.bits])
        if isinstance(operation, Conditioned):
            return Conditioned(place[operation.bit], operation.gate)
        return operation

    readouts, heralds = program.rules_on(lambda bit: [place[bit]])
    operations = tuple(map(moved, program))
    return replace(program, operations=operations, readouts=readouts, heralds=heralds)
