"""The inputs that a program declares. Clearing any bit of one gives another."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from qba_ir.ir import Domain, Program
from qba_ir.ir.arithmetic.base import read
from qba_ir.ir.notation import format_integer, format_shape
from qba_ir.reference.states import Indices, register_values

# Past this, no check has the memory to run each input.
_COUNTED = 1 << 20


def encode(value: int, qubits: Sequence[int]) -> int:
    """The bits of a basis state whose register on `qubits` holds `value`."""
    return sum((value >> position & 1) << qubit for position, qubit in enumerate(qubits))


def count_inputs(program: Program) -> int:
    """How many there are, or for a large program a number that they do not exceed."""
    return len(input_values(program)) if program.size <= _COUNTED else program.size


def input_values(program: Program) -> Indices:
    """The declared basis states, for a program that is small enough to simulate."""
    values = np.arange(program.size)
    for domain in program.input_domains:
        values = values[register_values(values, domain.qubits) < domain.bound]
    return values


def input_qubits(program: Program) -> set[int]:
    """The qubits that are not zero in every declared input."""
    zeros = (domain.qubits[(domain.bound - 1).bit_length() :] for domain in program.input_domains)
    return set(range(program.data_qubits)).difference(*zeros)


def brought_inside(program: Program, value: int) -> int:
    """`value` if it is a declared input, and else with the top of each offending register clear."""
    for domain in program.input_domains:
        if read(value, domain.qubits) >= domain.bound:
            value &= ~encode(-1, domain.qubits[domain.bound.bit_length() - 1 :])
    return value


def declares_everything(program: Program) -> bool:
    """Whether every state of all its qubits can reach each of its operations, and shows after."""
    return not (
        program.input_domains or program.ancillas or program.postselections or program.num_bits
    )


def with_inputs_of(model: Program, circuit: Program) -> Program:
    """A lifted circuit with the data qubits and the inputs that `model` declares, if it has any."""
    spare = circuit.num_qubits - model.data_qubits
    if spare < 0 or not (model.ancillas or model.input_domains):
        return circuit
    if circuit.ancillas or circuit.input_domains:  # Its lifter knew them.
        return circuit
    declared = {name: getattr(model, name) for name in ("data_qubits", "size", "shape", "inputs")}
    return replace(circuit, ancillas=spare, **declared)


def mismatch(first: Program, second: Program) -> str:
    """How the two programs' declared inputs or kinds of result differ, if they do."""
    if len(first.effective_readouts) != len(second.effective_readouts):
        return f"the results differ: {_result(first)} against {_result(second)}"
    difference = f"the declared inputs differ: {_inputs(first)} against {_inputs(second)}"
    if first.data_qubits != second.data_qubits:
        return difference
    for name, wider, other in (("first", first, second), ("second", second, first)):
        for domain in other.input_domains:
            for value in () if domain in wider.input_domains else _least_outside(domain):
                if brought_inside(wider, value) == value:
                    return f"{difference}; only the {name} takes |{format_integer(value)}>"
    return ""


def _least_outside(domain: Domain) -> Iterator[int]:
    """Any state outside `domain` becomes one of these when enough of its bits are cleared."""
    yield encode(domain.bound, domain.qubits)
    for bit in range(len(domain.qubits)):
        if not domain.bound >> bit & 1:
            yield encode((domain.bound >> bit | 1) << bit, domain.qubits)


def _inputs(program: Program) -> str:
    extent = format_shape(program.shape) if program.shape else format_integer(program.size)
    return f"{extent} on {program.data_qubits} qubit(s)"


def _result(program: Program) -> str:
    return f"{len(program.effective_readouts)} readout(s)" if program.is_measured else "a state"
