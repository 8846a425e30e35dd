"""A transpiler plugin that stops Qiskit's levels 2 and 3 from rounding the gate's angles."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import qiskit
from qiskit.circuit import Gate, Instruction, QuantumCircuit, Qubit
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin

# How near to a right angle Qiskit may round a rotation, in radians and with a margin: on its own,
# and between two CX on the same pair of qubits, which it synthesises again as one block.
_ALONE, _IN_A_BLOCK = 5e-6, 2e-4
_ROUNDING = 1e-13
_SPLIT = math.pi / 4


class KeepSmallAngles(HighLevelSynthesisPlugin):  # type: ignore[misc]
    """Split each rotation that Qiskit would round into two large ones, with a barrier between.

    The barriers are not in the gate's definition, as Qiskit cannot control a circuit with one.
    """

    def run(
        self,
        high_level_object: Instruction,
        coupling_map: Any = None,
        target: Any = None,
        qubits: Any = None,
        **options: Any,
    ) -> QuantumCircuit | None:
        if (definition := high_level_object.definition) is None:
            return None
        if target is None:  # Qiskit passes none when it is about to annotate the result.
            keeps_annotated = "annotated" in getattr(options.get("hls_data"), "device_insts", ())
            return _alone(_Postponed(high_level_object)) if keeps_annotated else None
        if _is_about_to_be_controlled(options):
            return None
        fragile = set(_fragile_rotations(definition))
        circuit = definition.copy_empty_like()
        for index, instruction in enumerate(definition.data):
            if index in fragile:
                circuit._append(instruction.replace(params=[instruction.params[0] - _SPLIT]))
                circuit.barrier(*instruction.qubits)
                circuit._append(instruction.replace(params=[_SPLIT]))
            else:
                circuit._append(instruction)
        return circuit


class _Postponed(Gate):  # type: ignore[misc]
    """A gate that stays whole while Qiskit inverts or controls it, and reaches the plugin after.

    Inside an `AnnotatedOperation`, Qiskit unrolls all but a few names. This takes one of them.
    """

    def __init__(self, gate: Gate) -> None:
        super().__init__("annotated", gate.num_qubits, [])
        self._gate, self.definition = gate, _alone(gate)

    def inverse(self, annotated: bool = False) -> Gate:
        return _Postponed(self._gate.inverse())

    def control(self, *arguments: Any, **options: Any) -> Gate:
        return self._gate.control(*arguments, **options)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Postponed) and self._gate == other._gate


def _is_about_to_be_controlled(options: dict[str, Any]) -> bool:
    """Qiskit 2.0 passes the target even then. The only sign is that it sets some qubits aside."""
    if not qiskit.__version__.startswith("2.0."):
        return False
    spare = options["num_clean_ancillas"] + options["num_dirty_ancillas"]
    return bool(spare + len(options["input_qubits"]) < options["qubit_tracker"].num_qubits())


def _alone(gate: Gate) -> QuantumCircuit:
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits, copy=False)
    return circuit


def _fragile_rotations(circuit: QuantumCircuit) -> Iterator[int]:
    last_pair: dict[Qubit, set[Qubit]] = {}
    small_since: dict[Qubit, list[int]] = defaultdict(list)
    for index, instruction in enumerate(circuit.data):
        if instruction.name == "cx":
            pair = set(instruction.qubits)
            for qubit in pair:
                small = small_since.pop(qubit, [])
                if last_pair.get(qubit) == pair:
                    yield from small
                last_pair[qubit] = pair
        elif instruction.name in ("p", "rx", "ry"):
            distance = abs(math.remainder(instruction.params[0], math.pi / 2))
            if _ROUNDING < distance < _ALONE:
                yield index
            elif _ALONE <= distance < _IN_A_BLOCK:
                small_since[instruction.qubits[0]].append(index)
