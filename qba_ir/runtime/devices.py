"""Running on a device: preparing a job, submitting it and decoding it are separate steps."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir import Program
from qba_ir.ir.operations import ComplexArray
from qba_ir.ir.program import require_programs
from qba_ir.pipeline.compiler import compile
from qba_ir.pipeline.plugins import Backend, backend_names, get_backend, knows_measurement
from qba_ir.reference.states import input_state
from qba_ir.runtime.chip import Chip
from qba_ir.runtime.decoder import Decoder
from qba_ir.runtime.fitting import fittings, routings, suited
from qba_ir.runtime.offsets import require_bound_or_swept
from qba_ir.runtime.shots import checked_shots, shots_for_each
from qba_ir.synthesis.rzz.fusion import for_cx

#: Called with a job's id as soon as the SDK has one.
OnSubmit = Callable[[str], object]
#: The value of each parameter, by name, in each run of a sweep.
Values = Mapping[str, Sequence[float]]

# Whose each name is. Asking the backends instead would import every SDK.
_DEVICE_NAMES = {
    "qiskit": r"fake.*|ibm_.*",
    "cirq": r"willow.*|rainbow|weber",
    "pennylane": r"(default|lightning)\..*",
}


class Device(Protocol):
    """A machine or simulator, driven through its own SDK.

    Like a backend, it is given measured programs only if it has the attribute `interface = 2`.
    An attribute `max_shots` limits the shots of a job.
    """

    def translate(self, program: Program) -> tuple[Any, Iterable[object]]:
        """A compiled program in the device's gates and couplings, and where each qubit ends.

        The circuit measures IR qubit i into bit i, wherever routing left it.
        """

    def sample(
        self, circuit: Any, shots: int, seed: int | None, on_submit: OnSubmit
    ) -> Mapping[int, int]:
        """Submit the circuit exactly once, and wait for how often it gives each outcome."""


@runtime_checkable
class ChipDevice(Device, Protocol):
    """A device that describes itself, so that circuits can be synthesised for its graph."""

    def chip(self) -> Chip | None:
        """Its couplers and calibration, or None if it couples every pair of qubits."""

    def faults(self, circuit: Any) -> float:
        """How many faults to expect in one shot of a circuit that `translate` gave."""


@runtime_checkable
class SweepDevice(Device, Protocol):
    """A device that translates a circuit with parameters, and runs it at several values."""

    def sample_sweep(
        self,
        circuit: Any,
        values: Values,
        shots: int,
        seed: int | None,
        on_submit: OnSubmit,
    ) -> Sequence[Mapping[int, int]]:
        """`sample` as one job of several runs, each of `shots`. Run i takes item i of `values`."""


@runtime_checkable
class DeviceBackend(Backend, Protocol):
    """A backend that can also drive devices."""

    def open_device(self, device: Any) -> Device:
        """The device for a name, or for one of the SDK's own objects."""


@dataclass(frozen=True, eq=False)
class Job:
    """A circuit that is ready for its device, and what turns its outcomes into a `Result`.

    Attributes:
        circuit: The SDK's own circuit, measured. It may be submitted by any other means.
        decoder: Save `decoder.to_json()` to decode the outcomes in another process.
    """

    circuit: Any
    decoder: Decoder
    _device: Device

    def submit(
        self, shots: int, *, seed: int | None = None, on_submit: OnSubmit | None = None
    ) -> Any:
        """Submit one job, wait, and return the count of each outcome. It is never retried.

        A sweep gives a list of such counts, one for each run. A job's runs have equal shots, so it
        may take one more for each, and then drops the surplus.
        """
        shots, seed = checked_shots(shots, seed)
        sweep = self.decoder.sweep
        shares = shots_for_each(shots, max(map(len, sweep.values()), default=1))
        if limit := getattr(self._device, "max_shots", None):
            limits.check(
                "shots for one job on this device", shares[0], limit, "submit several jobs"
            )
        if on_submit is not None and not callable(on_submit):
            raise QbaError(f"on_submit must be a function of the job's id, not {on_submit!r}")
        job_name = "the job"

        def report(job_id: str) -> None:
            nonlocal job_name
            job_name = f"job {job_id}"
            if on_submit is not None:
                on_submit(job_id)

        try:
            if not sweep:
                return dict(self._device.sample(self.circuit, shots, seed, report))
            assert isinstance(self._device, SweepDevice)
            runs = self._device.sample_sweep(self.circuit, sweep, shares[0], seed, report)
        except QbaError:
            raise
        except Exception as error:  # Every provider has exceptions of its own.
            cause = f"{type(error).__name__}: {error}"
            raise QbaError(
                f"{job_name} gave no result and was not resubmitted ({cause})"
            ) from error
        rng = np.random.default_rng(seed)
        return [_at_most(share, run, rng) for share, run in zip(shares, runs, strict=True)]


