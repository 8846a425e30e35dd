"""Keeping Qiskit's transpiler from rounding small rotations away.

Each angle that it would round is a `Parameter` while it runs, and gets its value back afterwards.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from typing import Any

from qiskit.circuit import (
    CONTROL_FLOW_OP_NAMES,
    CircuitInstruction,
    Parameter,
    QuantumCircuit,
    Qubit,
    library,
)
from qiskit.circuit.equivalence_library import SessionEquivalenceLibrary
from qiskit.transpiler import TranspilerError
from qiskit.transpiler.passes import HighLevelSynthesis

#: The largest angle that each optimisation level rounds, in radians and with a margin.
_ROUNDED = (0.0, 1e-11, 2e-4, 2e-4)
# Synthesis leaves angles this small on one qubit where it means none.
_NOISE = 1e-13
# An angle this near to a right angle is one, written to eight digits.
_PRINTING = 2e-7


class Hidden:
    """The `circuit` with parameters for its small angles, and the `values` of those."""

    def __init__(self, circuit: QuantumCircuit, level: int) -> None:
        self._below = _ROUNDED[level]
        self._parameters: dict[float, Parameter] = {}
        self.circuit = self._hidden(circuit)
        self.values = {parameter: angle for angle, parameter in self._parameters.items()}

    def revealed(self, transpiled: QuantumCircuit) -> QuantumCircuit:
        """What Qiskit made of `circuit`, with the angles back in it."""
        if self.values:
            transpiled.assign_parameters(self.values, inplace=True, strict=False)
        return transpiled

    def _hidden(self, circuit: QuantumCircuit) -> QuantumCircuit:
        result = circuit.copy_empty_like()
        latest: dict[Qubit, CircuitInstruction] = {}
        for step in circuit.data:
            if step.is_control_flow():
                blocks = map(self._hidden, step.operation.blocks)
                result._append(step.replace(operation=step.operation.replace_blocks(blocks)))
                continue
            angles = _angles(step)
            # Qiskit adds up rotations of one kind, and then rounds their sum.
            last, *others = [latest.get(qubit) for qubit in step.qubits] or [None]
            if (
                angles
                and last is not None
                and last.name == step.name
                and all(o is last for o in others)
            ):
                angles += [angles[0] + earlier for earlier in _angles(last)[:1]]
            if angles or len(step.qubits) == 1:
                latest |= dict.fromkeys(step.qubits, step)
            if any(self._is_rounded(angle, step) for angle in angles):
                self._append_hidden(result, step, step.qubits)
            else:
                result._append(step)
        return result

    def _is_rounded(self, angle: float, step: CircuitInstruction) -> bool:
        """To zero, or to the angle that makes a Clifford gate of it."""
        if abs(angle) < self._below:
            return abs(angle) > (_NOISE if len(step.qubits) == 1 else 0.0)
        period = math.pi / 2 if step.name in ("rxx", "ryy", "rzz", "rzx") else math.pi
        return _PRINTING < abs(math.remainder(angle, period)) < self._below

    def _append_hidden(
        self, circuit: QuantumCircuit, step: CircuitInstruction, qubits: Sequence[Qubit]
    ) -> None:
        """As CX and rotations, which every device has for any angle, with no global phase."""
        match step.name, step.params:
            case "rx" | "ry" | "rz", [angle]:
                if angle and angle not in self._parameters:
                    self._parameters[angle] = Parameter(f"qba_angle_{len(self._parameters)}")
                getattr(circuit, step.name)(self._parameters.get(angle, 0.0), qubits[0])
            case "p", [angle]:
                circuit.global_phase += angle / 2
                self._append_hidden(circuit, CircuitInstruction(library.RZGate(angle)), qubits)
            case "u", [tilt, after, before]:
                for gate in (
                    library.PhaseGate(before),
                    library.RYGate(tilt),
                    library.PhaseGate(after),
                ):
                    self._append_hidden(circuit, CircuitInstruction(gate), qubits)
            case _, []:
                circuit._append(step.replace(qubits=qubits))
            case _:
                body = step.operation.definition
                circuit.global_phase += body.global_phase
                place = dict(zip(body.qubits, qubits, strict=True))
                for inner in body.data:
                    self._append_hidden(circuit, inner, [place[qubit] for qubit in inner.qubits])


def _angles(step: CircuitInstruction) -> list[float]:
    """Those of a standard gate, if they are all numbers."""
    angles = step.params if step.qubits and step.is_standard_gate() else []
    return angles if all(isinstance(angle, float) for angle in angles) else []


def unrolled(
    circuit: QuantumCircuit, native: Collection[str], options: Mapping[str, Any]
) -> QuantumCircuit:
    """With its larger gates opened as the transpiler would open them, so that its angles show."""
    names = {*library.get_standard_gate_name_mapping(), *CONTROL_FLOW_OP_NAMES, "unitary", *native}
    unroll = HighLevelSynthesis(
        options.get("hls_config"),
        equivalence_library=SessionEquivalenceLibrary,
        basis_gates=list(names),
        qubits_initially_zero=options["qubits_initially_zero"],
    )
    with suppress(TranspilerError):  # A gate with no definition, where no basis was asked for.
        circuit = unroll(circuit)
    return circuit
