"""The one container of the IR, at both the structured and the gate level."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

from qba_ir.errors import QbaError
from qba_ir.ir import control, printer
from qba_ir.ir.composition import NO_BOUND, compose
from qba_ir.ir.diagram.notebook import program_html
from qba_ir.ir.layout import Layout
from qba_ir.ir.listing import Listing
from qba_ir.ir.measurement import Measure
from qba_ir.ir.numbers import integer
from qba_ir.ir.operations import Operation, inverted
from qba_ir.ir.parameter import Affine, Angle, Parameter, exact, names_in, unbound
from qba_ir.ir.ranges import Ranges
from qba_ir.ir.readout import Readout
from qba_ir.ir.register import Placement, distinct_qubits


class Program(Listing):
    """An immutable sequence of operations, with the declarations of a `Listing`."""

    def __str__(self) -> str:
        return "".join(f"{line}\n" for line in printer.lines(self))

    def _repr_html_(self) -> str:
        return program_html(self)

    def __repr__(self) -> str:
        qubits = f"{self.data_qubits} data qubits and {self.ancillas} ancillas"
        return f"<Program of {len(self)} operations on {qubits}>"

    def with_operations(self, operations: Iterable[Operation]) -> Program:
        """The same declarations around other operations: what a pass returns."""
        new = tuple(operations) if isinstance(operations, Iterable) else operations
        return self if new == self.operations else replace(self, operations=new)

    def bind(self, values: Mapping[Any, Any] | None = None, /, **named: Any) -> Program:
        """This program with values for some of its `parameters`, and nothing compiled again.

        `values` is keyed by names or by parameters. A value is a number, or an affine expression.
        With a swept parameter bound, it is one circuit of the sweep and gives that one's outcomes.
        """
        if not isinstance(values, Mapping | None):
            raise QbaError(f"bind takes a mapping or keywords, such as t=0.3, not {values!r:.60}")
        left = {parameter.name: parameter for parameter in self.parameters}
        given: dict[str, Angle] = {}
        for key, value in [*(values or {}).items(), *named.items()]:
            name = key.name if isinstance(key, Parameter) else key
            if name in given:
                raise QbaError(f"the parameter {name!r} is given twice")
            if left.pop(name, None) is None:
                known = ", ".join(repr(parameter.name) for parameter in self.parameters)
                raise QbaError(f"unknown parameter {name!r:.60}; it has {known or 'none':.200}")
            given[name] = exact(value, f"the value of {name!r}")

        if not given:
            return self

        def bound(turns: Angle) -> Angle:
            return turns.bind(given) if isinstance(turns, Affine) else turns

        operations = tuple(operation.map_turns(bound) for operation in self.operations)
        parameters = (*left.values(), *map(Parameter, names_in(given.values())))
        readouts = tuple(readout.given(given) for readout in self.readouts)
        is_whole = sum(readout.sweep is not None for readout in readouts) == len(self.sweeps)
        return replace(
            self,
            operations=operations,
            parameters=parameters,
            readouts=readouts,
            transform=self.transform if is_whole else None,
        )

    def then(self, other: Program) -> Program:
        """This program followed by `other`, on the same data. They share their ancillas.

        The error bounds add if this program's outputs are among the inputs that `other` declares.
        Where that cannot be shown, the bound is 2, which claims nothing.
        """
        require_programs(other)
        if other.data_qubits != self.data_qubits:
            raise QbaError(
                f"cannot compose programs on {self.data_qubits} and {other.data_qubits} data "
                "qubits; place one of them with Program.on"
            )
        if self.sweeps or other.sweeps:
            other = _swept_apart(other, self)
            return compose(_swept_apart(self, other).unplaced(), other.unplaced())
        both = compose(self.unplaced(), other.unplaced())
        is_routed = (self.layout or other.layout) and not (self.num_bits or other.num_bits)
        if is_routed and self.output_layout == other.input_layout:
            layout = Layout(self.input_layout, other.output_layout)
            return replace(both, operations=self.operations + other.operations, layout=layout)
        return both

    def on(self, qubits: Iterable[int], data_qubits: int | None = None) -> Program:
        """This program with its data on `qubits` of a register of `data_qubits`, ancillas after.

        Its domains move with it, and the other qubits may hold anything.
        """
        targets = distinct_qubits(qubits)
        if len(targets) != self.data_qubits:
            raise QbaError(f"expected {self.data_qubits} qubit(s) to stand on, not {len(targets)}")
        needed = max(targets) + 1
        width = needed if data_qubits is None else integer(data_qubits, "data_qubits", needed)
        placement = [*targets, *range(width, width + self.ancillas)]
        return replace(
            self,
            operations=self.unplaced()._relabelled(placement),
            data_qubits=width,
            size=1 << width,
            transform=None,
            inputs=tuple(domain.relabel(placement) for domain in self.input_domains),
            outputs=tuple(domain.relabel(placement) for domain in self.declared_outputs),
            shape=None,
            layout=None,
        )

    def inverse(self) -> Program:
        """The adjoint. It keeps the declared inputs, so the outputs should be among them."""
        claim = self.transform
        escapes = self.outputs and not Ranges(self.outputs, self.data_qubits).implies(
            *self.input_domains
        )
        operations: Iterable[Operation] = self.operations
        if self.has_fourier and not (self.body.is_all_fourier or self.layout):
            # Bounds that can be followed forwards may be lost backwards.
            operations = self.input_ranges().promised(operations)
        return replace(
            self,
            operations=tuple(inverted(operations)),
            error_bound=max(self.error_bound, NO_BOUND) if escapes else self.error_bound,
            transform=claim and replace(claim, sign=-claim.sign),
            inputs=self.outputs or self.inputs,
            outputs=self.input_domains if self.outputs else (),
            layout=self.layout and self.layout.inverse(),
        )

    def controlled(self) -> Program:
        """This program under the control of a new qubit 0; every other qubit moves up by one."""
        placement = range(1, self.num_qubits + 1)
        # Where the control is off, the outputs are the inputs.
        kept = filter(self.input_ranges().implies, self.declared_outputs)
        return replace(
            self,
            operations=tuple(control.controlled(self.unplaced()._relabelled(placement), 0)),
            data_qubits=self.data_qubits + 1,
            size=2 * self.size,
            transform=None,
            inputs=tuple(domain.relabel(placement) for domain in self.inputs),
            outputs=tuple(domain.relabel(placement) for domain in kept),
            shape=self.shape and (*self.shape, 2),
            layout=None,
        )

    def measured(self) -> Program:
        """This program, then a measurement of its data. A shot outside its axes is rejected."""
        if self.is_measured:
            return self
        bits = range(self.num_bits, self.num_bits + self.data_qubits)
        return replace(
            self,
            operations=(*self, Measure(self.output_layout[: self.data_qubits], bits)),
            outputs=(),
            readouts=tuple(Readout.binary([bits[q] for q in a.qubits], a.bound) for a in self.axes),
            coherent=False,
        )

    def unplaced(self) -> Program:
        """The same program without a layout: on IR qubits, which swaps bring home at the end."""
        if self.layout is None:
            return self
        return replace(self, operations=self._on_own_qubits(), layout=None)

    def _relabelled(self, placement: Placement) -> tuple[Operation, ...]:
        return tuple(operation.relabel(placement) for operation in self.operations)


def _swept_apart(program: Program, other: Program) -> Program:
    """`program` with a new name for each swept parameter that `other` has too."""
    if not (shared := [s.parameter for s in program.sweeps if s.offsets > 1]):
        return program
    theirs = {parameter.name for parameter in other.parameters}
    taken = theirs | {parameter.name for parameter in program.parameters}
    free = (name for number in count(1) if (name := f"offset{number}") not in taken)
    return program.bind({name: Parameter(next(free)) for name in shared if name in theirs})


def require_bound(program: Program, task: str) -> Program:
    """`program` for a `task` that needs numbers: with no parameter, since no angle may hold one."""
    require_programs(program)
    if names := program.body.parameter_names:
        raise unbound(map(Parameter, names), task)
    return replace(program, parameters=()) if program.parameters else program


def require_programs(*programs: object) -> None:
    for program in programs:
        if not isinstance(program, Program):
            kind = type(program).__name__
            raise QbaError(f"expected a Program, not {kind}; `lift` makes one of a circuit")
