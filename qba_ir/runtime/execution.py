"""Running a program: as a job on a device, as shots of a simulator, or as one exact state."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from qba_ir.errors import QbaError
from qba_ir.ir import Program
from qba_ir.ir.operations import ComplexArray
from qba_ir.ir.ranges import extent
from qba_ir.pipeline.compiler import compile
from qba_ir.pipeline.lowering import legalize, settled
from qba_ir.pipeline.plugins import Backend, Simulator, get_backend, knows_measurement
from qba_ir.reference.outcomes import accepted_weights
from qba_ir.reference.simulator import check_fits
from qba_ir.reference.states import input_state, preparation
from qba_ir.runtime.decoder import Decoder, drawn_tally, exact_result, tally
from qba_ir.runtime.devices import OnSubmit, prepare_job
from qba_ir.runtime.evolution import evolve, runs_sparse
from qba_ir.runtime.offsets import parameter_values, require_bound_or_swept, settings
from qba_ir.runtime.packing import with_packed_bits
from qba_ir.runtime.raw_shots import count_outcomes
from qba_ir.runtime.result import Result, Tally
from qba_ir.runtime.shots import checked_shots, shots_for_each
from qba_ir.runtime.spectrum import exact_swept_result, sampled_result

# An input takes up to four gates an amplitude to prepare, which soon is nearly all of the work.
_LARGEST_PREPARED = 1 << 8


def run(
    program: Program,
    x: ArrayLike,
    backend: str | Backend = "reference",
    *,
    shots: int | None = None,
    seed: int | None = None,
    device: Any = None,
    on_submit: OnSubmit | None = None,
) -> Result:
    """Apply a program of either level to the N amplitudes `x`, which are normalised first.

    On a grid, `x` is an array of its shape. Without `shots` the result has exact amplitudes, global
    phase included, or exact probabilities if the program is measured. With them it has counts,
    or estimated probabilities if it is interpolated. The offsets of a sweep share the shots.
    With a `device`, as `prepare_job` takes it, the shots are one job there, and `on_submit` is
    called with the job's id as soon as there is one.
    """
    program = require_bound_or_swept(program, "a run")
    if shots is not None:
        shots, seed = checked_shots(shots, seed)
    if device is not None:
        if shots is None:
            raise QbaError("a device gives counts, not amplitudes: say how many shots to take")
        job = prepare_job(program, x, backend, device)
        return job.decoder.decode(job.submit(shots, seed=seed, on_submit=on_submit))
    (program, state), simulator = _with_input(program, x), get_simulator(backend)
    if shots is None and not program.sweeps:
        return exact_result(*evolve(program, state, simulator))
    circuits = _circuits(program, simulator)
    if shots is None:
        runs = (evolve(circuit, state, simulator) for circuit in circuits)
        weights = (accepted_weights(final, rules.readouts, rules.heralds) for rules, final in runs)
        return exact_swept_result(program.readouts, weights)
    shares = shots_for_each(shots, len(settings(program.readouts)))
    seeds = np.random.default_rng(seed).integers(1 << 62, size=len(shares)).tolist()
    tallies = [
        _shots(circuit, state, simulator, share, own if len(shares) > 1 else seed)
        for circuit, share, own in zip(circuits, shares, seeds, strict=True)
    ]
    return sampled_result(program.readouts, tallies, bool(program.shape))


def get_simulator(backend: str | Backend) -> Simulator:
    found = get_backend(backend)
    if not isinstance(found, Simulator):
        raise QbaError(
            f"the backend {backend!r} writes circuits but cannot run them; "
            "choose from those that simulate, such as 'reference'"
        )
    return found


def _circuits(program: Program, simulator: Simulator) -> Iterator[Program]:
    """The program at each setting of its sweep, compiled once. Without a sweep there is one."""
    values = parameter_values(program.readouts)
    if values and not runs_sparse(program, simulator):
        program = settled(program)
    for index in range(len(settings(program.readouts))):
        yield program.bind({name: column[index] for name, column in values.items()})


def _suits_sampler(program: Program, state: ComplexArray, simulator: Simulator) -> bool:
    """Whether the simulator can sample one circuit about as cheaply as it gives the exact state."""
    return (
        (len(state) <= _LARGEST_PREPARED or np.count_nonzero(state) == 1)
        # A coherent program would be simulated again for each shot, to end in the same state.
        and (not program.num_bits or (program.is_measured and knows_measurement(simulator)))
        and not runs_sparse(program, simulator)
        and compile(program, ["defer-postselect"]).num_qubits == program.num_qubits
    )


def _shots(
    program: Program, state: ComplexArray, simulator: Simulator, shots: int, seed: int | None
) -> Tally:
    if not _suits_sampler(program, state, simulator):
        return drawn_tally(*evolve(program, state, simulator), shots, seed)
    loading = Program(preparation(state, program.data_qubits), program.data_qubits, size=1)
    # Compiled apart, the input neither changes the program nor spends its budget.
    legal = with_packed_bits(legalize(program, simulator))
    check_fits(legal.num_qubits)
    circuit = legal.with_operations([*legalize(loading, simulator), *legal])
    outcomes = simulator.sample(simulator.lower(circuit, measure=True), shots, seed)
    decoder = Decoder.of_lowered(legal)
    return tally(decoder, count_outcomes(dict(outcomes), decoder.width))


def _with_input(program: Program, x: ArrayLike) -> tuple[Program, ComplexArray]:
    """The program without its layout, with the size that the result should have, and its input."""
    check_fits(program.data_qubits)
    state, program = input_state(program, x), program.unplaced()
    if not program.is_compiled:  # A gradient's qubits would be far too many to simulate.
        program = replace(program, target="cx")
    if len(state) == program.size or program.is_measured:
        return program, state
    outputs = min(extent(program.output_domains, program.data_qubits), program.size)
    return replace(program, size=max(len(state), outputs)), state
