"""Qiskit backends and samplers as devices."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from qiskit.circuit import QuantumCircuit
from qiskit.primitives import BaseSamplerV2, StatevectorSampler
from qiskit.providers import BackendV2

from qba_ir import Program, QbaError
from qba_ir.adapter import (
    Chip,
    OnSubmit,
    Values,
    count_outcomes,
    refuse_feed_forward,
    require,
    small_seed,
    split_runs,
)
from qba_qiskit.calibration import chip_of, completed, faults
from qba_qiskit.lowering import to_circuit
from qba_qiskit.routing import route

# Lets Aer share the work of shots until their measurements differ, which is many times faster.
# Under noise it gives wrong statistics.
_BRANCHING = "shot_branching_enable"
_BRANCHING_BYTES, _BYTES_A_SHOT = 1 << 27, 20_000


class QiskitDevice:
    """A `BackendV2`, a `SamplerV2`, or the name of an offline or real IBM device."""

    interface = 2

    def __init__(self, device: Any) -> None:
        if isinstance(device, str):
            device = _named(device)
        if isinstance(device, BackendV2) and _needs_runtime(device):
            device = _runtime().SamplerV2(mode=device)
        if isinstance(device, BackendV2):
            self._sampler, self._backend = None, device
        elif isinstance(device, BaseSamplerV2):
            self._sampler, self._backend = device, _backend_of(device)
        else:
            kind = type(device).__name__
            raise QbaError(f"a Qiskit device is a BackendV2, a SamplerV2 or a name, not a {kind}")
        self._target = None if self._backend is None else completed(self._backend.target)
        self.max_shots = _max_shots(self._backend)
        self.takes_rzz = self._target is None or "rzz" in self._target

    def chip(self) -> Chip | None:
        return None if self._backend is None else chip_of(self._target)

    def translate(self, program: Program) -> tuple[QuantumCircuit, Iterable[int]]:
        if self._backend is not None:
            return route(program, self._backend, self._target)
        if isinstance(self._sampler, StatevectorSampler):
            refuse_feed_forward(program, "StatevectorSampler")
        return to_circuit(program, measure=True), program.output_layout

    def faults(self, circuit: QuantumCircuit) -> float:
        return faults(circuit, self._target)

    def sample(
        self, circuit: QuantumCircuit, shots: int, seed: int | None, on_submit: OnSubmit
    ) -> Mapping[int, int]:
        return count_outcomes(self._run(circuit, {}, shots, seed, on_submit))

    def sample_sweep(
        self,
        circuit: QuantumCircuit,
        values: Values,
        shots: int,
        seed: int | None,
        on_submit: OnSubmit,
    ) -> list[Mapping[int, int]]:
        runs = split_runs(self._run(circuit, values, shots, seed, on_submit), values)
        return list(map(count_outcomes, runs.values()))

    def _run(
        self,
        circuit: QuantumCircuit,
        values: Values,
        shots: int,
        seed: int | None,
        on_submit: OnSubmit,
    ) -> Any:
        if self._sampler is not None:
            _refuse_noisy_branching(self._sampler, self._backend)
            job = self._sampler.run([(circuit, values) if values else circuit], shots=shots)
        else:
            options: dict[str, Any] = {}
            if hasattr(self._backend.options, _BRANCHING):
                # The shots of one job cannot be batched, and branching keeps them all in memory.
                fits = shots <= branched_shots(circuit)
                options[_BRANCHING] = fits and _is_ideal_aer(self._backend)
            if seed is not None and hasattr(self._backend.options, "seed_simulator"):
                options["seed_simulator"] = small_seed(seed)
            bound = [
                circuit.assign_parameters(dict(zip(values, row, strict=True)))
                for row in zip(*values.values(), strict=True)
            ]
            job = self._backend.run(bound or circuit, shots=shots, **options)
        on_submit(job.job_id())
        return job.result()


def branched_shots(circuit: QuantumCircuit) -> int:
    """How many shots Aer may branch at once in bounded memory, or 0 if branching does not help."""
    if "if_else" not in circuit.count_ops():
        return 0
    qubits = {qubit for instruction in circuit.data for qubit in instruction.qubits}
    return max(1, _BRANCHING_BYTES // (_BYTES_A_SHOT + (16 << len(qubits))))


def _is_ideal_aer(backend: Any) -> bool:
    """An offline IBM device has Aer's options too, but shows no noise model before it has run."""
    return _is_a(backend, "AerBackend") and backend.options.noise_model is None


def _refuse_noisy_branching(sampler: BaseSamplerV2, backend: Any) -> None:
    """A sampler's options are its owner's, so we cannot turn branching off."""
    options = dict(getattr(backend, "options", {}))
    options |= getattr(getattr(sampler, "options", None), "run_options", None) or {}
    if options.get(_BRANCHING) and (options.get("noise_model") or not _is_ideal_aer(backend)):
        raise QbaError(f"Aer's {_BRANCHING} gives wrong statistics under noise; turn it off")


def _max_shots(backend: Any) -> int | None:
    """The limit of a device, which its offline model shares. Aer never applies its own."""
    if _is_a(backend, "AerBackend"):
        return None
    configuration = backend.configuration() if hasattr(backend, "configuration") else backend
    return getattr(configuration, "max_shots", None)


def _is_a(value: object, name: str) -> bool:
    """`isinstance`, for a class whose package may not be installed."""
    return any(kind.__name__ == name for kind in type(value).__mro__)


def _runtime() -> Any:
    return require("qiskit_ibm_runtime", "qiskit")


def _needs_runtime(backend: BackendV2) -> bool:
    """IBM's real devices take jobs through a sampler only."""
    return _is_a(backend, "IBMBackend")


def _backend_of(sampler: BaseSamplerV2) -> Any:
    """The sampler's backend, if it has one. Qiskit, the runtime and Aer each keep it their way."""
    backend = getattr(sampler, "backend", getattr(sampler, "_backend", None))
    return backend() if callable(backend) else backend


def _named(name: str) -> Any:
    if not name.lower().startswith("ibm_"):
        return _fake(name)
    runtime = _runtime()
    try:
        return runtime.SamplerV2(mode=runtime.QiskitRuntimeService().backend(name.lower()))
    except Exception as error:  # The account, the network and the service each fail their own way.
        raise QbaError(
            f"cannot reach {name} through the account saved by "
            f"QiskitRuntimeService.save_account ({type(error).__name__}: {error})"
        ) from error


def _fake(name: str) -> Any:
    provider = require("qiskit_ibm_runtime.fake_provider", "qiskit")
    fakes = {
        _short(title): kind
        for title, kind in vars(provider).items()
        if isinstance(kind, type) and issubclass(kind, BackendV2)
    }
    if _short(name) not in fakes:
        known = ", ".join(sorted(f"fake_{short}" for short in fakes))
        raise QbaError(f"unknown IBM device {name!r}; a real one starts ibm_, or choose {known}")
    return fakes[_short(name)]()


def _short(name: str) -> str:
    """What FakeManilaV2 and fake_manila have in common."""
    return re.sub(r"^fake|v2$|[_-]", "", name.lower())
