"""Cirq samplers as devices."""

from collections.abc import Mapping, Sequence
from typing import Any

import cirq
import numpy as np

from qba_cirq.lowering import to_circuit
from qba_cirq.routing import chip_of, faults, native_gateset, route
from qba_ir import Program, QbaError
from qba_ir.adapter import (
    Chip,
    OnSubmit,
    Values,
    check_fits,
    count_outcomes,
    refuse_feed_forward,
    require,
    small_seed,
)

# Up to here one density matrix is quicker than simulating every noisy shot.
_DENSITY_MATRIX_QUBITS = 10


class CirqDevice:
    """A sampler, a `(sampler, device)` pair, or the name of one of Google's virtual machines."""

    interface = 2
    max_shots: int | None = None

    def __init__(self, device: Any) -> None:
        self._runner: cirq.Sampler | str
        self._device: cirq.Device
        calibration = None
        match device:
            case str():
                self._runner, self._device = device.lower(), _virtual_device(device.lower())
                calibration = _engine().load_median_device_calibration(self._runner)
                self.max_shots = _engine().engine_validator.MAX_TOTAL_REPETITIONS
            case cirq.Sampler():
                # Google's samplers know their processor; a simulator takes any circuit.
                processor = getattr(device, "processor", None)
                self._runner = device
                self._device = processor.get_device() if processor else cirq.UNCONSTRAINED_DEVICE
                calibration = processor and processor.get_current_calibration()
            case (cirq.Sampler(), cirq.Device()):
                self._runner, self._device = device
            case _:
                raise QbaError(
                    "a Cirq device is a sampler, a pair (sampler, device) or a name, "
                    f"not a {type(device).__name__}"
                )
        metadata = self._device.metadata
        gate, self._gateset = native_gateset(metadata, calibration or {})
        self._chip = None if metadata is None else chip_of(metadata, calibration or {}, gate)

    @property
    def takes_rzz(self) -> bool:
        return self._device is cirq.UNCONSTRAINED_DEVICE

    def chip(self) -> Chip | None:
        return self._chip

    def translate(self, program: Program) -> tuple[cirq.Circuit, Sequence[cirq.Qid]]:
        if self._device is cirq.UNCONSTRAINED_DEVICE:
            layout = [cirq.LineQubit(wire) for wire in program.output_layout]
            return to_circuit(program, measure=True), layout
        if not self._has_feed_forward():
            refuse_feed_forward(program, "the device")
        circuit, ends = route(program, self._device.metadata, self._chip, self._gateset)
        try:
            self._device.validate_circuit(circuit)
        except ValueError as error:
            raise QbaError(f"Cirq cannot fit the circuit to the device: {error}") from error
        return circuit, ends

    def faults(self, circuit: cirq.Circuit) -> float:
        return faults(circuit, self._device.metadata, self._chip)

    def _has_feed_forward(self) -> bool:
        qubit = min(getattr(self._device.metadata, "qubit_set", [cirq.LineQubit(0)]))
        flip = cirq.PhasedXZGate(x_exponent=1, z_exponent=0, axis_phase_exponent=0).on(qubit)
        try:
            self._device.validate_operation(flip.with_classical_controls("bit"))
        except ValueError:
            return False
        return True

    def sample(
        self, circuit: cirq.Circuit, shots: int, seed: int | None, on_submit: OnSubmit
    ) -> Mapping[int, int]:
        return self.sample_sweep(circuit, {}, shots, seed, on_submit)[0]

    def sample_sweep(
        self,
        circuit: cirq.Circuit,
        values: Values,
        shots: int,
        seed: int | None,
        on_submit: OnSubmit,
    ) -> list[Mapping[int, int]]:
        sampler = self._runner
        if isinstance(sampler, str):
            sampler = _virtual_sampler(sampler, len(circuit.all_qubits()), seed)
        sweep = cirq.Zip(*(cirq.Points(name, column) for name, column in values.items()))
        results = sampler.run_sweep(circuit, sweep if values else None, repetitions=shots)
        # A Cirq sampler shows no job until it has finished, and only Google's do then.
        if job_id := getattr(results[0], "job_id", None):
            on_submit(job_id)
        return list(map(count_outcomes, results))


def _engine() -> Any:
    return require("cirq_google.engine", "cirq")


def _virtual_device(name: str) -> cirq.Device:
    engine = _engine()
    known = sorted(engine.virtual_engine_factory.MEDIAN_CALIBRATIONS)
    if name not in known:
        raise QbaError(f"unknown Google device {name!r}; choose from {', '.join(known)}")
    device: cirq.Device = engine.create_device_from_processor_id(name)
    return device


def _virtual_sampler(name: str, qubits: int, seed: int | None) -> cirq.Sampler:
    check_fits(qubits)
    small = qubits <= _DENSITY_MATRIX_QUBITS
    machine = _engine().create_default_noisy_quantum_virtual_machine(
        name,
        simulator_class=cirq.DensityMatrixSimulator if small else cirq.Simulator,
        dtype=np.complex128,
        seed=small_seed(seed),
    )
    sampler: cirq.Sampler = machine.get_sampler(name)
    return sampler
