"""Hypothesis strategies for the IR. Each shrinks towards few qubits, few lines and round angles."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Literal

from hypothesis import note
from hypothesis import strategies as st

from qba_ir.errors import QbaError
from qba_ir.ir import Conditioned, Measure, Operation, Parameter, Postselect, Program, Readout
from qba_ir.ir.gate import GATE_SHAPES
from qba_ir.ir.numbers import integer
from qba_ir.ir.operations import inverted
from qba_ir.ir.parameter import Angle
from qba_ir.methods.records import method_names
from qba_ir.testing import parts
from qba_ir.testing.parts import (
    angles,
    arithmetic,
    block_encoded_diags,
    fouriers,
    gates,
    operations,
    phase_polys,
    postselects,
    prepares,
    qfts,
    shapes,
    sizes,
    states,
    unitaries,
)
from qba_ir.testing.runs import Writer
from qba_ir.transforms.measured import measured_dft, measured_qft
from qba_ir.transforms.unitary import dft, qft

__all__ = [
    "angles",
    "arithmetic",
    "block_encoded_diags",
    "fourier_programs",
    "fouriers",
    "gates",
    "measured_programs",
    "measured_transforms",
    "operations",
    "parametric",
    "phase_polys",
    "postselects",
    "prepares",
    "programs",
    "qfts",
    "shapes",
    "sizes",
    "states",
    "transforms",
    "unitaries",
]

Level = Literal["structured", "gates"]
_FINAL_GATES = tuple(name for name in GATE_SHAPES if name != "swap")


@st.composite
def programs(
    draw: st.DrawFn,
    level: Level = "structured",
    *,
    max_qubits: int = 5,
    max_operations: int = 20,
    postselect: bool = True,
    arithmetic: bool = False,
) -> Program:
    """Programs of any size that fits. A failing test prints the text of the one it shrank to.

    Args:
        level: "structured" mixes every operation. "gates" is what `compile` returns.
        postselect: If false, the programs are unitary, so they can be inverted and controlled.
        arithmetic: Whether structured programs also hold additions, lookups and Toffolis.
    """
    return _noted(_program(draw, level, max_qubits, max_operations, postselect, arithmetic))


@st.composite
def measured_programs(
    draw: st.DrawFn,
    level: Level = "structured",
    *,
    max_qubits: int = 4,
    max_operations: int = 12,
    dynamic: bool = True,
) -> Program:
    """Programs that measure some of their qubits, with or without a readout and a herald.

    Args:
        dynamic: Whether they may also measure early, and condition gates on those bits.
    """
    unitary = _program(draw, level, max_qubits, max_operations, False, False)
    width = unitary.num_qubits
    body = list(_with_feed_forward(draw, unitary) if dynamic else unitary)
    early = sum(isinstance(operation, Measure) for operation in body)
    last = draw(st.permutations(range(width)))[draw(st.integers(0, width - 1)) :]
    bits = early + len(last)
    program = unitary.with_operations([*body, Measure(last, range(early, bits))])
    if draw(st.booleans()):
        heralds = draw(st.lists(_readouts(bits), max_size=1))
        program = replace(program, readouts=(draw(_readouts(bits)),), heralds=tuple(heralds))
    return _noted(program)


@st.composite
def fourier_programs(draw: st.DrawFn, max_size: int = 12, max_axes: int = 1) -> Program:
    """`Fourier` operations with phases between them, some under a control, on inputs in range.

    The arguments are as for `transforms`. A control is one more axis, the first, of length 2.
    """
    writer = Writer({}, draw(st.randoms(note_method_calls=False)))
    return _noted(writer.transforming(draw(shapes(max_size, max_axes))))


@st.composite
def transforms(draw: st.DrawFn, max_size: int = 12, max_axes: int = 1) -> Program:
    """Fourier transforms of both signs, by every method that a dense simulator can hold.

    Args:
        max_axes: Above 1, they are of shapes with at most `max_size` points, along some axes.
    """
    size, axes, is_radix2 = _extent(draw, max_size, max_axes)
    unfit = {"arithmetic"} if is_radix2 else {"arithmetic", "radix2"}
    methods = [method for method in method_names() if method not in unfit]
    build, method = draw(st.sampled_from([dft, qft])), draw(st.sampled_from(methods))
    return _noted(build(size, method, axes=axes, epsilon=draw(st.sampled_from([1e-3, 1e-7]))))


@st.composite
def measured_transforms(draw: st.DrawFn, max_size: int = 12, max_axes: int = 1) -> Program:
    """Measured transforms of both signs, static and dynamic, with arguments as for `transforms`."""
    size, axes, _ = _extent(draw, max_size, max_axes)
    build = draw(st.sampled_from([measured_dft, measured_qft]))
    method = draw(st.sampled_from(["auto", "heralded", "certain", "dense", "mixed-radix"]))
    return _noted(build(size, method, 0.05, draw(st.booleans()), axes=axes))


@st.composite
def parametric(draw: st.DrawFn, source: st.SearchStrategy[Program] | None = None) -> Program:
    """Programs from `source`, by default `programs()`, with the parameters t and u in their angles.

    Opposite angles stay opposite, so what undid an operation still does.
    """
    program = draw(programs() if source is None else source)
    t, u = Parameter("t"), Parameter("u")
    extras = st.sampled_from([t, 0, -t, 2 * u, t / 2 - 3 * u, u / 2**30])
    extra = cache(lambda size: draw(extras))

    def varied(turns: Angle) -> Angle:
        return turns + (-1 if turns < 0 else 1) * extra(abs(turns))

    changed = tuple(operation.map_turns(varied) for operation in program)
    return _noted(replace(program, operations=changed, transform=None, outputs=()))


def _extent(
    draw: st.DrawFn, max_size: int, max_axes: int
) -> tuple[int | tuple[int, ...], list[int] | None, bool]:
    """A size or a shape, the axes to transform, and whether every length is a power of two."""
    if integer(max_axes, "max_axes", 1) == 1:
        size = draw(sizes(max_size))
        return size, None, size.bit_count() == 1
    shape = draw(shapes(max_size, max_axes))
    axes = draw(st.none() | st.lists(st.sampled_from(range(len(shape))), min_size=1, unique=True))
    return shape, axes, all(length.bit_count() == 1 for length in shape)


def _program(
    draw: st.DrawFn, level: Level, max_qubits: int, length: int, postselect: bool, adds: bool
) -> Program:
    if level not in ("structured", "gates"):
        raise QbaError(f"unknown level {level!r}; choose from structured, gates")
    width = draw(st.integers(1, integer(max_qubits, "max_qubits", 1)))
    data = width - draw(st.integers(0, min(width - 1, 2)))
    size = (1 << data) - draw(st.just(0) | st.integers(0, (1 << data) - 1))
    ending = []
    if level == "gates" and postselect:
        ending = draw(st.lists(postselects(width), max_size=1))
    # Left to itself, Hypothesis makes most lists too short for a pass to have much to do.
    least = draw(st.integers(0, integer(length, "max_operations", 0) // 2))
    steps = draw(st.lists(_steps(width, level, postselect, adds), min_size=least, max_size=length))
    undone = inverted(op for op, undo in steps if undo and not isinstance(op, Postselect))
    body = [*(operation for operation, _ in steps), *undone, *ending]
    return Program(body[:length], data, width - data, size=size)


@cache
def _steps(
    width: int, level: str, postselect: bool, adds: bool
) -> st.SearchStrategy[tuple[Operation, bool]]:
    """An operation, and whether to undo it later, which chance alone would seldom do."""
    choices = operations(width, postselect=postselect)
    if level == "gates":
        choices = parts.named_gates(width, _FINAL_GATES)
    elif adds:
        choices |= arithmetic(width)
    return st.tuples(choices, st.sampled_from([False, False, False, True]))


def _with_feed_forward(draw: st.DrawFn, unitary: Program) -> Iterator[Operation]:
    width, bits = unitary.num_qubits, 0
    for operation in unitary:
        yield operation
        if bits < parts.EARLY_BITS and draw(st.integers(0, 3)) == 3:
            yield Measure([draw(st.integers(0, width - 1))], [bits])
            bits += 1
        if bits and draw(st.booleans()):
            gate = draw(parts.named_gates(width, _FINAL_GATES))
            yield Conditioned(draw(st.integers(0, bits - 1)), gate)


def _readouts(bits: int) -> st.SearchStrategy[Readout]:
    parities = st.lists(st.integers(0, bits - 1), min_size=1, max_size=2, unique=True)
    return st.builds(
        Readout,
        st.lists(st.tuples(st.integers(-2, 5), parities), min_size=1, max_size=3),
        bound=st.integers(2, 8),
        wraps=st.booleans(),
        shift=st.integers(0, 1),
        digits=st.lists(parities, max_size=1),
    )


def _noted(program: Program) -> Program:
    note(str(program))
    return program
