"""The transform on a grid: one program for each axis, on that axis's block of qubits."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import reduce
from typing import TypeGuard

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir import Conditioned, Gate, Measure, Operation, Program, Transform
from qba_ir.ir.domain import axis_domains, checked_shape, grid_extent, qubits_for
from qba_ir.ir.fourier import checked_size
from qba_ir.ir.numbers import integer
from qba_ir.synthesis.budget import BELOW_ROUNDING

Size = int | Sequence[int]
Axes = int | Iterable[int] | None
#: The transform of one axis, from its length and the error that it may have.
BuildAxis = Callable[[int, float], Program]


def is_several(value: object) -> TypeGuard[Iterable[int]]:
    """Whether this is a shape or a list of axes. An array of no dimensions is one number."""
    return (
        isinstance(value, Iterable)
        and not isinstance(value, str | bytes)
        and getattr(value, "ndim", None) != 0
    )


def along_axes(
    size: Size, axes: Axes, epsilon: float, build: BuildAxis, *, dynamic: bool = False
) -> Program:
    """The transform of a size, or of a shape along `axes`, within one `epsilon`.

    Measured axes have ancillas of their own, unless `dynamic` lets each reset them for the next.
    """
    if not is_several(size):
        _checked_axes(axes, 1)
        return build(checked_size(size), epsilon)
    shape = tuple(map(checked_size, checked_shape(size)))
    limits.check("qubits", width := sum(map(qubits_for, shape)), limits.QUBITS)
    chosen = _checked_axes(axes, len(shape))
    parts = _within({axis: shape[axis] for axis in chosen}, epsilon, build)
    methods = [part.transform.method for part in parts.values() if part.transform]
    claim = parts[chosen[0]].transform
    is_measured = parts[chosen[0]].is_measured
    placed = []
    for axis, block in enumerate(axis_domains(shape)):
        part = parts.get(axis, Program((), len(block.qubits), size=block.bound))
        if is_measured:
            is_reused = dynamic and any(parts[later].ancillas for later in chosen if later > axis)
            part = _with_reset(part.measured()) if is_reused else part.measured()
        placed.append(part.on(block.qubits, width))
    whole = reduce(Program.then, placed)
    if dynamic:
        shared = [*range(width), *(width + q for part in placed for q in range(part.ancillas))]
        operations = tuple(operation.relabel(shared) for operation in whole)
        whole = replace(whole, operations=operations, ancillas=max(shared) + 1 - width)
    if claim:
        method = ",".join(methods) if len(set(methods)) > 1 else methods[0]
        claim = Transform(claim.sign, method, chosen if len(chosen) < len(shape) else None)
    return replace(
        whole,
        size=grid_extent(shape),
        shape=shape,
        inputs=(),
        outputs=(),
        transform=claim,
    )


def _checked_axes(axes: Axes, dimensions: int) -> tuple[int, ...]:
    if axes is None:
        return tuple(range(dimensions))
    given = [integer(axis, "an axis") for axis in (axes if is_several(axes) else [axes])]
    for axis in given:
        if not -dimensions <= axis < dimensions:
            raise QbaError(f"there is no axis {axis} in a shape of {dimensions} dimension(s)")
    chosen = sorted({axis % dimensions for axis in given})
    if not chosen or len(chosen) < len(given):
        raise QbaError(f"axes must name one or more axes, each once, not {tuple(given)}")
    return tuple(chosen)


def _within(lengths: dict[int, int], epsilon: float, build: BuildAxis) -> dict[int, Program]:
    """The program of each axis. Those that are not exact share `epsilon`, and what one leaves."""
    parts = {axis: build(length, epsilon) for axis, length in lengths.items()}
    if sum(part.error_bound for part in parts.values()) > epsilon:
        inexact = sorted(
            (axis for axis in parts if parts[axis].error_bound), key=lengths.__getitem__
        )
        left = epsilon * BELOW_ROUNDING
        for done, axis in enumerate(inexact):
            share = left / (len(inexact) - done)
            parts[axis] = build(lengths[axis], share)
            left -= min(parts[axis].error_bound, share)
    return parts


def _with_reset(program: Program) -> Program:
    """A measured program that leaves its ancillas at zero."""
    held: dict[int, int] = {}
    for operation in program:
        for qubit in operation.changed:
            held.pop(qubit, None)
        if isinstance(operation, Measure):
            held.update(zip(operation.qubits, operation.bits, strict=True))
    reset: list[Operation] = []
    for qubit in range(program.data_qubits, program.num_qubits):
        if qubit not in held:
            held[qubit] = max(program.num_bits - 1, *held.values(), 0) + 1
            reset.append(Measure([qubit], [held[qubit]]))
        reset.append(Conditioned(held[qubit], Gate("x", [qubit])))
    return replace(program, operations=(*program, *reset), readouts=program.effective_readouts)
