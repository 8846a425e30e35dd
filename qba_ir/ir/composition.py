"""One program after another: what can still be declared about the two together."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from qba_ir.ir.body import Body
from qba_ir.ir.domain import Domain, axis_domains, grid_extent
from qba_ir.ir.listing import Listing
from qba_ir.ir.measurement import Conditioned, Measure
from qba_ir.ir.operations import Operation
from qba_ir.ir.ranges import Ranges, essential

#: No two programs are farther apart than this, so as a bound it claims nothing.
NO_BOUND = 2.0
_Program = TypeVar("_Program", bound=Listing)


def compose(first: _Program, second: _Program) -> _Program:
    """`first` and then `second`, which are unplaced and have the same data qubits.

    The bounds on qubits that `second` never meets are carried over as they are, so that a long
    chain of small programs takes time in step with its length.
    """
    width = first.data_qubits
    met = second.body.qubits.union(*(d.qubits for d in second.input_domains + second.outputs))
    near_inputs, far_inputs = _parted(first.input_domains, met)
    near, far = _parted(first.output_domains, met)
    narrowing, middle, fits = _inputs_that_suit(first, near, second)
    trusted = second if fits else replace(second, transform=None, outputs=())
    outputs = [*far, *essential(trusted.outputs_on(_parted(middle, met)[0]), (), width)]
    inputs = [*first.input_domains, *narrowing]
    is_measured = first.is_measured or second.is_measured
    shape, size = _extent(first, second, inputs, inputs if is_measured else outputs)
    given = list(axis_domains(shape) if shape else ())
    if size < 1 << width:
        given.append(Domain(range(width), size))
    # Accepting a quarter of the shots or more at most doubles an error in the state.
    gain = max(2, second.sweep_gain) if second.is_measured and not first.is_measured else 1
    bound = gain * first.error_bound + second.error_bound
    if second.has_fourier and not first.body.is_all_fourier:
        # What `first` declares of its outputs will no longer show in its operations.
        second = replace(second, operations=tuple(Ranges(middle, width).promised(second)))
    body, ancillas = _joined(first, second)
    limits = [part.max_ancillas for part in (first, second) if part.max_ancillas is not None]
    readouts, heralds = second.rules_on(lambda bit: [first.num_bits + bit])
    both = type(first)(
        body,
        width,
        ancillas,
        size=size,
        error_bound=bound if fits else max(bound, NO_BOUND),
        error_budget=first.error_budget + second.error_budget,
        inputs=[
            *(domain for domain in far_inputs if domain not in given),
            *essential([*near_inputs, *narrowing], given, width),
        ],
        outputs=() if is_measured else outputs,
        shape=shape,
        readouts=first.effective_readouts + readouts,
        heralds=first.heralds + heralds,
        coherent=not is_measured and (first.coherent or second.coherent),
        target=first.target if second.target == "cx" else second.target,
        max_ancillas=max(limits, default=None),
        parameters=first.parameters + second.parameters,
    )
    vars(both).update(output_domains=tuple(outputs))
    return both


def _parted(domains: Sequence[Domain], qubits: set[int]) -> tuple[list[Domain], list[Domain]]:
    """The domains that are on some of `qubits`, and the others."""
    near, far = list[Domain](), list[Domain]()
    for domain in domains:
        (far if qubits.isdisjoint(domain.qubits) else near).append(domain)
    return near, far


def _inputs_that_suit(
    first: Listing, middle: list[Domain], second: Listing
) -> tuple[list[Domain], list[Domain], bool]:
    """More bounds on the inputs, what `first` then leaves, and whether `second` declares all that.

    A bound that `second` needs and `first` would keep becomes a bound on the inputs.
    """
    unmet = essential(second.input_domains, middle, first.data_qubits)
    if all(first.body.changed.isdisjoint(domain.qubits) for domain in unmet):
        return list(unmet), [*middle, *unmet], True
    narrowed = first.outputs_on([*first.input_domains, *unmet])
    if Ranges(narrowed, first.data_qubits).implies(*unmet):
        return list(unmet), narrowed, True
    return [], middle, False


def _extent(
    first: Listing, second: Listing, inputs: list[Domain], outputs: list[Domain]
) -> tuple[tuple[int, ...] | None, int]:
    """The shape or else the size, of either part, that holds every input and output."""
    width = first.data_qubits
    if first.size == second.size and not (first.shape or second.shape):
        return None, first.size
    ends = Ranges(inputs, width), Ranges(outputs, width)
    for shape in (first.shape, second.shape):
        if shape and all(end.implies(*axis_domains(shape)) for end in ends):
            return shape, grid_extent(shape)
    smaller, larger = sorted([first.size, second.size])
    holds_all = all(end.largest(range(width)) < smaller for end in ends)
    return None, smaller if holds_all else larger


def _joined(first: Listing, second: Listing) -> tuple[Body, int]:
    """The operations of both, those of `second` on bits of their own, and the ancillas."""
    # A measured program does not clean its ancillas.
    taken = first.ancillas if first.is_measured else 0
    body = second.body
    if taken:
        qubits = {q: q + taken * (q >= second.data_qubits) for q in body.qubits}
        body = Body.of(operation.relabel(qubits) for operation in body)
    if first.num_bits:
        body = Body.of(_on_later_bits(operation, first.num_bits) for operation in body)
    return first.body.then(body), max(first.ancillas, taken + second.ancillas)


def _on_later_bits(operation: Operation, start: int) -> Operation:
    if isinstance(operation, Measure):
        return Measure(operation.qubits, [start + bit for bit in operation.bits])
    if isinstance(operation, Conditioned):
        return Conditioned(start + operation.bit, operation.gate)
    return operation
