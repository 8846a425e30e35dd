"""Running a program on a simulator or a device."""

from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from qba_ir.errors import QbaError
from qba_ir.ir import Postselect, Program
from qba_ir.ir.operations import ComplexArray, changed_qubits
from qba_ir.ir.program import require_programs
from qba_ir.ir.ranges import extent
from qba_ir.pipeline.compiler import compile
from qba_ir.pipeline.lowering import legalize, settled
from qba_ir.pipeline.plugins import Backend, Simulator, get_backend, knows_measurement
from qba_ir.reference.outcomes import defer_measurements
from qba_ir.reference.simulator import ReferenceBackend, check_fits, simulate
from qba_ir.reference.states import draw, input_state, preparation
from qba_ir.runtime.decoder import Decoder
from qba_ir.runtime.devices import OnSubmit, prepare_job
from qba_ir.runtime.result import Result
from qba_ir.runtime.shots import checked_shots
from qba_ir.runtime.wide import evolve_sparse, runs_sparse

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

    On a grid, `x` is an array of its shape. Without `shots` the result has exact amplitudes, global
    phase included, or exact probabilities if the program is measured. With them it has counts.
    With a `device`, as `prepare_job` takes it, the shots are one job there, and `on_submit` is
    called with the job's id as soon as there is one.
    """
    require_programs(program)
    if shots is None:
        if device is not None:
            raise QbaError("a device gives counts, not amplitudes: say how many shots to take")
        decoder, final = _evolve(*_with_input(program, x), get_simulator(backend))
        return decoder.decode_state(final)
    shots, seed = checked_shots(shots, seed)
    if device is None:
        return _sample(*_with_input(program, x), get_simulator(backend), shots, seed)
    job = prepare_job(program, x, backend, device)
    return job.decoder.decode(job.submit(shots, seed=seed, on_submit=on_submit))


def get_simulator(backend: str | Backend) -> Simulator:
    found = get_backend(backend)
    if not isinstance(found, Simulator):
        raise QbaError(f"the backend {backend!r} writes circuits but cannot run them")
    return found


def _evolve(
    program: Program, state: ComplexArray, simulator: Simulator
) -> tuple[Decoder, ComplexArray]:
    """The final state of all qubits, and the decoder that takes its index for the outcome."""
    if runs_sparse(program, simulator):
        return evolve_sparse(program, state)
    if program.is_measured:
        unitary, holders = defer_measurements(program)
        decoder, final = _evolve(unitary, state, simulator)
        readouts, heralds = (
            tuple(rule.substituted(lambda bit: [holders[bit]]) for rule in rules)
            for rules in (program.effective_readouts, program.heralds)
        )
        return replace(
            decoder, num_bits=decoder.num_qubits, readouts=readouts, heralds=heralds
        ), final
    check_fits(program.num_qubits)
    state = np.pad(state, (0, (1 << program.num_qubits) - len(state)))
    if _needs_flags(program):
        return _evolve_in_stages(program, state, simulator)
    legal = legalize(program, simulator)
    check_fits(legal.num_qubits)
    padded = np.pad(state, (0, (1 << legal.num_qubits) - len(state)))
    return Decoder.of_lowered(legal), simulator.statevector(simulator.lower(legal), padded)


def _needs_flags(program: Program) -> bool:
    """Whether one circuit would need another qubit for a postselection."""
    if program.coherent or not program.postselections:
        return False
    changed_later: set[int] = set()
    for operation in reversed(program.operations):
        if isinstance(operation, Postselect) and changed_later.intersection(operation.qubits):
            return True
        changed_later.update(changed_qubits(operation))
    return False


def _evolve_in_stages(
    program: Program, state: ComplexArray, simulator: Simulator
) -> tuple[Decoder, ComplexArray]:
    """Postselect between circuits. One flag qubit then holds all the weight that was lost."""
    width = program.num_qubits
    check_fits(width + 1)
    for postselects, operations in groupby(program, key=lambda op: isinstance(op, Postselect)):
        stage = Program(operations, width)
        if postselects:
            state = simulate(stage, state)
        elif norm := np.linalg.norm(state):
            state = norm * _evolve(stage, state / norm, simulator)[1][: len(state)]
    lost = np.zeros_like(state)
    lost[0] = np.sqrt(max(1 - np.linalg.norm(state) ** 2, 0))
    flagged = replace(program, operations=(Postselect([width]),), ancillas=program.ancillas + 1)
    return Decoder.of_lowered(flagged), np.concatenate([state, lost])


def _sample(
    program: Program, state: ComplexArray, simulator: Simulator, shots: int, seed: int | None
) -> Result:
    is_large = len(state) > _LARGEST_PREPARED and np.count_nonzero(state) > 1
    # Every branch of a coherent program ends in the same state, so one stands for all the shots.
    is_coherent = not program.is_measured and (program.num_bits or program.target == "clifford+t")
    is_beyond = program.is_measured and not knows_measurement(simulator)
    is_whole = _needs_flags(program) or runs_sparse(program, simulator)
    if is_large or is_coherent or is_beyond or is_whole:
        decoder, final = _evolve(program, state, simulator)
        return decoder.decode(draw(final, shots, seed))
    loading = Program(preparation(state, program.data_qubits), program.data_qubits, size=1)
    if program.is_measured or (
        program.target != "cx" and not isinstance(simulator, ReferenceBackend)
    ):
        # Compiled apart, the input neither changes the program nor spends its budget.
        program, loading = settled(program), compile(loading)
    legal = legalize(program.with_operations([*loading, *program]), simulator)
    check_fits(legal.num_qubits)
    outcomes = simulator.sample(simulator.lower(legal, measure=True), shots, seed)
    return Decoder.of_lowered(legal).decode(dict(outcomes))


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
