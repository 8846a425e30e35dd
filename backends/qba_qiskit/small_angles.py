"""A transpiler plugin that stops Qiskit's levels 2 and 3 from rounding the gate's angles."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from qiskit.circuit import Instruction, QuantumCircuit, Qubit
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
        # Qiskit passes no target when it is about to control the result.
        if target is None or (definition := high_level_object.definition) is None:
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
