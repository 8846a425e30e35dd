"""The exact state that a program ends in, on any simulator."""

from dataclasses import replace
from itertools import groupby

import numpy as np

from qba_ir.ir import Arithmetic, Conditioned, Postselect, Program
from qba_ir.ir.operations import ComplexArray
from qba_ir.pipeline.compiler import compile
from qba_ir.pipeline.lowering import legalize
from qba_ir.pipeline.plugins import Simulator, SparseSimulator
from qba_ir.reference.outcomes import Outcomes, purified
from qba_ir.reference.simulator import check_fits
from qba_ir.runtime.decoder import Decoder

# With no more ancillas than this, a dense state is as quick.
_FEW_ANCILLAS = 6


def runs_sparse(program: Program, simulator: Simulator) -> bool:
    """Whether the simulator can gain from many ancillas that are functions of a few qubits."""
    computes = program.machine.counts_t or any(isinstance(op, Arithmetic) for op in program)
    # Each bit that a measured program acts on may need a qubit to hold it.
    held = {op.bit for op in program if isinstance(op, Conditioned)} if program.is_measured else ()
    is_wide = program.ancillas + len(held) > _FEW_ANCILLAS
    return computes and is_wide and isinstance(simulator, SparseSimulator)


def evolve(program: Program, state: ComplexArray, simulator: Simulator) -> tuple[Decoder, Outcomes]:
    """What an unplaced program makes of `state`, and the decoder for its basis states.

    The simulator runs the stages between postselections, so that these take no further qubit.
    """
    decoder = Decoder(program.size, program.data_qubits, program.num_qubits, (), (), program.shape)
    step = _sparse_step if runs_sparse(program, simulator) else _dense_step
    if program.is_measured:
        program, readouts, heralds = purified(program)
        decoder = replace(decoder, num_bits=program.num_qubits, readouts=readouts, heralds=heralds)
    elif program.num_bits:  # A stage must hold the measurements that it acts on.
        program = compile(program, ["defer-postselect"])
    groups = [list(group) for _, group in groupby(program, lambda op: isinstance(op, Postselect))]
    budget = program.error_budget / max(sum(not isinstance(g[0], Postselect) for g in groups), 1)
    blank = Program((), program.num_qubits, error_bound=budget, error_budget=budget, coherent=True)
    outcomes = Outcomes.of(state)
    for group in groups:
        if rules := [operation for operation in group if isinstance(operation, Postselect)]:
            outcomes = outcomes.postselected(rules)
        elif outcomes.amplitudes.any():
            stage = legalize(blank.with_operations(group), simulator)
            # The ancillas that an earlier stage borrowed are clean, to within its error.
            clean = outcomes.indices >> program.num_qubits == 0
            start = Outcomes(outcomes.indices[clean], outcomes.amplitudes[clean], outcomes.lost)
            outcomes = step(stage, start, simulator)
    return decoder, outcomes


def _dense_step(stage: Program, start: Outcomes, simulator: Simulator) -> Outcomes:
    check_fits(stage.num_qubits)
    state, norm = np.zeros(1 << stage.num_qubits, np.complex128), np.linalg.norm(start.amplitudes)
    state[start.indices] = start.amplitudes / norm
    return Outcomes.of(norm * simulator.statevector(simulator.lower(stage), state), start.lost)


def _sparse_step(stage: Program, start: Outcomes, simulator: Simulator) -> Outcomes:
    assert isinstance(simulator, SparseSimulator)
    final = simulator.sparse_statevector(simulator.lower(stage), start.indices, start.amplitudes)
    return Outcomes(*final, start.lost)
