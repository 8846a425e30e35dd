"""One program after another: what can still be declared about the two together."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from qba_ir.ir.domain import Domain, axis_domains, grid_extent
from qba_ir.ir.listing import Listing
from qba_ir.ir.measurement import Conditioned, Measure
from qba_ir.ir.operations import Operation
from qba_ir.ir.ranges import Ranges, essential
from qba_ir.ir.readout import Readout

#: No two programs are farther apart than this, so as a bound it claims nothing.
NO_BOUND = 2.0
_Program = TypeVar("_Program", bound=Listing)


def output_domains(program: Listing, inputs: Sequence[Domain]) -> list[Domain]:
    """What the outputs of an unplaced program meet, on those declared inputs that meet `inputs`."""
    width = program.data_qubits
    inferred = Ranges(inputs, width, program.ancillas).after(program).domains(width)
    return [*program.declared_outputs, *inferred]


def compose(first: _Program, second: _Program) -> _Program:
    """`first` and then `second`, which are unplaced and have the same data qubits."""
    width = first.data_qubits
    inputs, middle, fits = _inputs_that_suit(first, second)
    outputs = output_domains(
        second if fits else replace(second, transform=None, outputs=()), middle
    )
    is_measured = first.is_measured or second.is_measured
    shape, size = _extent(first, second, inputs, inputs if is_measured else outputs)
    # Accepting a quarter of the shots or more at most doubles an error in the state.
    gain = 2 if second.is_measured and not first.is_measured else 1
    bound = gain * first.error_bound + second.error_bound
    operations, ancillas = _following(first, second)
    given = [*(axis_domains(shape) if shape else ()), Domain(range(width), size)]
    return type(first)(
        first.operations + operations,
        width,
        ancillas,
        size=size,
        error_bound=bound if fits else max(bound, NO_BOUND),
        error_budget=first.error_budget + second.error_budget,
        inputs=essential(inputs, given, width),
        outputs=() if is_measured else essential(outputs, (), width),
        shape=shape,
        readouts=first.effective_readouts + _moved(second.effective_readouts, first.num_bits),
        heralds=first.heralds + _moved(second.heralds, first.num_bits),
        coherent=not is_measured and (first.coherent or second.coherent),
        target=first.target if second.target == "cx" else second.target,
    )


def _inputs_that_suit(first: Listing, second: Listing) -> tuple[list[Domain], list[Domain], bool]:
    """The inputs, what `first` makes of them, and whether `second` declares all of that.

    A bound that `second` needs and `first` would keep becomes a bound on the inputs.
    """
    width = first.data_qubits
    inputs = list(first.input_domains)
    middle = output_domains(first, inputs)
    if unmet := essential(second.input_domains, middle, width):
        narrowed = output_domains(first, [*inputs, *unmet])
        if not Ranges(narrowed, width).implies(*unmet):
            return inputs, middle, False
        return [*inputs, *unmet], narrowed, True
    return inputs, middle, True


def _extent(
    first: Listing, second: Listing, inputs: list[Domain], outputs: list[Domain]
) -> tuple[tuple[int, ...] | None, int]:
    """The shape or else the size, of either part, that holds every input and output."""
    width = first.data_qubits
    ends = Ranges(inputs, width), Ranges(outputs, width)
    for shape in (first.shape, second.shape):
        if shape and all(end.implies(*axis_domains(shape)) for end in ends):
            return shape, grid_extent(shape)
    smaller, larger = sorted([first.size, second.size])
    holds_all = all(end.largest(range(width)) < smaller for end in ends)
    return None, smaller if holds_all else larger


def _following(first: Listing, second: Listing) -> tuple[tuple[Operation, ...], int]:
    """The operations of `second` on bits of their own, and the ancillas that both need."""
    # A measured program does not clean its ancillas.
    taken = first.ancillas if first.is_measured else 0
    operations = second.operations
    if taken:
        qubits = [q + taken * (q >= second.data_qubits) for q in range(second.num_qubits)]
        operations = tuple(operation.relabel(qubits) for operation in operations)
    if first.num_bits:
        operations = tuple(_on_later_bits(operation, first.num_bits) for operation in operations)
    return operations, max(first.ancillas, taken + second.ancillas)


def _on_later_bits(operation: Operation, start: int) -> Operation:
    if isinstance(operation, Measure):
        return Measure(operation.qubits, [start + bit for bit in operation.bits])
    if isinstance(operation, Conditioned):
        return Conditioned(start + operation.bit, operation.gate)
    return operation


def _moved(readouts: tuple[Readout, ...], start: int) -> tuple[Readout, ...]:
    return tuple(readout.substituted(lambda bit: [start + bit]) for readout in readouts)
