"""What the SDKs' native gates share: their parameters, their label and their compiled gates.

A transform is defined for j < N and ancillas at zero, but an SDK takes a gate to be one matrix on
every input. So the inverse and the controlled forms are all derived from one such matrix.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from qba_ir.adapter.expansions import without_global_phase
from qba_ir.adapter.native_circuits import (
    WIDEST_MATRIX,
    Arguments,
    circuit_of,
    matrix_of,
    transform_of,
    width_of,
)
from qba_ir.adapter.outline import Fixed, by_name
from qba_ir.errors import QbaError
from qba_ir.ir import Gate, Operation, Toffoli
from qba_ir.ir.claim import DEFAULT_EPSILON
from qba_ir.ir.domain import checked_shape
from qba_ir.ir.numbers import integer, tolerance
from qba_ir.ir.operations import ComplexArray
from qba_ir.ir.target import target_named
from qba_ir.pipeline.compiler import compile
from qba_ir.synthesis.fault_tolerant.toffolis import with_unitary_ands
from qba_ir.transforms.grid import is_several

# Each control about doubles the cost of ours, so past this many an SDK's own form is cheaper.
_MAX_CONTROLS = 10
_AXES_IN_A_LABEL = 6
_UNITARY_METHODS = ("auto", "radix2", "dense", "mixed-radix", "periodic", "arithmetic")
_TOFFOLI_NAMES = {"toggle": "ccx", "compute": "and", "erase": "unand"}

_Qubit = TypeVar("_Qubit")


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
    target: str = "cx"

    def __post_init__(self) -> None:
        if self.method not in _UNITARY_METHODS:
            raise QbaError(
                f"a gate needs a unitary method, not {self.method!r}; "
                f"choose from {', '.join(_UNITARY_METHODS)}"
            )
        target_named(self.target)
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
        claim = transform_of(self._plain).transform  # Refuses what no method can do.
        vars(self).update(axes=claim and claim.axes)

    @property
    def num_data_qubits(self) -> int:
        return transform_of(self._plain).data_qubits

    @property
    def num_ancillas(self) -> int:
        return width_of(self._plain) - self.num_data_qubits

    @property
    def num_qubits(self) -> int:
        return len(self.controls) + self.num_data_qubits + self.num_ancillas

    @property
    def has_small_matrix(self) -> bool:
        return self.num_qubits <= WIDEST_MATRIX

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
        names = ("epsilon", "method", "max_ancillas", "axes", "target")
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
        """The target's gates, without a measurement. They are compiled on first use."""
        circuit = circuit_of(self._plain, len(self.controls))
        if self.is_inverse:
            circuit = circuit.inverse()
        # An RZZ's inverse is out of the range that devices take.
        gates = list(circuit if circuit.is_compiled else compile(circuit, ["fuse-rzz"]))
        if self.target != "clifford+t":  # As gates, the phase would be a rotation.
            gates = list(without_global_phase(gates))
        flips = [Gate("x", [qubit]) for qubit, value in enumerate(self.controls) if not value]
        return [*flips, *gates, *flips]

    def steps(self, has_and: bool = True) -> list[Operation | Fixed]:
        """`gates` for an SDK, whose AND in four T gates is `Fixed("and")`, undone by "unand"."""
        gates = self.gates()
        if not target_named(self.target).counts_t:
            return [*gates]
        if not has_and and self.target == "clifford+t":
            gates = list(with_unitary_ands(gates))
        steps: list[Operation | Fixed] = []
        for gate in gates:
            if has_and and isinstance(gate, Toffoli):
                steps.append(Fixed(_TOFFOLI_NAMES[gate.role], gate.qubits))
            else:
                steps += by_name(gate) if isinstance(gate, Gate) else [gate]
        return steps

    def matrix(self) -> ComplexArray:
        """The matrix of `gates`, with the first qubit lowest."""
        matrix = matrix_of(self._plain, len(self.controls))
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
    def _plain(self) -> Arguments:
        return Arguments(*(getattr(self, name) for name in Arguments._fields))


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
