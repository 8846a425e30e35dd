"""What a program holds. The text and the diagram are written from this, and `Program` adds them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir.arithmetic import Toffoli
from qba_ir.ir.body import Body
from qba_ir.ir.claim import Transform
from qba_ir.ir.decompose import swaps_home
from qba_ir.ir.domain import Domain, axis_domains, checked_shape, grid_extent, qubits_for
from qba_ir.ir.fourier import Fourier
from qba_ir.ir.gate import Gate
from qba_ir.ir.layout import Layout
from qba_ir.ir.measurement import Conditioned, Measure, Postselect, require_written
from qba_ir.ir.notation import format_shape
from qba_ir.ir.numbers import integer, tolerance
from qba_ir.ir.operations import Operation
from qba_ir.ir.parameter import Parameter
from qba_ir.ir.ranges import Ranges, essential
from qba_ir.ir.readout import Readout, Rules
from qba_ir.ir.sweep import Sweep
from qba_ir.ir.target import Target, target_named

_Item = TypeVar("_Item")


@dataclass(frozen=True, init=False, repr=False)
class Listing:
    """Operations, and the declarations around them. Qubit 0 is the least significant.

    Attributes:
        data_qubits: How many qubits, from qubit 0, hold the input and the output.
        ancillas: How many follow them. They start at zero and should end there.
        size: The declared inputs are |j⟩ for j < size; by default, all of them.
        error_bound: On the declared inputs, how far the program may be from its ideal: in spectral
            norm, or in the total variation of its accepted shots if it `is_measured`.
        error_budget: The part of `error_bound` that compilation may still spend.
        transform: The Fourier transform that the program claims to be, if any.
        inputs: Further bounds that the declared inputs meet.
        outputs: Bounds that the ideal outputs meet. By default they are inferred.
        shape: The lengths of a grid's axes, which are blocks of the data qubits, the last lowest.
        readouts: The numbers that a shot's bits stand for.
        heralds: Readouts that only accept or reject a shot.
        coherent: Whether the result is a state, the same whatever the measurements give.
        layout: The wires that a routed program's qubits start and end on.
        target: The gates that it is meant for: one of `TARGETS`.
        max_ancillas: The most that a target which counts T gates should end with, if it can.
        parameters: Those of its angles and any others given, in order of name. So one that a pass
            cancels can still be bound.
    """

    operations: tuple[Operation, ...]
    data_qubits: int
    ancillas: int
    size: int
    error_bound: float
    error_budget: float
    transform: Transform | None
    inputs: tuple[Domain, ...]
    outputs: tuple[Domain, ...]
    shape: tuple[int, ...] | None
    readouts: tuple[Readout, ...]
    heralds: tuple[Readout, ...]
    coherent: bool
    layout: Layout | None
    target: str
    parameters: tuple[Parameter, ...]
    max_ancillas: int | None
    # Equal claims can differ in these, but equal programs must compile alike.
    _claim_options: tuple[str, ...] = field(init=False)

    def __init__(
        self,
        operations: Iterable[Operation],
        data_qubits: int,
        ancillas: int = 0,
        *,
        size: int | None = None,
        error_bound: float = 0.0,
        error_budget: float = 0.0,
        transform: Transform | None = None,
        inputs: Iterable[Domain] = (),
        outputs: Iterable[Domain] = (),
        shape: Iterable[int] | None = None,
        readouts: Iterable[Readout] = (),
        heralds: Iterable[Readout] = (),
        coherent: bool = False,
        layout: Layout | None = None,
        target: str = "cx",
        max_ancillas: int | None = None,
        parameters: Iterable[Parameter] = (),
    ) -> None:
        data_qubits = integer(data_qubits, "the number of data qubits", 1)
        ancillas = integer(ancillas, "the number of ancillas", 0)
        limits.check("qubits", data_qubits + ancillas, limits.QUBITS)
        lengths = None if shape is None else checked_shape(shape)
        if lengths and (needed := sum(map(qubits_for, lengths))) != data_qubits:
            raise QbaError(f"a grid of {format_shape(lengths)} takes {needed} data qubit(s)")
        extent = grid_extent(lengths) if lengths else 1 << data_qubits
        vars(self).update(
            operations=Body.of(operations),
            data_qubits=data_qubits,
            ancillas=ancillas,
            size=extent if size is None else integer(size, "the size", 1),
            error_bound=tolerance(error_bound, "the error bound"),
            error_budget=tolerance(error_budget, "the error budget"),
            transform=transform,
            inputs=_all(inputs, Domain, "domains"),
            outputs=_all(outputs, Domain, "domains"),
            shape=lengths,
            readouts=_all(readouts, Readout, "readouts"),
            heralds=_all(heralds, Readout, "readouts"),
            coherent=bool(coherent),
            layout=layout,
            target=target_named(target).name,
            max_ancillas=None if max_ancillas is None else integer(max_ancillas, "max_ancillas", 0),
        )
        self._check_declarations()
        self._check_operations()
        named = {
            parameter.name: parameter for parameter in _all(parameters, Parameter, "parameters")
        }
        named |= {name: Parameter(name) for name in self.body.parameter_names - named.keys()}
        vars(self).update(parameters=tuple(named[name] for name in sorted(named)))
        vars(self).update(_claim_options=transform.options if transform else ())

    def _check_declarations(self) -> None:
        if self.size > 1 << self.data_qubits:
            raise QbaError(f"the size does not fit in {self.data_qubits} data qubit(s)")
        if self.error_budget > self.error_bound:
            raise QbaError("the error budget is part of the error bound, so cannot exceed it")
        if not isinstance(self.transform, Transform | None):
            raise QbaError(f"a program's transform is a Transform or None, not {self.transform!r}")
        if self.transform and max(self.transform.axes or [0]) >= len(self.axes):
            raise QbaError(f"the transform names an axis past the program's {len(self.axes)}")
        if any(max(domain.qubits) >= self.data_qubits for domain in self.inputs + self.outputs):
            raise QbaError(f"a domain must lie within the {self.data_qubits} data qubit(s)")
        if self.coherent and (self.readouts or self.heralds):
            raise QbaError("a coherent program ends in a state, so it has no readout or herald")
        if not isinstance(self.layout, Layout | None):
            raise QbaError(f"a program's layout is a Layout or None, not {self.layout!r}")
        if len(self.input_layout) != self.num_qubits:
            raise QbaError(f"the layout must place all {self.num_qubits} qubit(s)")

    def _check_operations(self) -> None:
        if outside := self.body.qubits.difference(self.input_layout):
            place = "the layout" if self.layout else f"a program of {self.num_qubits} qubit(s)"
            raise QbaError(f"qubit {min(outside)} is outside {place}")
        for readout in self.readouts + self.heralds:
            require_written(readout.bits, self.body.bits)

    @property
    def body(self) -> Body:
        return Body.of(self.operations)

    @property
    def machine(self) -> Target:
        """What is known of the machine that `target` names."""
        return target_named(self.target)

    @property
    def num_qubits(self) -> int:
        return self.data_qubits + self.ancillas

    @cached_property
    def num_bits(self) -> int:
        """How many classical bits a shot has. One that no measurement writes stays zero."""
        return max(self.body.bits, default=-1) + 1

    @property
    def format_version(self) -> int:
        """The first version of the text format that can hold it."""
        declared = (
            2
            if self._claim_options
            or self.parameters
            or self.sweeps
            or self.max_ancillas is not None
            else 1
        )
        versions = {operation.format_version for operation in self.operations}
        return max(declared, self.machine.format_version, *versions)

    @property
    def input_layout(self) -> tuple[int, ...]:
        """The wire that holds each IR qubit at the start."""
        return self.layout.input if self.layout else tuple(range(self.num_qubits))

    @property
    def output_layout(self) -> tuple[int, ...]:
        """The wire that holds each IR qubit at the end."""
        return self.layout.output if self.layout else self.input_layout

    @property
    def num_wires(self) -> int:
        return max(self.input_layout) + 1

    @property
    def axes(self) -> tuple[Domain, ...]:
        """The qubits and the length of each axis. Without a shape there is one, of `size`."""
        if self.shape is None:
            return (Domain(range(self.data_qubits), self.size),)
        return axis_domains(self.shape)

    @cached_property
    def input_domains(self) -> tuple[Domain, ...]:
        """Every bound that a declared input meets: the size, the shape and `inputs`."""
        bounds = [*self.axes, *self.inputs]
        if self.shape and self.size < grid_extent(self.shape):
            bounds.append(Domain(range(self.data_qubits), self.size))
        return tuple(domain for domain in bounds if not domain.is_everything)

    def input_ranges(self) -> Ranges:
        """What is known of every qubit at the start, to follow through unplaced operations."""
        return Ranges(self.input_domains, self.data_qubits, self.ancillas)

    @property
    def declared_outputs(self) -> tuple[Domain, ...]:
        """`outputs`, and the axes if this claims to be a transform."""
        claimed = self.axes if self.transform and not self.is_measured else ()
        return tuple(domain for domain in self.outputs + claimed if not domain.is_everything)

    @cached_property
    def output_domains(self) -> tuple[Domain, ...]:
        """The bounds that the ideal outputs are known to meet, declared or inferred."""
        return essential(self.outputs_on(self.input_domains), (), self.data_qubits)

    def outputs_on(self, inputs: Iterable[Domain]) -> list[Domain]:
        """What the outputs meet, on those of the declared inputs that meet `inputs`."""
        ranges = Ranges(inputs, self.data_qubits, self.ancillas).after(self._on_own_qubits())
        return [*self.declared_outputs, *ranges.domains(self.data_qubits)]

    def _on_own_qubits(self) -> tuple[Operation, ...]:
        """The operations on IR qubits and not on wires, with swaps that bring each qubit home."""
        if self.layout is None:
            return self.operations
        start = {wire: qubit for qubit, wire in enumerate(self.input_layout)}
        end = {wire: qubit for qubit, wire in enumerate(self.output_layout)}
        body, ending = self.split_ending()
        return (
            *(operation.relabel(start) for operation in body),
            *swaps_home([start[wire] for wire in self.output_layout]),
            *(operation.relabel(end) for operation in ending),
        )

    @property
    def is_measured(self) -> bool:
        """Whether the result is the distribution of the readouts, and no longer a state."""
        return bool(self.readouts) or (self.num_bits > 0 and not self.coherent)

    @cached_property
    def effective_readouts(self) -> tuple[Readout, ...]:
        """`readouts`, or for a measured program that declares none, its bits as one number."""
        if self.readouts or not self.is_measured:
            return self.readouts
        terms = [(1 << bit, [bit]) for bit in sorted(self.body.bits)]
        return (Readout(terms, 1 << self.num_bits),)

    def rules_on(self, bits: Callable[[int], Iterable[int]]) -> tuple[Rules, Rules]:
        """The readouts and the heralds, with the XOR of `bits(b)` in place of each bit b."""
        readouts = tuple(readout.substituted(bits) for readout in self.effective_readouts)
        return readouts, tuple(herald.substituted(bits) for herald in self.heralds)

    @property
    def sweeps(self) -> tuple[Sweep, ...]:
        """Those of its readouts, if it is interpolated or dithered."""
        return tuple(readout.sweep for readout in self.readouts if readout.sweep)

    @property
    def sweep_gain(self) -> float:
        """How much they magnify an error in the state."""
        return math.prod(rule.sweep.gain(rule.bound) for rule in self.readouts if rule.sweep)

    @cached_property
    def postselections(self) -> tuple[Postselect, ...]:
        return tuple(op for op in self.operations if isinstance(op, Postselect))

    @property
    def is_compiled(self) -> bool:
        """Whether this is its target's gates and measurements, then nothing but postselections."""
        body, _ = self.split_ending()
        bare = (op.gate if isinstance(op, Conditioned) else op for op in body)
        has_gate = self.machine.has_gate
        return all(
            has_gate(op) if isinstance(op, Gate | Toffoli) else isinstance(op, Measure)
            for op in bare
        )

    @property
    def is_settled(self) -> bool:
        """Whether it is in gates and says what its bits mean, so that they must stay so."""
        return bool(self.readouts) and not self.postselections and self.is_compiled

    @cached_property
    def has_fourier(self) -> bool:
        return Fourier in map(type, self.operations)

    def split_ending(self) -> tuple[tuple[Operation, ...], tuple[Operation, ...]]:
        """The operations before the closing postselections and measurements, and those."""
        cut = len(self.operations)
        while cut and isinstance(self.operations[cut - 1], Postselect | Measure):
            cut -= 1
        return self.operations[:cut], self.operations[cut:]

    def __iter__(self) -> Iterator[Operation]:
        return iter(self.operations)

    def __len__(self) -> int:
        return len(self.operations)


def _all(items: Iterable[_Item], kind: type, plural: str) -> tuple[_Item, ...]:
    if not isinstance(items, Iterable):
        raise QbaError(f"expected a sequence of {plural}, not {type(items).__name__}")
    found = tuple(items)
    if not all(isinstance(item, kind) for item in found):
        raise QbaError(f"each of the {plural} must be a {kind.__name__}")
    return found