def _at_most(shots: int, outcomes: Mapping[int, int], rng: np.random.Generator) -> dict[int, int]:
    counts = list(outcomes.values())
    kept = rng.multivariate_hypergeometric(counts, min(shots, sum(counts))).tolist()
    return {outcome: times for outcome, times in zip(outcomes, kept, strict=True) if times}


def prepare_job(
    program: Program, x: ArrayLike, backend: str | Backend | None = None, device: Any = None
) -> Job:
    """Compile `program` on the input `x`, and translate and route it. Nothing is submitted.

    Args:
        program: A program of either level. A structured one gives the shorter circuit.
        x: The N input amplitudes, which are normalised first.
        backend: The SDK that drives the device; by default, the one that `device` belongs to.
        device: A Qiskit backend or sampler, a Cirq sampler or `(sampler, device)`, a PennyLane
            device, or a name such as "fake_manila", "willow_pink" or "ibm_fez".
    """
    program = require_bound_or_swept(program, "a job")
    if device is None:
        raise QbaError('a job needs a device, such as device="fake_manila"')
    state = input_state(program, x)
    opened = open_device(device, backend)
    if program.parameters and not isinstance(opened, SweepDevice):
        raise QbaError(f"{type(opened).__name__} has no method sample_sweep, so cannot sweep")
    gates, circuit, layout = best_circuit(program, state, opened)
    decoder = replace(Decoder.of(gates), size=program.size, layout=tuple(map(str, layout)))
    return Job(circuit, decoder, opened)


def best_circuit(
    program: Program, state: ComplexArray | None, device: Device
) -> tuple[Program, Any, Iterable[object]]:
    """Of our routings and the SDK's own, the gates with the fewest faults and their translation."""
    if program.num_bits and not knows_measurement(device):
        raise QbaError(f"{type(device).__name__} does not declare interface = 2, so cannot measure")
    # An RZZ with a parameter could leave the device's range.
    has_rzz = getattr(device, "takes_rzz", False) and not program.parameters
    program = program if has_rzz else for_cx(program)
    if not isinstance(device, ChipDevice) or (chip := device.chip()) is None:
        (gates,) = fittings(program, state, None)
        return gates, *device.translate(gates)
    found, refusals, forms = [], [], [program]
    if has_rzz and not (program.machine.passes or program.layout):
        forms.append(replace(program, target="rzz"))
    for gates in (gates for form in forms for gates in fittings(form, state, chip)):
        try:
            found.append((gates, *device.translate(gates)))
        except QbaError as error:
            refusals.append(error)
    if not found:
        raise refusals[0]
    return min(found, key=lambda fit: device.faults(fit[1]))


def compile_for(program: Program, device: Any, **options: Any) -> Program:
    """`compile` for the best qubits of a device, which is given as to `prepare_job`.

    IBM's wires keep their numbers, and Google's are numbered row by row. `options` go to `compile`.
    """
    require_programs(program)
    opened, chip = open_chip(device)
    chip.check_width(program.data_qubits)
    program = suited(program, chip)
    routed = [] if "input_layout" in options else routings(program, chip, **options)
    routed = routed or [compile(program, coupling=chip.graph(), **options)]
    # Translating also refuses what the device cannot run.
    has_rzz = getattr(opened, "takes_rzz", False)
    return min(
        routed, key=lambda g: opened.faults(opened.translate(g if has_rzz else for_cx(g))[0])
    )


def open_chip(device: Any) -> tuple[ChipDevice, Chip]:
    opened = open_device(device)
    if not isinstance(opened, ChipDevice) or (chip := opened.chip()) is None:
        raise QbaError(f"the device {device!r} has no graph: any two of its qubits can interact")
    return opened, chip


def open_device(device: Any, backend: str | Backend | None = None) -> Device:
    driver = get_backend(_backend_of(device) if backend in (None, "reference") else backend)
    if not isinstance(driver, DeviceBackend):
        raise QbaError(f"the backend {backend!r} cannot drive a device")
    return driver.open_device(device)


def _backend_of(device: Any) -> str:
    if isinstance(device, str):
        for backend, pattern in _DEVICE_NAMES.items():
            if re.fullmatch(pattern, device, re.IGNORECASE):
                return backend
        raise QbaError(
            f"unknown device {device!r}; names look like fake_manila (offline IBM), ibm_fez "
            "(real IBM), willow_pink (offline Google) or default.mixed (PennyLane)"
        )
    parts = device if isinstance(device, tuple | list) else [device]
    packages = {kind.__module__.split(".")[0] for part in parts for kind in type(part).__mro__}
    for backend in packages.intersection(backend_names()):
        return backend
    raise QbaError(f"cannot tell which SDK a {type(device).__name__} belongs to; pass backend=")
