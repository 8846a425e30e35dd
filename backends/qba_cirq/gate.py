"""The Fourier transform of any size as a Cirq gate."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import asdict
from itertools import islice
from typing import Any

import cirq

from qba_cirq.lowering import to_operations
from qba_ir.adapter import DEFAULT_EPSILON, Axes, GateShape, GateSpec, Size


@cirq.value_equality
class QFTNGate(GateShape, cirq.Gate):
    """|j⟩ → Σ_k exp(2πi·jk/N)|k⟩/√N for j < N = `size`. For N = 2^n this is `cirq.qft`.

    It takes `num_data_qubits` qubits, most significant first, and then `num_ancillas` more,
    which must start at zero and come back to zero. A controlled gate takes its controls first.

    Args:
        size: Any positive integer, or a shape, of which the first axis's qubits come first.
        epsilon: The largest error allowed, in spectral norm.
        method: "auto" for the cheapest, "radix2", "dense", "mixed-radix", "periodic" or
            "arithmetic".
        max_ancillas: The most ancillas allowed; by default, as many as needed.
        axes: The axes of a shape to transform; by default, all.
        target: The gates that it decomposes into, as for `qba_ir.qft`. None of them measures.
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
    ) -> None:
        self._spec = GateSpec(size, epsilon, method, max_ancillas, axes=axes, target=target)

    @classmethod
    def _from_spec(cls, spec: GateSpec) -> QFTNGate:
        gate = object.__new__(cls)
        gate._spec = spec
        return gate

    def controlled(
        self,
        num_controls: int | None = None,
        control_values: cirq.ops.AbstractControlValues
        | Sequence[int | Collection[int]]
        | None = None,
        control_qid_shape: tuple[int, ...] | None = None,
    ) -> cirq.Gate:
        """Far cheaper than controlling each gate, if the controls are qubits with one value."""
        generic = super().controlled(num_controls, control_values, control_qid_shape)
        if isinstance(generic, cirq.ControlledGate) and set(generic.control_qid_shape) == {2}:
            states = list(islice(generic.control_values.expand(), 2))
            if len(states) == 1 and self._spec.takes_controls(len(states[0])):
                return self._from_spec(self._spec.controlled(states[0]))
        return generic

    def __pow__(self, exponent: Any) -> Any:
        if exponent == -1:
            return self._from_spec(self._spec.inverse())
        return self if exponent == 1 else NotImplemented

    def _num_qubits_(self) -> int:
        return self._spec.num_qubits

    def _has_unitary_(self) -> bool:
        return True

    def _apply_unitary_(self, args: cirq.ApplyUnitaryArgs) -> Any:
        # Without this, Cirq's simulator builds the gate's whole matrix.
        qubits = cirq.LineQubit.range(self._spec.num_qubits)
        return cirq.apply_unitaries(self._decompose_(qubits), qubits, args)

    def _decompose_(self, qubits: Sequence[cirq.Qid]) -> Iterator[cirq.Operation]:
        return to_operations(self._spec.steps(has_and=False), self._spec.from_big_endian(qubits))

    def _circuit_diagram_info_(self, args: cirq.CircuitDiagramInfoArgs) -> cirq.CircuitDiagramInfo:
        controls = ["@" if value else "(0)" for value in self._spec.controls]
        data = [self._spec.label, *(f"#{place + 1}" for place in range(1, self.num_data_qubits))]
        return cirq.CircuitDiagramInfo(
            [*controls, *data, *["anc"] * self.num_ancillas],
            exponent=-1 if self._spec.is_inverse else 1,
            exponent_qubit_index=len(controls),
        )

    def _value_equality_values_(self) -> GateSpec:
        return self._spec

    @classmethod
    def _json_namespace_(cls) -> str:
        return "qba_cirq"

    def _json_dict_(self) -> dict[str, Any]:
        fields = asdict(self._spec)
        if fields["target"] == GateSpec.target:  # So that earlier releases can read it.
            del fields["target"]
        return fields

    @classmethod
    def _from_json_dict_(cls, cirq_type: str, **fields: Any) -> QFTNGate:
        return cls._from_spec(GateSpec(**fields))

    def __str__(self) -> str:
        power = "**-1" if self._spec.is_inverse else ""
        return "C" * len(self._spec.controls) + self._spec.label + power

    def __repr__(self) -> str:
        text = f"qba_cirq.QFTNGate({', '.join(self._spec.arguments())})"
        if self._spec.controls:
            text += f".controlled(control_values={list(self._spec.controls)})"
        return f"({text}**-1)" if self._spec.is_inverse else text


def json_resolver(cirq_type: str) -> type[QFTNGate] | None:
    """Lets `cirq.read_json` find the gate. It is among Cirq's default resolvers once imported."""
    return QFTNGate if cirq_type == cirq.json_cirq_type(QFTNGate) else None


cirq.DEFAULT_RESOLVERS.append(json_resolver)
