"""What the SDKs' native gates share: their parameters, their label and their compiled gates.

A transform is defined for j < N and ancillas at zero, but an SDK takes a gate to be one matrix on
every input. So the inverse and the controlled forms are all derived from one such matrix.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np

from qba_ir.adapter.expansions import without_global_phase
from qba_ir.errors import QbaError
from qba_ir.ir import Gate, Operation, Program, Unitary
from qba_ir.ir.claim import DEFAULT_EPSILON
from qba_ir.ir.domain import checked_shape
from qba_ir.ir.numbers import integer, tolerance
from qba_ir.ir.operations import ComplexArray, inverted
from qba_ir.pipeline.compiler import compile
from qba_ir.reference.simulator import operator, simulate
from qba_ir.synthesis.gate_bound import check_gate_limit
from qba_ir.synthesis.truncation import approximated
from qba_ir.transforms.grid import is_several
from qba_ir.transforms.unitary import qft

# Each control about doubles the cost of ours, so past this many an SDK's own form is cheaper.
_MAX_CONTROLS = 10
# A simulator applies a gate as a matrix if it offers one, which is slow past this many qubits.
_WIDEST_MATRIX = 10
_AXES_IN_A_LABEL = 6
_UNITARY_METHODS = ("auto", "radix2", "dense", "mixed-radix", "periodic")

_Qubit = TypeVar("_Qubit")
_Arguments = tuple[int | tuple[int, ...], float, str, int | None, tuple[int, ...] | None]


@dataclass(frozen=True)
class GateSpec:
    """The arguments of `qft`, and which form of it is meant. Making one compiles nothing.

    Its qubits are the controls, then the data from the least significant, then the ancillas.

    Attributes:
        size: An integer, or a shape, which is kept as a tuple.
        axes: Kept in ascending order, or as None if they are all of the shape's.
        controls: The value, 0 or 1, that each control qubit must have.
    """

    size: Any
    epsilon: float = DEFAULT_EPSILON
    method: str = "auto"
    max_ancillas: int | None = None
    is_inverse: bool = False
    controls: tuple[int, ...] = ()
    axes: Any = None

    def __post_init__(self) -> None:
        if self.method not in _UNITARY_METHODS:
            raise QbaError(
                f"a gate needs a unitary method, not {self.method!r}; "
                f"choose from {', '.join(_UNITARY_METHODS)}"
            )
        if any(value not in (0, 1) for value in self.controls):
            raise QbaError(f"a control value is 0 or 1, but these are {list(self.controls)}")
        is_shape = is_several(self.size)
        vars(self).update(
            size=checked_shape(self.size) if is_shape else integer(self.size, "the size N", 1),
            epsilon=tolerance(self.epsilon, "epsilon"),
            controls=tuple(map(int, self.controls)),
        )
        if self.max_ancillas is not None:
            vars(self).update(max_ancillas=integer(self.max_ancillas, "max_ancillas", 0))
        if self.axes is not None:
            axes = self.axes if is_several(self.axes) else [self.axes]
            vars(self).update(axes=tuple(integer(axis, "an axis") for axis in axes))
        claim = _program(self._plain).transform  # Refuses what no method can do.
        vars(self).update(axes=claim and claim.axes)

    @property
    def num_data_qubits(self) -> int:
        return _program(self._plain).data_qubits

    @property
    def num_ancillas(self) -> int:
        return _program(self._plain).ancillas

    @property
    def num_qubits(self) -> int:
        return len(self.controls) + self.num_data_qubits + self.num_ancillas

    @property
    def has_small_matrix(self) -> bool:
        return self.num_qubits <= _WIDEST_MATRIX

    @property
    def label(self) -> str:
        """A short name for diagrams, without the marks of an inverse or a control."""
        lengths = [str(n) if n < 10**7 else f"{n.bit_length()}-bit" for n in self._lengths]
        if len(lengths) > _AXES_IN_A_LABEL:
            return f"QFTN({len(lengths)} axes)"
        along = "" if self.axes is None else f", axes {' '.join(map(str, self.axes))}"
        return f"QFTN({'x'.join(lengths)}{along})"

    def arguments(self) -> list[str]:
        """The size and each option that is not the default, as Python source."""
        # Python refuses to write very long integers in decimal.
        size = ", ".join(str(n) if n.bit_length() <= 4096 else hex(n) for n in self._lengths)
        if isinstance(self.size, tuple):
            size = f"({size})" if len(self.size) > 1 else f"({size},)"
        names = ("epsilon", "method", "max_ancillas", "axes")
        options = {name: getattr(self, name) for name in names}
        changed = [name for name, value in options.items() if value != getattr(GateSpec, name)]
        return [size, *(f"{name}={options[name]!r}" for name in changed)]

    def inverse(self) -> GateSpec:
        return replace(self, is_inverse=not self.is_inverse)

    def controlled(self, values: Iterable[int]) -> GateSpec:
        """This under more controls, which come before any that it has."""
        return replace(self, controls=(*values, *self.controls))

    def takes_controls(self, count: int) -> bool:
        """Whether `count` more controls are few enough for our controlled form."""
        return len(self.controls) + count <= _MAX_CONTROLS

    def gates(self) -> list[Operation]:
        """CX and one-qubit gates, with no global phase. They are compiled on first use."""
        program = _compiled(self._plain, len(self.controls))
        flips = [Gate("x", [qubit]) for qubit, value in enumerate(self.controls) if not value]
        return [*flips, *(program.inverse() if self.is_inverse else program), *flips]

    def matrix(self) -> ComplexArray:
        """The matrix of `gates`, with the first qubit lowest."""
        matrix = _matrix(self._plain, len(self.controls))
        flips = sum((1 - value) << qubit for qubit, value in enumerate(self.controls))
        order = np.arange(len(matrix)) ^ flips
        return np.asarray((matrix.conj().T if self.is_inverse else matrix)[np.ix_(order, order)])

    def from_big_endian(self, qubits: Iterable[_Qubit]) -> list[_Qubit]:
        """Qubits whose data run from the most significant, in the order that `gates` uses."""
        ordered = list(qubits)
        data = slice(len(self.controls), len(self.controls) + self.num_data_qubits)
        ordered[data] = ordered[data][::-1]
        return ordered

    @property
    def _lengths(self) -> tuple[int, ...]:
        return self.size if isinstance(self.size, tuple) else (self.size,)

    @property
    def _plain(self) -> _Arguments:
        return self.size, self.epsilon, self.method, self.max_ancillas, self.axes


class GateShape:
    """What a gate that takes its data and then its ancillas tells its user."""

    _spec: GateSpec

    @property
    def size(self) -> Any:
        """The integer N, or the shape as a tuple."""
        return self._spec.size

    @property
    def num_data_qubits(self) -> int:
        return self._spec.num_data_qubits

    @property
    def num_ancillas(self) -> int:
        return self._spec.num_ancillas


@lru_cache(maxsize=128)
def _program(arguments: _Arguments) -> Program:
    size, epsilon, method, max_ancillas, axes = arguments
    return qft(size, method, axes=axes, epsilon=epsilon, max_ancillas=max_ancillas)


@lru_cache(maxsize=32)
def _compiled(arguments: _Arguments, controls: int) -> Program:
    # A matrix is cheaper than gates to control.
    program = compile(_on_every_input(arguments, controls, blocks_as_gates=not controls))
    return program.with_operations(without_global_phase(program))


@lru_cache(maxsize=8)
def _matrix(arguments: _Arguments, controls: int) -> ComplexArray:
    return operator(_on_every_input(arguments, controls, blocks_as_gates=False))


def _on_every_input(arguments: _Arguments, controls: int, *, blocks_as_gates: bool) -> Program:
    """Every choice that changes the matrix is made before the controls are added."""
    transform = _program(arguments)
    check_gate_limit(transform)
    operations: list[Operation] = []
    blocks: dict[Operation, list[Operation]] = {}
    for operation in approximated(transform):
        if not isinstance(operation, Unitary):
            operations.append(operation)
        elif operation.inverse() in blocks:
            operations += inverted(blocks[operation.inverse()])
        else:
            blocks[operation] = _settled(operation, as_gates=blocks_as_gates)
            operations += blocks[operation]
    # With every input declared, no pass can assume that an ancilla is zero or that j < N.
    program = Program(operations, transform.num_qubits)
    for _ in range(controls):
        program = program.controlled()
    return program


def _settled(block: Unitary, *, as_gates: bool) -> list[Operation]:
    """A dense block with whatever synthesis finds cheapest on the values past its rows.

    No transform brings those values to a block.
    """
    width = len(block.qubits)
    gates = compile(Program([Unitary(range(width), block.rows)], width, size=len(block.rows)))
    if as_gates:
        return [gate.relabel(block.qubits) for gate in gates]
    # The nearest unitary, as rounding adds up over thousands of gates.
    left, _, right = np.linalg.svd(simulate(gates, np.eye(1 << width)))
    return [Unitary(block.qubits, left @ right)]
