"""The Fourier transform of any size as a Qiskit gate."""

from __future__ import annotations

from typing import Any

import numpy as np
from qiskit.circuit import CircuitError, ControlledGate, ControlModifier, Gate, QuantumCircuit

from qba_ir import Operation
from qba_ir.adapter import (
    DEFAULT_EPSILON,
    Axes,
    ComplexArray,
    Fixed,
    GateShape,
    GateSpec,
    Size,
    integer,
)
from qba_qiskit.lowering import append_operations


class _Native(Gate):  # type: ignore[misc]
    """What the gate and its controlled form do alike."""

    _spec: GateSpec

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> ComplexArray:
        if copy is False:
            raise ValueError("the gate's matrix cannot be had without a copy")
        return np.asarray(self._spec.matrix(), dtype)

    def to_matrix(self) -> ComplexArray:
        """Up to ten qubits. Past that, `Statevector` is far quicker with the definition."""
        if not self._spec.has_small_matrix:
            raise CircuitError(f"{self!r} is too wide for to_matrix; use numpy.array(gate)")
        return self._spec.matrix()

    def power(self, exponent: float, annotated: bool = False) -> Any:
        """A whole power repeats the gate or its inverse. Others are left to Qiskit."""
        if exponent == 0 or not float(exponent).is_integer():
            return super().power(exponent, annotated=annotated)
        base = self.copy() if exponent > 0 else self.inverse()
        return base if abs(exponent) == 1 else base.repeat(abs(exponent))

    def reverse_ops(self) -> Any:
        """One gate, so nothing to reverse. Qiskit's answer would depend on what is cached."""
        return self.copy()


class QFTNGate(GateShape, _Native):
    """|j⟩ → Σ_k exp(2πi·jk/N)|k⟩/√N for j < N = `size`. For N = 2^n this is `QFTGate(n)`.

    It takes `num_data_qubits` qubits, least significant first, and then `num_ancillas` more,
    which must start at zero and come back to zero.

    Qiskit's levels 2 and 3 drop small rotations, so `transpile` gets this gate with a barrier at
    each of them. If you `decompose` it yourself, or control a circuit that holds it without
    `annotated=True`, that protection is lost: then use `optimization_level=1`.

    Args:
        size: Any positive integer, or a shape, of which the last axis's qubits come first.
        epsilon: The largest error allowed, in spectral norm.
        method: "auto" for the cheapest, "radix2", "dense", "mixed-radix", "periodic" or
            "arithmetic".
        max_ancillas: The most ancillas allowed; by default, as many as needed.
        axes: The axes of a shape to transform; by default, all.
        target: The gates that it decomposes into, as for `qba_ir.qft`. None of them measures.
        label: The name in diagrams; by default, such as "QFTN(12)".
    """

    def __init__(
        self,
        size: Size,
        epsilon: float = DEFAULT_EPSILON,
        *,
        method: str = "auto",
        max_ancillas: int | None = None,
        axes: Axes = None,
        target: str = "cx",
        label: str | None = None,
    ) -> None:
        self._adopt(GateSpec(size, epsilon, method, max_ancillas, axes=axes, target=target), label)

    def _adopt(self, spec: GateSpec, label: str | None = None) -> QFTNGate:
        self._spec = spec
        name, mark = ("qftn_dg", "†") if spec.is_inverse else ("qftn", "")
        super().__init__(name, spec.num_qubits, [], spec.label + mark if label is None else label)
        return self

    def inverse(self, annotated: bool = False) -> QFTNGate:
        """The same gates, undone. Never annotated, so that controlling it stays cheap."""
        return object.__new__(QFTNGate)._adopt(self._spec.inverse())

    def control(
        self,
        num_ctrl_qubits: int = 1,
        label: str | None = None,
        ctrl_state: int | str | None = None,
        annotated: bool | None = None,
    ) -> Any:
        """Far cheaper than controlling each gate. Up to ten controls, it is never annotated."""
        controls = integer(num_ctrl_qubits, "the number of control qubits", 0)
        if not controls:
            return self.copy()
        if self._spec.takes_controls(controls):
            return _ControlledQFTNGate(self, controls, label, ctrl_state)
        return super().control(controls, label, ctrl_state, annotated=annotated is not False)

    def _define(self) -> None:
        self.definition = _circuit(self._spec)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, QFTNGate) and self._spec == other._spec

    def __hash__(self) -> int:
        return hash(self._spec)

    def __repr__(self) -> str:
        plain = f"QFTNGate({', '.join(self._spec.arguments())})"
        return f"{plain}.inverse()" if self._spec.is_inverse else plain


class _ControlledQFTNGate(_Native, ControlledGate):  # type: ignore[misc]
    _definition: QuantumCircuit | None

    def __init__(
        self, base: QFTNGate, controls: int, label: str | None, ctrl_state: int | str | None
    ) -> None:
        super().__init__(
            f"c{base.name}",  # One name for any number of controls, as plugins go by name.
            controls + base.num_qubits,
            [],
            label,
            num_ctrl_qubits=controls,
            ctrl_state=ctrl_state,
            base_gate=base,
        )

    @property
    def _spec(self) -> GateSpec:  # type: ignore[override]
        values = (self.ctrl_state >> place & 1 for place in range(self.num_ctrl_qubits))
        return self.base_gate._spec.controlled(values)  # type: ignore[no-any-return]

    @property
    def definition(self) -> Any:
        # Under open controls Qiskit defines only a copy, but QPY reads the definition of this one.
        if self._definition is None:
            self._definition = _circuit(self.base_gate._spec.controlled([1] * self.num_ctrl_qubits))
        return super().definition

    @definition.setter
    def definition(self, circuit: QuantumCircuit | None) -> None:
        self._definition = circuit

    def inverse(self, annotated: bool = False) -> Any:
        return self.base_gate.inverse().control(self.num_ctrl_qubits, ctrl_state=self.ctrl_state)

    def control(
        self,
        num_ctrl_qubits: int = 1,
        label: str | None = None,
        ctrl_state: int | str | None = None,
        annotated: bool | None = None,
    ) -> Any:
        if num_ctrl_qubits == 0:
            return self.copy()
        outer = ControlModifier(num_ctrl_qubits, ctrl_state)
        state = self.ctrl_state << outer.num_ctrl_qubits | outer.ctrl_state
        controls = outer.num_ctrl_qubits + self.num_ctrl_qubits
        return self.base_gate.control(controls, label, state, annotated)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _ControlledQFTNGate) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return f"{self.base_gate!r}.control({self.num_ctrl_qubits}, ctrl_state={self.ctrl_state})"

    def _key(self) -> tuple[QFTNGate, int, int]:
        return self.base_gate, self.num_ctrl_qubits, self.ctrl_state


def _circuit(spec: GateSpec) -> QuantumCircuit:
    circuit = QuantumCircuit(spec.num_qubits)
    steps = (part for step in spec.steps() for part in _with_rccx(step))
    append_operations(circuit, steps, circuit.qubits)
    return circuit


def _with_rccx(step: Operation | Fixed) -> list[Operation | Fixed]:
    """Qiskit's Toffoli in four T gates is an AND, but for a phase on its target."""
    match step:
        case Fixed("and", qubits):
            return [Fixed("rccx", qubits), Fixed("sdg", qubits[2:])]
        case Fixed("unand", qubits):
            return [Fixed("s", qubits[2:]), Fixed("rccx", qubits)]
        case _:
            return [step]
