"""PennyLane's devices."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pennylane as qml
from pennylane.tape import QuantumScript

from qba_ir import Program, QbaError
from qba_ir.adapter import (
    OnSubmit,
    Values,
    check_fits,
    check_width,
    count_rows,
    refuse_feed_forward,
    small_seed,
)
from qba_pennylane.lowering import to_circuit

# PennyLane's own simulators, each with the number of indices that its state has for a qubit.
_SIMULATORS = {"default.qubit": 1, "lightning.qubit": 1, "default.mixed": 2}


class PennyLaneDevice:
    """A device object, or the name of one of PennyLane's simulators.

    A PennyLane device translates and routes a script by itself when it executes it.
    """

    interface = 2
    takes_rzz = True

    def __init__(self, device: Any) -> None:
        if isinstance(device, str):
            if device not in _SIMULATORS:
                known = ", ".join(_SIMULATORS)
                raise QbaError(f"unknown PennyLane device {device!r}; pass its object, or {known}")
        elif not isinstance(device, qml.devices.Device):
            raise QbaError(f"a {type(device).__name__} is not a PennyLane device")
        self._device = device

    def translate(self, program: Program) -> tuple[Any, list[Hashable]]:
        """A script or, with parameters, the function of their values that gives one."""
        if getattr(self._device, "name", self._device) == "default.mixed":
            refuse_feed_forward(program, "default.mixed")
        if isinstance(self._device, str):
            check_fits(program.num_qubits * _SIMULATORS[self._device])
        wires = list(getattr(self._device, "wires", None) or range(program.num_qubits))
        check_width(program, len(wires))
        places = dict(zip(program.input_layout, wires, strict=False))
        ends = [places[wire] for wire in program.output_layout]

        def script(**values: Any) -> QuantumScript:
            return to_circuit(program, True, places, values.__getitem__)

        return script if program.parameters else script(), ends

    def sample(
        self,
        circuit: QuantumScript,
        shots: int,
        seed: int | None,
        on_submit: OnSubmit | None = None,
    ) -> Mapping[int, int]:
        """PennyLane has no job ids, so `on_submit` is never called."""
        return self._execute([circuit], shots, seed)[0]

    def sample_sweep(
        self, circuit: Any, values: Values, shots: int, seed: int | None, on_submit: OnSubmit
    ) -> list[Mapping[int, int]]:
        rows = (dict(zip(values, row, strict=True)) for row in zip(*values.values(), strict=True))
        return self._execute([circuit(**row) for row in rows], shots, seed)

    def _execute(
        self, scripts: list[QuantumScript], shots: int, seed: int | None
    ) -> list[Mapping[int, int]]:
        device = self._device
        if isinstance(device, str):
            device = qml.device(device, wires=scripts[0].wires, seed=small_seed(seed))
        # One simulation for each branch, and not for each shot.
        branches = is_dynamic(scripts[0]) and device.name == "default.qubit"
        batch = [script.copy(shots=shots) for script in scripts]
        results = qml.execute(batch, device, mcm_method="tree-traversal" if branches else None)
        return [count_rows(np.reshape(bits, (shots, -1))) for bits in results]


def is_dynamic(script: QuantumScript) -> bool:
    return any(step.name == "MidMeasureMP" for step in script.operations)
