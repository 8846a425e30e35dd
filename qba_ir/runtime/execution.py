"""Running a program on a simulator or a device."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from qba_ir.errors import QbaError
from qba_ir.ir import Program
from qba_ir.ir.operations import ComplexArray
from qba_ir.ir.program import require_programs
from qba_ir.pipeline.lowering import legalize
from qba_ir.pipeline.plugins import Backend, Simulator, get_backend
from qba_ir.reference.simulator import check_fits
from qba_ir.reference.states import draw, normalized, preparation
from qba_ir.runtime.decoder import Decoder
from qba_ir.runtime.devices import OnSubmit, prepare_job
from qba_ir.runtime.result import Result
from qba_ir.runtime.shots import checked_shots

# An input takes up to four gates an amplitude to prepare. Past this many amplitudes those would
# be nearly all of the work, so the simulator is handed the state instead.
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

    Without `shots` the result has exact amplitudes, global phase included. With them it has counts.
    With a `device`, as `prepare_job` takes it, the shots are one job there, and `on_submit` is
    called with the job's id as soon as there is one.
    """
    require_programs(program)
    if shots is None:
        if device is not None:
            raise QbaError("a device gives counts, not amplitudes: say how many shots to take")
        decoder, final = _evolve(program, x, get_simulator(backend))
        return decoder.decode_state(final)
    shots, seed = checked_shots(shots, seed)
    if device is None:
        return _sample(program, x, get_simulator(backend), shots, seed)
    job = prepare_job(program, x, backend, device)
    return job.decoder.decode(job.submit(shots, seed=seed, on_submit=on_submit))


def get_simulator(backend: str | Backend) -> Simulator:
    found = get_backend(backend)
    if not isinstance(found, Simulator):
        raise QbaError(f"the backend {backend!r} writes circuits but cannot run them")
    return found


def _evolve(program: Program, x: ArrayLike, simulator: Simulator) -> tuple[Decoder, ComplexArray]:
    state = _input_state(program, x)
    program = _simulable(program, simulator)
    padded = np.pad(state, (0, (1 << program.num_qubits) - len(state)))
    return Decoder.of(program), simulator.statevector(simulator.lower(program), padded)


def _sample(
    program: Program, x: ArrayLike, simulator: Simulator, shots: int, seed: int | None
) -> Result:
    state = _input_state(program, x)
    if program.size > _LARGEST_PREPARED and np.count_nonzero(state) > 1:
        decoder, final = _evolve(program, state, simulator)
        return decoder.decode(draw(final, shots, seed))
    prepared = program.with_operations([*preparation(state, program.data_qubits), *program])
    program = _simulable(prepared, simulator)
    outcomes = simulator.sample(simulator.lower(program, measure=True), shots, seed)
    return Decoder.of(program).decode(outcomes)


def _input_state(program: Program, x: ArrayLike) -> ComplexArray:
    check_fits(program.num_qubits)
    return normalized(x, program.size)


def _simulable(program: Program, simulator: Simulator) -> Program:
    """Checked again, because a deferred postselection can add a qubit."""
    legal = legalize(program, simulator)
    check_fits(legal.num_qubits)
    return legal
