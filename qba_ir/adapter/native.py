"""What the SDKs' native gates share: their parameters, their label and their compiled gates.

A transform is defined for j < N and ancillas at zero, but an SDK takes a gate to be one matrix on
every input. So the inverse and the controlled forms are all derived from one such matrix.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TypeVar

import numpy as np

from qba_ir.errors import QbaError
from qba_ir.ir import Gate, Operation, Program, Unitary
from qba_ir.ir.numbers import integer, tolerance
from qba_ir.ir.operations import inverted
from qba_ir.pipeline.compiler import check_gate_limit, compile
from qba_ir.reference.simulator import simulate
from qba_ir.transforms import DEFAULT_EPSILON, qft

# Each control about doubles the cost of ours, so past this many an SDK's own form is cheaper.
_MAX_CONTROLS = 10
_UNITARY_METHODS = ("auto", "radix2", "dense", "mixed-radix", "periodic")

_Qubit = TypeVar("_Qubit")
_Arguments = tuple[int, float, str, int | None]


@dataclass(frozen=True)
class GateSpec:
    """The arguments of `qft`, and which form of it is meant. Making one compiles nothing.

    Its qubits are the controls, then the data from the least significant, then the ancillas.

    Attributes:
        controls: The value, 0 or 1, that each control qubit must have.
    """

    size: int
    epsilon: float = DEFAULT_EPSILON
    method: str = "auto"
    max_ancillas: int | None = None
    is_inverse: bool = False
    controls: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        if self.method not in _UNITARY_METHODS:
            raise QbaError(
                f"a gate needs a unitary method, not {self.method!r}; "
                f"choose from {', '.join(_UNITARY_METHODS)}"
            )
        if any(value not in (0, 1) for value in self.controls):
            raise QbaError(f"a control value is 0 or 1, but these are {list(self.controls)}")
        vars(self).update(
            size=integer(self.size, "the size N", 1),
            epsilon=tolerance(self.epsilon, "epsilon"),
            controls=tuple(map(int, self.controls)),
        )
        if self.max_ancillas is not None:
            vars(self).update(max_ancillas=integer(self.max_ancillas, "max_ancillas", 0))
        _program(self._plain)  # Refuses what no method can do.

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
    def label(self) -> str:
        """A short name for diagrams, without the marks of an inverse or a control."""
        shown = self.size if self.size < 10**7 else f"{self.size.bit_length()}-bit"
        return f"QFTN({shown})"

    def arguments(self) -> list[str]:
        """The size and each option that is not the default, as Python source."""
        # Python refuses to write very long integers in decimal.
        size = str(self.size) if self.size.bit_length() <= 4096 else hex(self.size)
        options = {name: getattr(self, name) for name in ("epsilon", "method", "max_ancillas")}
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
        """CX and one-qubit gates. They are compiled on first use."""
        program = _compiled(self._plain, len(self.controls))
        flips = [Gate("x", [qubit]) for qubit, value in enumerate(self.controls) if not value]
        return [*flips, *(program.inverse() if self.is_inverse else program), *flips]

    def from_big_endian(self, qubits: Iterable[_Qubit]) -> list[_Qubit]:
        """Qubits whose data run from the most significant, in the order that `gates` uses."""
        ordered = list(qubits)
        data = slice(len(self.controls), len(self.controls) + self.num_data_qubits)
        ordered[data] = ordered[data][::-1]
        return ordered

    @property
    def _plain(self) -> _Arguments:
        return self.size, self.epsilon, self.method, self.max_ancillas


class GateShape:
    """What a gate that takes its data and then its ancillas tells its user."""

    _spec: GateSpec

    @property
    def size(self) -> int:
        return self._spec.size

    @property
    def num_data_qubits(self) -> int:
        return self._spec.num_data_qubits

    @property
    def num_ancillas(self) -> int:
        return self._spec.num_ancillas


@lru_cache(maxsize=128)
def _program(arguments: _Arguments) -> Program:
    size, epsilon, method, max_ancillas = arguments
    return qft(size, method, epsilon=epsilon, max_ancillas=max_ancillas)


@lru_cache(maxsize=32)
def _compiled(arguments: _Arguments, controls: int) -> Program:
    """Every choice that changes the matrix is made before the controls are added."""
    transform = _program(arguments)
    check_gate_limit(transform)
    operations: list[Operation] = []
    blocks: dict[Operation, list[Operation]] = {}
    for operation in compile(transform, ["approximate"]):
        if not isinstance(operation, Unitary):
            operations.append(operation)
        elif operation.inverse() in blocks:
            operations += inverted(blocks[operation.inverse()])
        else:
            blocks[operation] = _settled(operation, as_gates=not controls)
            operations += blocks[operation]
    # With every input declared, no pass can assume that an ancilla is zero or that j < N.
    program = Program(operations, transform.num_qubits)
    for _ in range(controls):
        program = program.controlled()
    return compile(program)


def _settled(block: Unitary, *, as_gates: bool) -> list[Operation]:
    """A dense block with whatever synthesis finds cheapest on the values past its rows.

    No transform brings those values to a block. A matrix is cheaper than gates to control.
    """
    width = len(block.qubits)
    gates = compile(Program([Unitary(range(width), block.rows)], width, size=len(block.rows)))
    if as_gates:
        return [gate.relabel(block.qubits) for gate in gates]
    # The nearest unitary, as rounding adds up over thousands of gates.
    left, _, right = np.linalg.svd(simulate(gates, np.eye(1 << width)))
    return [Unitary(block.qubits, left @ right)]
